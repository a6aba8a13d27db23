"""What one visitor has loaded and chosen. It lives apart from the widgets, so it outlasts a page switch."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from analysis.reading.cells import Cells
from analysis.reading.formats import load_cells
from analysis.reading.options import ReadOptions
from analysis.reading.reader import Reading, Source, open_source, take_series
from analysis.registry import Method, S

from .caching import cached


@dataclass(frozen=True, eq=False)
class Upload:
    name: str
    content: bytes
    digest: str
    credit: str = ""


@dataclass
class Workspace:
    upload: Upload
    choices: dict[str, dict[str, Any]] = field(default_factory=dict)

    def chosen(self, topic: str) -> dict[str, Any]:
        """The values that the analyst has set for `reading`, `preparation` or a method; all else is at its default."""
        return self.choices.setdefault(topic, {})

    def settings(self, method: Method[S, Any], **fixed: Any) -> S:
        return method.settings.from_values({**self.chosen("preparation"), **self.chosen(method.name), **fixed})

    def options(self) -> ReadOptions:
        return ReadOptions.from_values(self.chosen("reading"))

    def cells(self) -> Cells:
        options = self.options()
        key = ("cells", self.upload.digest, options.sheet, options.separator, options.encoding)
        return cached(key, lambda: load_cells(self.upload.content, options))

    def source(self) -> Source:
        return cached(("source", self.upload.digest, self.options()), lambda: open_source(self.cells(), self.options()))

    def reading(self) -> Reading:
        return cached(("reading", self.upload.digest, self.options()), lambda: take_series(self.source()))


def workspace() -> Workspace | None:
    current: Workspace | None = st.session_state.get("workspace")
    return current


def load(name: str, content: bytes, *, credit: str = "", **options: Any) -> None:
    """Start afresh on another file."""
    upload = Upload(name, content, hashlib.sha256(content).hexdigest(), credit)
    st.session_state["workspace"] = Workspace(upload, {"reading": options})
