"""Each point against the mean or median of its neighbours: Basu and Meckesheimer's medians, OSWM and TSWM."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...core.arrays import Floats, bridge_gaps
from ...core.findings import Result
from ...core.hooks import Progress
from ...core.series import Series
from ...core.settings import Choice, Number, Switch, setting
from ...core.spread import robust_or_plain_spread
from ...prepare.settings import DetectorSettings
from ...signal.interpolation import decompose_despite_gaps
from ..method import Method
from .banded import Expectation, banded_result


@dataclass(frozen=True, kw_only=True)
class MedianSettings(DetectorSettings):
    alpha: float = setting(
        4.0,
        Number(1, 12, 0.1),
        "Width of the band",
        "In robust standard deviations of the distances from the median.",
        refits=False,
    )
    k: int = setting(3, Number(1, 100, 1), "Half-width of the window", "The window holds twice this many points.")
    threshold: float | None = setting(
        None,
        Number(0, np.inf, 0.1),
        "Fixed threshold",
        "A distance in the series' own units, in place of the width.",
        refits=False,
    )


@dataclass(frozen=True, kw_only=True)
class WindowSettings(MedianSettings):
    alpha: float = setting(
        3.0,
        Number(0.1, 8, 0.1),
        "Width of the band",
        "In standard deviations of the whole series, or of its remainder.",
        refits=False,
    )
    centre: str = setting(
        "mean", Choice({"mean": "Mean", "median": "Median"}), "Centre", "What is taken of the window."
    )


@dataclass(frozen=True, kw_only=True)
class DecomposingWindowSettings(WindowSettings):
    decompose: bool = setting(True, Switch(), "Remove season and trend", "Look at the remainder of MSTL.")


def window_centres(values: Floats, k: int, *, two_sided: bool, median: bool) -> Floats:
    """Of the 2k points around or before each point, gaps left out; NaN where there are none."""
    windows = np.lib.stride_tricks.sliding_window_view(
        np.pad(values, (k, k) if two_sided else (2 * k, 0), constant_values=np.nan), 2 * k + 1
    )
    centres = []
    for chunk in np.array_split(windows, windows.size // 2_000_000 + 1):
        others = np.sort(np.delete(chunk, k if two_sided else 2 * k, axis=1), axis=1)
        counts, rows = np.isfinite(others).sum(axis=1), np.arange(len(others))
        middle = (others[rows, (counts - 1) // 2] + others[rows, counts // 2]) / 2
        # The mean is taken around the median, which keeps a large offset from costing digits.
        centres.append(
            middle if median else middle + np.nansum(others - middle[:, None], axis=1) / np.maximum(counts, 1)
        )
    return np.concatenate(centres)


def _fit_median(series: Series, settings: MedianSettings, progress: Progress, *, two_sided: bool) -> Expectation:
    centres = window_centres(series.values, settings.k, two_sided=two_sided, median=True)
    distances = (series.values - centres)[np.isfinite(series.values - centres)]
    # On a steady slope every distance is the same, and none of them is odd.
    lag = settings.k * abs(float(np.median(np.diff(bridge_gaps(series.values)))))
    return Expectation(centres, max(robust_or_plain_spread(distances), lag / 2) if len(distances) else 0.0)


def _fit_window(
    series: Series, settings: DecomposingWindowSettings, progress: Progress, *, two_sided: bool
) -> Expectation:
    regular = np.zeros(len(series))
    if settings.decompose:
        _, parts = decompose_despite_gaps(series, robust=False, progress=progress)
        regular = parts.trend + parts.season
    rest = series.values - regular
    centres = window_centres(rest, settings.k, two_sided=two_sided, median=settings.centre == "median")
    return Expectation(regular + centres, float(np.nanstd(rest, ddof=1)))


def _decide(series: Series, fit: Expectation, settings: MedianSettings, progress: Progress) -> Result:
    if settings.threshold is None:
        return banded_result(series, fit, settings.alpha)
    return banded_result(series, replace(fit, spread=settings.threshold / settings.alpha), settings.alpha)


METHODS = [
    method
    for two_sided, side, letters, which in ((False, "one", "OSWM", "before it"), (True, "two", "TSWM", "around it"))
    for method in (
        Method(
            name=f"median-{side}-sided",
            title=f"{side.capitalize()}-sided median",
            summary=f"Each point against the median of the points {which}.",
            settings=MedianSettings,
            fit=partial(_fit_median, two_sided=two_sided),
            decide=_decide,
            least_points=5,
            threshold="alpha",
        ),
        Method(
            name=letters.lower(),
            title=f"{side.capitalize()}-sided window ({letters})",
            summary=f"Each point against the mean or median of the points {which}, after removing season and trend.",
            settings=DecomposingWindowSettings,
            fit=partial(_fit_window, two_sided=two_sided),
            decide=_decide,
            least_points=5,
            threshold="alpha",
        ),
    )
]
