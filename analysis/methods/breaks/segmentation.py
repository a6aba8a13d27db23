"""Breaks under a cost, a search and a penalty that the analyst chooses."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.errors import Shortcut, UnsuitableSeriesError
from ...core.findings import Result
from ...core.hooks import Progress, no_progress
from ...core.series import Series, require_at_most
from ...core.settings import Choice, Number, Switch, setting
from ...core.spread import ROUNDING_OF_SQUARES, centre_and_scale, is_constant, is_straight, robust_spread
from ...prepare.settings import Preparation
from ...signal.interpolation import decompose_despite_gaps
from ..method import Method
from .describing import SEGMENTING, Segments, break_findings, fit_segments, robust_segments
from .search import Cost, binary_segmentation, evidence, nearly_optimal, optimal, optimal_count

COSTS = {
    "mean": "Mean",
    "variance": "Variance",
    "both": "Mean and variance",
    "trend": "Linear trend",
    "counts": "Rate of counts",
    "robust": "Level, robustly (ranks)",
}
COMPONENTS = {"series": "The series", "adjusted": "Seasonally adjusted", "trend": "Trend", "remainder": "Remainder"}
PENALTIES = Number(0.2, 30, 0.1)
_QUICK = Shortcut("binary segmentation", "segmentation", "search", "binary")


@dataclass(frozen=True, kw_only=True)
class SegmentationSettings(Preparation):
    penalty: float = setting(
        1.5, PENALTIES, "Penalty", "The price of a break, as a multiple of BIC's. Higher finds fewer.", refits=False
    )
    breaks: int | None = setting(
        None, Number(0, 10_000, 1), "Exactly this many", "A number of breaks, in place of the penalty.", refits=False
    )
    cost: str = setting("mean", Choice(COSTS), "A change in", "What may differ between segments.")
    search: str = setting(
        "exact",
        Choice({"exact": "Exact optimum", "binary": "Binary segmentation", "single": "One break"}),
        "Search",
        "Binary segmentation splits greedily; the exact search weighs all partitions.",
        refits=False,
    )
    component: str = setting("series", Choice(COMPONENTS), "Search in", "The series, or one of its parts by MSTL.")
    min_length: int = setting(5, Number(1, 10**6, 1), "Shortest segment", "In points.")
    mbic: bool = setting(False, Switch(), "Modified BIC", "Also charges for the log of each segment's length.")


def _fit(series: Series, settings: SegmentationSettings, progress: Progress) -> tuple[Floats, Cost]:
    values = series.values
    if settings.component != "series":
        _, parts = decompose_despite_gaps(series, progress=progress)
        chosen = {"adjusted": parts.trend + parts.remainder, "trend": parts.trend, "remainder": parts.remainder}
        values = np.where(series.gaps, np.nan, chosen[settings.component])
    if is_straight(values):
        raise UnsuitableSeriesError(
            f"The series is {'constant' if is_constant(values) else 'a straight line'}, so it has no break."
        )
    if settings.cost == "counts" and (np.nanmin(values) < 0 or np.nanmax(values % 1)):
        raise UnsuitableSeriesError(
            "The cost for counts needs whole numbers from 0 up. Look for a change in the mean instead."
        )
    scaled = values
    if settings.cost != "counts":
        centre, scale = centre_and_scale(values)
        scaled = pd.Series(values).rank().to_numpy() if settings.cost == "robust" else (values - centre) / scale
        # Steps between neighbours measure the noise, whatever the breaks.
        steps = np.diff(scaled[~series.gaps])
        step_spread = robust_spread(steps)
        if step_spread < ROUNDING_OF_SQUARES:
            step_spread = max(step_spread, 0.3 * float(steps.std()))
        noise = step_spread / np.sqrt(2)
        scaled = (scaled - np.nanmean(scaled)) / noise
    kind = "mean" if settings.cost == "robust" else settings.cost
    shortest = max(settings.min_length, {"variance": 2, "both": 2, "trend": 3}.get(kind, 1))
    return values, Cost.of(kind, scaled, shortest=shortest, least_variance=0.01, length_weight=float(settings.mbic))


def _penalty(cost: Cost, multiple: float) -> float:
    return float(multiple * (3 if cost.kind in ("both", "trend") else 2) * np.log(len(cost)))


def _search(
    series: Series, cost: Cost, settings: SegmentationSettings, progress: Progress, *, rough: bool = False
) -> list[int]:
    penalty, count = _penalty(cost, settings.penalty), settings.breaks
    if count is not None and (count + 1) * cost.shortest > len(cost):
        raise UnsuitableSeriesError(
            f"{count} breaks do not fit with segments of at least {cost.shortest} points. Ask for fewer."
        )
    if settings.search != "exact" or count in (0, 1):
        return binary_segmentation(
            cost,
            penalty if count is None else -np.inf,
            min(1, 1 if count is None else count) if settings.search == "single" else count,
        )
    if count:
        require_at_most(series, int(np.sqrt(4e9 / count)), f"the exact search for {count} breaks", _QUICK)
        return optimal_count(cost, count, progress)
    if rough:
        return nearly_optimal(cost, penalty)
    require_at_most(series, None if cost.kind == "mean" else 100_000, "the exact search", _QUICK)
    return optimal(cost, penalty, progress)


def breaks_by_penalty(series: Series, settings: SegmentationSettings, progress: Progress) -> tuple[Floats, list[int]]:
    """How many breaks each penalty gives; on a grid of dates if the series is long."""
    cost, penalties, counts = _fit(series, settings, progress)[1], np.geomspace(PENALTIES.low, PENALTIES.high, 20), []
    for done, penalty in enumerate(penalties):
        tried = replace(settings, penalty=round(penalty, 6), breaks=None)
        counts.append(len(_search(series, cost, tried, no_progress, rough=True)))
        progress(done / len(penalties))
    return penalties, counts


def _decide(
    series: Series, fit: tuple[Floats, Cost], settings: SegmentationSettings, progress: Progress
) -> Result[Segments | None]:
    (values, cost), known = fit, np.flatnonzero(~series.gaps)
    breaks = _search(series, cost, settings, progress)
    weighed = evidence(cost, breaks)
    ranges = {
        int(known[at]): (int(known[first]), int(known[last]))
        for at, (_, first, last) in zip(breaks, weighed, strict=True)
    }
    if settings.cost == "robust":
        parts = robust_segments(values, list(ranges))
    else:
        parts = fit_segments(values, list(ranges), 0.0 if cost.kind == "trend" else np.inf)
    segments = Segments(values, parts, ranges)
    findings = break_findings(
        series,
        segments,
        [float(np.sqrt(gain)) for gain, _, _ in weighed],
        spread_only=cost.kind == "variance",
        of_series=settings.component == "series",
    )
    return Result(series=series, findings=findings, details=segments)


METHOD = Method(
    name="segmentation",
    title="Chosen by hand",
    family=SEGMENTING,
    summary="Breaks in mean, variance, trend or rate, by the exact optimum or binary segmentation.",
    settings=SegmentationSettings,
    fit=_fit,
    decide=_decide,
    least_points=6,
    costly_decision=True,
)
