"""The series that ship with Oddscope, as `sample_data/catalogue.toml` lists them."""

import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ..core.errors import SettingError
from ..core.series import Series
from ..core.wording import listed
from .reader import read

_FOLDER = Path(__file__).resolve().parents[2] / "sample_data"


@dataclass(frozen=True)
class Sample:
    name: str
    title: str
    about: str
    source: str
    terms: str
    options: dict[str, Any] = field(default_factory=dict)
    """How to read it, where detection is not enough."""

    @property
    def path(self) -> Path:
        return _FOLDER / f"{self.name}.csv"


@cache
def catalogue() -> dict[str, Sample]:
    entries = tomllib.loads((_FOLDER / "catalogue.toml").read_text(encoding="utf-8"))
    return {name: Sample(name, **entry) for name, entry in entries.items()}


def load_sample(name: str) -> Series:
    """A bundled series, such as `airpassengers`."""
    if name not in catalogue():
        raise SettingError(f"There is no sample “{name}”. The samples are {listed(list(catalogue()), most=30)}.")
    return read(catalogue()[name].path, **catalogue()[name].options)
