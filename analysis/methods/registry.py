"""Every method, and the one way to run one."""

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Generic, TypeVar

import numpy as np

from ..core.errors import SettingError
from ..core.findings import Result
from ..core.hooks import Memo, Progress, no_memo, no_progress
from ..core.series import Series, fingerprint, require_at_most, require_points
from ..core.wording import listed
from ..prepare.gaps import fill_gaps
from ..prepare.settings import Preparation
from ..prepare.transforms import View, transformed

S = TypeVar("S", bound=Preparation)
F = TypeVar("F")


DEFAULT_METHOD = "auto"
_METHOD_PACKAGES = ("points", "arima_outliers", "discords", "breaks", "impact", "scan")


@dataclass(frozen=True, kw_only=True)
class Method(Generic[S, F]):
    """A costly `fit` and a cheap `decide`. A module in a method package registers its `METHOD` or `METHODS`."""

    name: str
    title: str
    summary: str
    settings: type[S]
    fit: Callable[[Series, S, Progress], F]
    decide: Callable[[Series, F, S, Progress], Result]
    least_points: int
    threshold: str | None = None
    """For a point detector, the setting that says how much is flagged."""
    real_time: bool = False
    most_points: int | None = None
    """Beyond this the method is too slow to be of use."""
    transforms_itself: bool = False
    """Gets the series as it is, because its results cannot be taken back to the original units point by point."""
    costly_decision: bool = False
    """Whether `decide` is worth remembering too."""

    def run(self, series: Series, settings: S, *, memo: Memo = no_memo, progress: Progress = no_progress) -> Result:
        require_points(series, self.least_points, "this method")
        require_at_most(series, self.most_points, "this method")
        view = View(series, series) if self.transforms_itself else transformed(series, settings)
        require_points(view.series, self.least_points, "this method, after the transform,")
        fitted = self.fitted(view.series, settings, memo, progress)
        key = (self.name, fingerprint(view.series), settings)
        remember = memo if self.costly_decision else no_memo
        decided = remember(key, lambda: self.decide(view.series, fitted, settings, progress))
        result = view.restore(_refilled(decided, settings.fill, memo))
        used = {**settings.values(), "power": view.power, "periods": series.periods, **result.settings}
        return replace(result, method=self.name, settings=used)

    def fitted(self, series: Series, settings: S, memo: Memo, progress: Progress) -> F:
        """The fit to a series that is transformed already."""
        return memo((self.name, fingerprint(series), settings.fit_key()), lambda: self.fit(series, settings, progress))


def _refilled(result: Result, fill: str | None, memo: Memo) -> Result:
    """The analyst's way of filling gaps, applied once the outliers are out of the way."""
    if fill is None or result.cleaned is None or not result.series.gaps.any():
        return result
    holed = replace(result.series, values=np.where(result.series.gaps, np.nan, result.cleaned))
    return replace(result, cleaned=memo(("fill", fill, fingerprint(holed)), lambda: fill_gaps(holed, fill).values))


@cache
def registered() -> dict[str, Method[Any, Any]]:
    found: dict[str, Method[Any, Any]] = {}
    for name in _METHOD_PACKAGES:
        package = importlib.import_module(f"..{name}", __name__)
        for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
            if module.name.rpartition(".")[2].startswith("_"):
                continue  # Compiled kernels, whose import is slow.
            names = vars(importlib.import_module(module.name))
            found |= {method.name: method for method in names.get("METHODS", [names.get("METHOD")]) if method}
    return dict(sorted(found.items()))


def method_named(name: str) -> Method[Any, Any]:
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
