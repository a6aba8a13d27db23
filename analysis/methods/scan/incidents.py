"""Incidents: each grows from its peak, so that one thing that happened has one start and one end."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Mask, runs
from ...core.spread import known_spread
from ...models.normal.search import LONGEST_RUN
from .listing import USUAL_BAR, WEAKEST
from .prominence import Prominence

# An incident reaches as far as it keeps this share of its height, across lulls of up to so many points.
_EDGE, _LULL = 0.4, 3
# Up to this many usual peaks, a height is the series' everyday life.
_EVERYDAY = 1.2
# A point that only the model finds odd must also be this many usual peaks high, or it is tiny but sharp.
_VISIBLE = 1.5
# From this many times its threshold on, the model is certain.
_CERTAIN = 2.0
_LEAST_SIDE = 5
# A lower point still belongs to it if it is off by so many spreads of the steps around.
_PLAINLY_OFF, _AROUND = 5.0, 50


@dataclass(frozen=True)
class Incident:
    """Places count the points that `Prominence` has."""

    start: int
    stop: int
    peak: int
    height: float
    strength: float
    before: float | None
    after: float | None
    """The adjusted series' level on each side; None at an end of the series."""
    size: float
    """How far the peak lies from the nearer of those levels."""

    @property
    def returns(self) -> bool:
        """Whether the series goes on at about the level that it had, as measured by the incident's own size."""
        return self.before is None or self.after is None or abs(self.after - self.before) < abs(self.size) / 2


def incidents(seen: Prominence, bar: float) -> list[Incident]:
    """The highest first. One that runs into a higher one is a part of that."""
    heights = seen.heights
    # One huge typo must not hide what the model is certain of.
    dwarfed = np.minimum(USUAL_BAR / bar * np.maximum(seen.surprise / _CERTAIN, 1) ** 2, 1)
    visible, flagged = seen.adjusted_heights / _VISIBLE * dwarfed, seen.surprise > 1
    for start, stop in zip(*runs(flagged), strict=True):
        # A long run is plain to see at a height where one point is not.
        visible[start:stop] = visible[start:stop].max() * np.sqrt(max(1, (stop - start) / LONGEST_RUN))
    by_model = np.minimum(seen.surprise, visible)
    strengths = np.maximum(heights / bar, by_model)
    seeds = np.flatnonzero(strengths >= WEAKEST)
    taken, found = np.zeros(len(heights), bool), []
    for seed in seeds[np.argsort(-strengths[seeds], kind="stable")].tolist():
        if taken[seed]:
            continue
        start, stop = _grown(heights, seed, max(_EDGE * heights[seed], _EVERYDAY), taken)
        # A run that the model flags as one is not cut short.
        while start > 0 and flagged[start - 1 : start + 1].all():
            start -= 1
        while stop < len(heights) and flagged[stop - 1 : stop + 1].all():
            stop += 1
        if not taken[max(0, start - 1) : stop + 1].any():
            found.append(_measured(seen, start, stop, float(strengths[seed])))
        taken[max(0, start - _LULL) : stop + _LULL] = True
    return [each for each in found if each.size]


def _grown(heights: Floats, seed: int, edge: float, taken: Mask) -> tuple[int, int]:
    first = last = seed
    while not taken[first] and len(beside := np.flatnonzero(heights[max(0, first - _LULL) : first] >= edge)):
        first = max(0, first - _LULL) + int(beside[0])
    while not taken[last] and len(beside := np.flatnonzero(heights[last + 1 : last + 1 + _LULL] >= edge)):
        last += 1 + int(beside[-1])
    return first, last + 1


def _measured(seen: Prominence, start: int, stop: int, strength: float) -> Incident:
    """Heights are means, which blur the edges. Those are found again on the points themselves."""
    adjusted, height = seen.adjusted, float(seen.heights[start:stop].max())
    side = max(_LEAST_SIDE, min(stop - start, len(adjusted) // 20))
    before, after = (
        float(np.median(part)) if len(part) else None
        for part in (adjusted[max(0, start - side) : start], adjusted[stop : stop + side])
    )
    levels = [level for level in (before, after) if level is not None] or [float(np.median(adjusted))]
    inside = adjusted[start:stop]
    departures = inside - np.clip(inside, min(levels), max(levels))
    if stop - start > side:
        # A long incident may be wider than its sides suggest, so the wide median has a say.
        wide = seen.departures[start:stop]
        departures = wide if np.abs(wide).max() < 2 * np.abs(departures).max() else departures
    sizes = np.abs(departures)
    peak = int(sizes.argmax())
    plainly_off = _PLAINLY_OFF * known_spread(np.diff(adjusted[max(0, start - _AROUND) : stop + _AROUND]))
    odd = seen.surprise[start:stop] > 1
    if sizes[peak] > plainly_off or not odd[peak]:
        odd = odd | (sizes >= _EDGE * sizes[peak])
    first, last = (start + np.flatnonzero(odd)[[0, -1]]).tolist()

    def belongs(point: int) -> bool:
        if not max(0, start - _LULL) <= point < min(len(adjusted), stop + _LULL):
            return False
        off = adjusted[point] - np.clip(adjusted[point], min(levels), max(levels))
        return bool(abs(off) > max(plainly_off, _EDGE / 2 * sizes[peak]))

    while belongs(first - 1):
        first -= 1
    while belongs(last + 1):
        last += 1
    before, after = _side(adjusted[:first][-side:], before), _side(adjusted[last + 1 :][:side], after)
    return Incident(first, last + 1, start + peak, height, strength, before, after, float(departures[peak]))


def _side(points: Floats, level: float | None) -> float | None:
    """None without points. Where the blurred incident reached the end, there was no `level` yet."""
    if not len(points):
        return None
    return float(np.median(points)) if level is None else level
