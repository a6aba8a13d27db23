"""What a method declares about itself, and the one way to run one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np

from ..core.arrays import Floats
from ..core.findings import Finding, Result
from ..core.hooks import Memo, Progress, new_memo, no_memo, no_progress, part_of
from ..core.series import Series, fingerprint, require_at_most, require_points
from ..models.normal.fitting import normal_of
from ..prepare.gaps import fill_gaps
from ..prepare.settings import DetectorSettings, Preparation
from ..prepare.transforms import View, transformed
from .after_normal import made_possible, readjusted

S = TypeVar("S", bound=Preparation)
F = TypeVar("F")
D = TypeVar("D")


@dataclass(frozen=True, eq=False)
class Family(Generic[D]):
    """Methods that answer one question and have one type of details, so that one page can offer them all."""

    default: str


@dataclass(frozen=True, kw_only=True)
class Method(Generic[S, F, D]):
    """A costly `fit` and a cheap `decide`, with the types of its settings, its fit and its results' details.

    Other code asks what a method can do, and never compares names.
    """

    name: str
    title: str
    summary: str
    settings: type[S]
    fit: Callable[[Series, S, Progress], F]
    decide: Callable[[Series, F, S, Progress], Result[D]]
    least_points: int
    most_points: int | None = None
    """Beyond this the method is too slow to be of use."""
    heading: str = ""
    """Its title away from its family, as in the report, where "Automatic" would say nothing."""
    family: Family[D] | None = None
    threshold: str | None = None
    """For a point detector, the setting that says how much is flagged."""
    main_settings: tuple[str, ...] | None = None
    """Those to offer beside the threshold, if the others need a page of their own to be understood."""
    defaults_for: Callable[[Series], Mapping[str, Any]] | None = None
    """The defaults that follow from the series without a fit, for controls to show."""
    reads_normal: bool = False
    """Whether it is built on `Normal`."""
    real_time: bool = False
    """Whether no verdict depends on later points."""
    judges_whole_cycles: bool = False
    """Whether a real-time verdict waits for the end of the shortest season's cycle."""
    reviewed: bool = True
    """Whether its findings are oddities to decide on, as opposed to answers to the analyst's own question."""
    effect_of: Callable[[Result[D], Finding], Floats] | None = None
    """For a method that models its findings: what one adds at each point, on the transformed scale."""
    transforms_itself: bool = False
    """Gets the series as it is, because its results cannot be taken back to the original units point by point."""
    costly_decision: bool = False
    """Whether `decide` is worth remembering too."""

    @property
    def flags_points(self) -> bool:
        """Whether it flags and replaces single points, so that it can clean a series."""
        return self.threshold is not None

    def run(self, series: Series, settings: S, *, memo: Memo = no_memo, progress: Progress = no_progress) -> Result[D]:
        require_points(series, self.least_points, "this method")
        require_at_most(series, self.most_points, "this method")
        view = View(series, series) if self.transforms_itself else transformed(series, settings)
        require_points(view.series, self.least_points, "this method, after the transform,")
        if not self.uses_normal(settings):
            result = view.restore(_refilled(self._decided(view.series, settings, memo, progress), settings.fill, memo))
        else:
            # The model is needed twice, also where the caller remembers nothing.
            memo = new_memo() if memo is no_memo else memo
            normal = normal_of(view.series, memo, part_of(progress, 0, 2))
            decided = self._decided(
                view.series if self.reads_normal else normal.adjusted(), settings, memo, part_of(progress, 1, 2)
            )
            decided = decided if self.reads_normal else readjusted(decided, normal)
            result = made_possible(view.restore(_refilled(decided, settings.fill, memo)), normal)
        used = {**settings.values(), "power": view.power, "periods": series.periods, **result.settings}
        return replace(result, method=self.name, settings=used)

    def uses_normal(self, settings: S) -> bool:
        return self.reads_normal or (isinstance(settings, DetectorSettings) and settings.after_normal)

    def _decided(self, series: Series, settings: S, memo: Memo, progress: Progress) -> Result[D]:
        require_points(series, self.least_points, "this method, after the transform,")
        fitted = self.fitted(series, settings, memo, progress)
        remember = memo if self.costly_decision else no_memo
        return remember(
            (self.name, fingerprint(series), settings), lambda: self.decide(series, fitted, settings, progress)
        )

    def fitted(self, series: Series, settings: S, memo: Memo, progress: Progress) -> F:
        """The fit to a series that is transformed already."""
        return memo((self.name, fingerprint(series), settings.fit_key()), lambda: self.fit(series, settings, progress))


AnyMethod: TypeAlias = Method[Any, Any, Any]


def _refilled(result: Result[D], fill: str | None, memo: Memo) -> Result[D]:
    """The analyst's way of filling gaps, applied once the outliers are out of the way."""
    if fill is None or result.cleaned is None or not result.series.gaps.any():
        return result
    holed = replace(result.series, values=np.where(result.series.gaps, np.nan, result.cleaned))
    return replace(result, cleaned=memo(("fill", fill, fingerprint(holed)), lambda: fill_gaps(holed, fill).values))
