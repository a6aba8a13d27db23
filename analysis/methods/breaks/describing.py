"""Segments as fitted lines, and each break in words."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...core.arrays import Floats
from ...core.findings import Finding, Kind
from ...core.series import Series
from ...core.spread import as_unit, robust_spread
from ...core.wording import listed
from ..method import Family
from .changes import Change


@dataclass(frozen=True)
class Segment:
    start: int
    stop: int
    level: float
    """At its first point."""
    slope: float
    spread: float

    def at(self, position: float) -> float:
        return self.level + self.slope * (position - self.start)


@dataclass(frozen=True, eq=False)
class Segments:
    searched: Floats
    """The values that were cut, which may be a component of the series."""
    parts: list[Segment]
    ranges: dict[int, tuple[int, int]]
    """For each break, the first and last point that it could be at."""

    def fitted(self) -> Floats:
        return np.concatenate([part.level + part.slope * np.arange(part.stop - part.start) for part in self.parts])


SEGMENTING = Family[Segments | None](default="changepoints")
"""The methods that cut a series into segments. A straight line has none."""


def fit_segments(values: Floats, starts: list[int], slope_price: float) -> list[Segment]:
    """A segment gets a slope only if that lowers its sum of squares by more than the price."""
    parts = []
    for start, stop in pairwise([0, *starts, len(values)]):
        time = np.flatnonzero(~np.isnan(values[start:stop]))
        y, centred = values[start:stop][time], time - time.mean()
        slope = float(centred @ (y - y.mean()) / as_unit(centred @ centred))
        slope *= slope**2 * (centred @ centred) > slope_price
        parts.append(
            Segment(start, stop, float(y.mean() - slope * time.mean()), slope, float(np.std(y - slope * time)))
        )
    return parts


def robust_segments(values: Floats, starts: list[int]) -> list[Segment]:
    """Level segments by median and median deviation."""
    parts = []
    for start, stop in pairwise([0, *starts, len(values)]):
        known = values[start:stop][~np.isnan(values[start:stop])]
        parts.append(Segment(start, stop, float(np.median(known)), 0.0, robust_spread(known)))
    return parts


def break_findings(
    series: Series, segments: Segments, scores: list[float], *, spread_only: bool = False, of_series: bool = True
) -> tuple[Finding, ...]:
    """Unless `of_series`, the values that were searched are a component, and the levels quoted are its."""
    findings, cycle = [], quoted_cycle(series) if of_series else 1
    for (old, new), score in zip(pairwise(segments.parts), scores, strict=True):
        change = Change.at(series.values, segments.searched, old.start, new.start, new.stop, cycle)
        aspects = {}
        if change.is_jump and not spread_only:
            aspects["level"] = change.level_words()
        if (old.slope or new.slope) and not spread_only and (change.bends or not (aspects or change.widens)):
            aspects["slope"] = change.slope_words(series.timeline)
        if change.widens or spread_only:
            aspects["spread"] = change.spread_words()
        aspects = aspects or {"level": change.level_words()}
        first, last = segments.ranges[new.start]
        label = series.timeline.label
        date = "The date is sharp." if first == last else f"It lies between {label(first)} and {label(last)}."
        note = f"{listed(list(aspects.values()))}. {date}"
        findings.append(
            Finding(
                kind=Kind.CHANGEPOINT,
                index=new.start,
                size=change.jump,
                score=score,
                note=note[0].upper() + note[1:],
            )
        )
    return tuple(findings)


def quoted_cycle(series: Series) -> int:
    """The longest season that is short beside the series. Levels are quoted over whole cycles of it."""
    return round(max((period for period in series.periods if period <= len(series) / 6), default=1))
