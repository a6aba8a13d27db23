"""Where a series stands still: a stuck reading, or a long rest before a launch or after an end."""

import numpy as np

from ...core.arrays import runs
from ...core.findings import Finding, Kind
from ...core.series import Series
from ...core.wording import number
from ...models.normal.model import Normal
from ...signal.calendar_periods import lasting_words
from ...signal.stuck import flatlines
from .listing import USUAL_BAR, appears_at
from .prominence import Prominence

# A value that a series holds for this share of its time is its resting state, and no stuck reading.
_RESTING = 0.25
# A flatline is certain, so it is always listed.
_FLATLINE_STRENGTH = 4.0
# The edges of a rest are news if it takes this share of the series.
_LONG_REST = 0.1
# The level of the activity beside a rest is that of so many points.
_BESIDE = 25


def starts_and_stops(shown: Series, seen: Prominence, bar: float) -> list[Finding]:
    """Where a long rest gives way to activity or the reverse, if `seen` leaves the idle points out."""
    values = shown.values
    idle = ~np.isnan(values)
    idle[seen.positions] = False
    score = round(max(2 * bar, float(seen.heights.max())), 3)
    found = []

    def add(index: int, size: float, note: str) -> None:
        found.append(Finding(kind=Kind.LS, index=index, size=size, score=score, note=note, sensitivity=0.0))

    starts, stops = runs(idle)
    for start, stop in zip(starts.tolist(), stops.tolist(), strict=True):
        if stop - start < _LONG_REST * len(values):
            continue
        resting, lasted = float(values[start]), lasting_words(stop - start, shown.timeline)
        before, after = values[max(0, start - _BESIDE) : start], values[stop : stop + _BESIDE]
        if np.isfinite(before).any():
            active = float(np.nanmedian(before))
            note = f"From about {number(active, 3)} it goes to {number(resting)}, and stays there for {lasted}."
            add(start, resting - active, note)
        if np.isfinite(after[:1]).any():
            active = float(np.nanmedian(after))
            add(
                stop,
                active - resting,
                f"After {lasted} at {number(resting)}, it is active at about {number(active, 3)}.",
            )
    return found


def stuck_readings(shown: Series, normal: Normal, seen: Prominence) -> list[Finding]:
    """The flatlines that are neither closed times nor the series' resting state."""
    modelled = normal.series.values
    values = np.where(normal.closed & (modelled == 0), np.nan, modelled)
    found = []
    for start, stop in flatlines(values):
        if np.count_nonzero(values == values[start]) >= _RESTING * np.isfinite(values).sum():
            continue
        first, last = np.searchsorted(seen.positions, [start, stop])
        value = float(shown.values[start])
        found.append(
            Finding(
                kind=Kind.FLATLINE,
                index=start,
                length=stop - start,
                size=value - float(np.nanmedian(shown.values)),
                score=round(float(seen.heights[first:last].max(initial=USUAL_BAR)), 3),
                note=f"It stays at exactly {number(value)} for {lasting_words(stop - start, shown.timeline)}.",
                sensitivity=appears_at(_FLATLINE_STRENGTH),
            )
        )
    return found
