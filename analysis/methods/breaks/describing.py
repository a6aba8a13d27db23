"""Segments as fitted lines, and each break in words."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...core.arrays import Floats
from ...core.findings import Finding, Kind
from ...core.series import Series
from ...core.spread import as_unit, robust_spread
from ...core.wording import listed, number
from ...signal.calendar_periods import duration_words
from ..method import Family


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
    series: Series, segments: Segments, scores: list[float], *, spread_only: bool = False
) -> tuple[Finding, ...]:
    findings = []
    for (old, new), score in zip(pairwise(segments.parts), scores, strict=True):
        before, after = old.at(new.start - 0.5), new.at(new.start - 0.5)
        reach, noise = min(old.stop - old.start, new.stop - new.start), max(old.spread, new.spread)
        bend, changes = abs(new.slope - old.slope) * reach, []
        if max(old.spread, new.spread) > (1 if spread_only else 2) * min(old.spread, new.spread) and (
            reach > 15 or spread_only
        ):
            changes.append(f"spread from {number(old.spread, 3)} to {number(new.spread, 3)}")
        if bend > max(noise, abs(after - before) / 2):
            changes.insert(0, f"slope from {_slope(old, series)} to {_slope(new, series)}")
        if not changes or (not spread_only and abs(after - before) > max(noise / 2, bend / 4)):
            changes.insert(0, f"level from {number(before)} to {number(after)}")
        first, last = segments.ranges[new.start]
        label = series.timeline.label
        date = "The date is sharp." if first == last else f"It lies between {label(first)} and {label(last)}."
        note = f"{listed(changes)}. {date}"
        findings.append(
            Finding(
                kind=Kind.CHANGEPOINT,
                index=new.start,
                size=after - before,
                score=score,
                note=note[0].upper() + note[1:],
            )
        )
    return tuple(findings)


def _slope(segment: Segment, series: Series) -> str:
    step = duration_words(1, series.timeline)
    per = f"a {step[2:].removesuffix('s')}" if step.startswith("1 ") else f"per {step}"
    return f"{number(segment.slope, 3)} {per}"
