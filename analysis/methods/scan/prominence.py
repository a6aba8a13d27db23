"""How far each point stands above the peaks that this series usually has.

A model of the noise excuses what comes in bursts and flags what is tiny but sharp. People go by size instead:

1. There are five views: the series and its seasonally adjusted form, each less a wide and a narrow running median,
   and the local spread. What holidays, events and drivers explain is taken out of all.
2. Each view is averaged over 1, 4, 16 and 64 points, and divided by its usual peak: the median of the maxima of 50
   blocks, or of the 17 blocks around the point if that is more, and no less than the median's own error on a curve.
3. A point's height is the maximum over the widths, and then the mean over the views.
"""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import (
    Floats,
    Ints,
    median_along_trend,
    moving_maximum,
    moving_mean,
    moving_median,
    runs,
    wide_median,
)
from ...core.frequency import WEEK
from ...core.spread import robust_spread, rounding_noise
from ...models.normal.calendar import YEARLY
from ...models.normal.model import LEVEL, Normal
from ...signal.stuck import stuck_points

WIDTHS = (1, 4, 16, 64)
_BLOCKS, _NEAR_BLOCKS, _SHORTEST_BLOCK = 50, 17, 14
# The running medians span these parts of the series.
_WIDE, _NARROW = 5, 50
_NARROWEST = 9
# On a smooth curve a running median errs by about what the curve moves in this part of its width.
_SLACK = 6
# In daily and finer data, what lasts more than half of this is the level, as a busy summer is.
_WIDEST = 8 * WEEK
_SPREAD_WIDTH = 8
# In normal noise a block's peak is about this many standard deviations. Few blocks can fall short of it by chance.
_LEAST_PEAK = 1.8
# Where most blocks are empty, activity is a habit from this many occasions on, and news while it is rarer.
_HABIT = 10
# A model's score stands out from this many times the upper quartile of the blocks' highest scores.
_ABOVE_SCORES = 1.5
# Long stretches of one value are no part of what is usual, if they are this share and the rest is that share.
_IDLE_SHARE, _ACTIVE_SHARE = 0.3, 0.2
_BURSTY = 8.0


@dataclass(frozen=True, eq=False)
class Prominence:
    """Arrays have a value for each of the points at `positions`, in the units of the series that was modelled."""

    positions: Ints
    adjusted: Floats
    """The series without seasons and effects."""
    departures: Floats
    """Of that, from its wide running median."""
    heights: Floats
    adjusted_heights: Floats
    """The larger of the two adjusted views' own, which a strong season does not water down."""
    surprise: Floats
    """The model's score, where 1 is both its threshold and beyond its own habit."""
    usual_burst: float | None
    """The usual peak, if it is far out of proportion to the noise."""


def prominence(normal: Normal) -> Prominence:
    values, back = normal.series.values, normal.scale.backward
    level = back(normal.parts[LEVEL])
    effects = sum((part for name, part in normal.effects.parts.items() if name != YEARLY), np.zeros(len(values)))
    expected = np.where(normal.closed, 0, back(normal.baseline + normal.accepted_surprise))
    explained = np.where(normal.closed & ~normal.closed_by_date, 0, expected - back(normal.baseline - effects))
    seen, idle = ~np.isnan(values), stuck_points(values)
    if idle.mean() > _IDLE_SHARE and np.mean(seen & ~idle) > _ACTIVE_SHARE:
        seen &= ~idle
    seen &= ~(normal.closed & (values == 0))
    raw, adjusted = (values - explained)[seen], (values - expected + level)[seen]
    n, least = len(raw), 4 * rounding_noise(values)
    wide = n // _WIDE
    if (step := normal.series.timeline.frequency.duration) and step < WEEK:
        wide = min(wide, round(_WIDEST / step))
    narrow = min(n // _NARROW, wide // 4)
    slow = _level(adjusted, wide)
    # Where swings grow with the level, those of a busy season or of later years are no higher for it.
    slopes = normal.scale.slope(slow if wide < n // _WIDE else _level(adjusted, n // 2))
    damping = np.minimum(slopes / np.median(slopes), 1)
    departures, local = adjusted - slow, adjusted - _level(adjusted, narrow)
    roughness = moving_mean(np.abs(np.diff(adjusted, prepend=adjusted[0])), _SPREAD_WIDTH) * damping
    slack = {width: _slack(adjusted, width) * damping for width in (wide, narrow)}
    of_adjusted = [_heights(departures * damping, least, slack[wide]), _heights(local * damping, least, slack[narrow])]
    of_raw = [_heights((raw - _level(raw, width)) * damping, least, slack[width]) for width in (wide, narrow)]
    heights = np.mean([*of_adjusted, *of_raw, _heights(roughness - np.median(roughness), least)], axis=0)
    scores = normal.scores[seen]
    habit = _ABOVE_SCORES * float(np.quantile(block_peaks(scores), 0.75))
    return Prominence(
        np.flatnonzero(seen),
        adjusted,
        departures,
        heights,
        np.maximum(*of_adjusted),
        scores / max(normal.threshold, habit),
        _usual_burst(local, adjusted, least),
    )


def _level(values: Floats, width: int) -> Floats:
    """A running median, since that follows steps."""
    width = max(width, _NARROWEST)
    return median_along_trend(values, width, lag=min(width // 2, len(values) - 1))


def _usual_burst(local: Floats, adjusted: Floats, least: float) -> float | None:
    """The usual peak of the `local` departures, if it dwarfs both their spread and the series' usual step."""
    usual = float(np.median(block_peaks(np.abs(local))))
    noise = max(robust_spread(local), float(np.median(np.abs(np.diff(adjusted)))))
    return usual if usual > max(_BURSTY * noise, least) else None


def _slack(values: Floats, width: int) -> Floats:
    """How far `_level` may be off near each point: it cuts a smooth curve's bends short and lags at its ends."""
    width = min(max(width, _NARROWEST), len(values))
    stride = width // 200 + 1
    sample, span = values[::stride], width // stride
    lag = max(1, round(span / _SLACK))
    steps = sample[lag:] - sample[:-lag]
    steady = wide_median(steps, span)
    moves = moving_maximum(np.maximum(np.abs(steady), np.abs(steady - np.median(steps))), span)
    return np.interp(np.arange(len(values)), (np.arange(len(moves)) + lag / 2) * stride, moves)


def _block_count(n: int) -> int:
    return int(np.clip(n // _SHORTEST_BLOCK, min(3, n), _BLOCKS))


def _block_edges(n: int) -> Ints:
    """From 0 to n in equal steps, rounded up."""
    count = _block_count(n)
    return (np.arange(count + 1) * n + count - 1) // count


def block_peaks(sizes: Floats) -> Floats:
    return np.maximum.reduceat(sizes, _block_edges(len(sizes))[:-1])


def usual_peak(view: Floats, least: float) -> Floats:
    """At each point. Departures up to `least` are rounding."""
    peaks = block_peaks(np.abs(view))
    usual = float(np.median(peaks))
    if usual <= least:
        active = peaks > least
        occasions = len(runs(active)[0])
        usual = float(np.median(peaks[active])) * min(1, occasions / _HABIT) if occasions else np.inf
    noise = _LEAST_PEAK * robust_spread(view[:: len(view) // 20_000 * 2 + 1])
    by_block = np.maximum(moving_median(peaks, _NEAR_BLOCKS), max(usual, noise))
    return np.repeat(by_block, np.diff(_block_edges(len(view))))


def widths_for(n: int) -> list[int]:
    """Those that leave each block at least two independent means."""
    return [width for width in WIDTHS if width == 1 or 2 * width <= n / _block_count(n)]


def _heights(view: Floats, least: float, slack: Floats | float = 0.0) -> Floats:
    heights = np.zeros(len(view))
    for width in widths_for(len(view)):
        means = moving_mean(view, width) if width > 1 else view
        np.maximum(heights, np.abs(means) / np.maximum(usual_peak(means, least), slack), out=heights)
    return heights
