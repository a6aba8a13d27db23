"""Finds every method, by its name or by what it can do."""

import importlib
import pkgutil
from functools import cache
from pathlib import Path
from typing import Any

from ..core.errors import SettingError
from ..core.findings import Result
from ..core.series import Series
from ..core.wording import listed
from .defaults import DEFAULT_DETECTOR, DEFAULT_REAL_TIME
from .method import AnyMethod, D, Family, Method


@cache
def _declared() -> tuple[AnyMethod, ...]:
    """Each `METHOD` or `METHODS` in a module of a family's folder, in the order of the files."""
    found: list[AnyMethod] = []
    for family in pkgutil.iter_modules([str(Path(__file__).parent)], f"{__package__}."):
        if not family.ispkg:
            continue
        for module in pkgutil.iter_modules(importlib.import_module(family.name).__path__, f"{family.name}."):
            if module.name.rpartition(".")[2].startswith("_"):
                continue  # Compiled kernels, whose import is slow.
            names = vars(importlib.import_module(module.name))
            found += names.get("METHODS", [names["METHOD"]] if "METHOD" in names else [])
    return tuple(found)


@cache
def registered() -> dict[str, AnyMethod]:
    return {method.name: method for method in sorted(_declared(), key=lambda method: method.name)}


def members(family: Family[D]) -> dict[str, Method[Any, Any, D]]:
    """A family's methods by name, its default first."""
    found = [method for method in _declared() if method.family is family]
    return {method.name: method for method in sorted(found, key=lambda method: method.name != family.default)}


def detectors(*, real_time: bool = False) -> dict[str, AnyMethod]:
    """The methods that flag points, by name: the default first, and those that run in real time last."""
    default = DEFAULT_REAL_TIME if real_time else DEFAULT_DETECTOR
    found = [method for method in registered().values() if method.flags_points and (method.real_time or not real_time)]
    found.sort(key=lambda method: (method.name != default, method.real_time, method.title))
    return {method.name: method for method in found}


def method_named(name: str) -> AnyMethod:
    if name not in registered():
        raise SettingError(f"There is no method “{name}”. The methods are {listed(list(registered()), most=50)}.")
    return registered()[name]


def methods() -> dict[str, dict[str, Any]]:
    """Each method's name, with its settings and their defaults. None is worked out from the data."""
    return {name: method.settings().values() for name, method in registered().items()}


def run(method: str, series: Series, /, **settings: Any) -> Result:
    """Run a method by name, such as `run("tsoutliers", series, fence=2.5)`."""
    chosen = method_named(method)
    return chosen.run(series, chosen.settings.from_values(settings))
