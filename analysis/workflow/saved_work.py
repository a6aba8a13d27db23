"""A file and its recipe on disk, under a key that only its owner has."""

import hashlib
import json
import os
import secrets
import shutil
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from ..core.errors import RecipeError
from .recipe import Recipe, from_document, to_document

_FORMAT, _VERSION = "oddscope-work", 1
_DAY = 86_400


@dataclass(frozen=True, eq=False)
class Upload:
    name: str
    content: bytes
    digest: str
    credit: str = ""

    @classmethod
    def of(cls, name: str, content: bytes, credit: str = "") -> "Upload":
        return cls(name, content, hashlib.sha256(content).hexdigest(), credit)


def new_key() -> str:
    return secrets.token_urlsafe(24)


@dataclass(frozen=True)
class Store:
    root: Path
    days: float
    """Work that has not been opened or changed for so long is deleted."""

    def save(self, key: str, upload: Upload, recipe: Recipe) -> None:
        """A key belongs to one upload, so its content is written only once."""
        folder = self._folder(key)
        if not (folder / "data").exists():
            self.expire()
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            _write_atomically(folder / "data", upload.content)
        about = {"name": upload.name, "credit": upload.credit, "sha256": upload.digest}
        document = {"format": _FORMAT, "version": _VERSION, **about, "recipe": to_document(recipe)}
        _write_atomically(folder / "work.json", json.dumps(document).encode())

    def open(self, key: str) -> tuple[Upload, Recipe] | None:
        self.expire()
        folder = self._folder(key)
        if not (folder / "work.json").exists():
            return None
        try:
            document = json.loads((folder / "work.json").read_bytes())
            if document["version"] > _VERSION:
                raise RecipeError("This work was saved by a newer Oddscope. Update Oddscope to open it.")
            upload = Upload.of(str(document["name"]), (folder / "data").read_bytes(), str(document["credit"]))
            if upload.digest != document["sha256"]:
                raise ValueError("the data has changed")
            recipe = document["recipe"]
            folder.touch()
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise RecipeError(f"The saved work is damaged ({error}). Open the file and its recipe again.") from None
        return upload, from_document(recipe)

    def forget(self, key: str) -> None:
        if self._folder(key).exists():
            shutil.rmtree(self._folder(key))

    def expire(self) -> None:
        for folder in self.root.glob("work-" + "[0-9a-f]" * 64):
            try:
                if time.time() - folder.stat().st_mtime > self.days * _DAY:
                    shutil.rmtree(folder)
            except FileNotFoundError:
                continue  # Another visitor's clean-up came first.

    def _folder(self, key: str) -> Path:
        """Named by a digest, so that no key leads outside the root and a listing gives no key away."""
        return self.root / f"work-{hashlib.sha256(key.encode(errors='replace')).hexdigest()}"


def _write_atomically(path: Path, content: bytes) -> None:
    handle, temporary = tempfile.mkstemp(dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(handle)
        Path(temporary).replace(path)
    finally:
        Path(temporary).unlink(missing_ok=True)
