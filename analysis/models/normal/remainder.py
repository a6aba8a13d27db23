"""What the regular parts leave: a level with its shifts, noise with a memory, and spikes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints, Mask, bridge_gaps, usual_step
from ...signal.spectrum import clipped, despiked
from .noise import Filter, fit_filter, local_spread
from .search import Search
from .seasons import Season

_MOST_SPREAD_PHASES = 24
# Points are scattered if this share of them follows a gap.
_SCATTERED = 0.3


@dataclass(frozen=True, eq=False)
class Remainder:
    """On the model's scale."""

    search: Search
    noise: Filter
    spread: Floats
    """Of the filter's innovations."""
    drift: Floats
    """A steady trend, which the search does not see."""
    repaired: Floats
    """The remainder with an estimate at each spike and at each point that was left out."""

    @property
    def spikes(self) -> Mask:
        return self.search.spikes

    def estimates_without(self, hidden: Mask) -> Floats:
        """`repaired`, had the `hidden` points been missing too."""
        unknown, levels = self.search.unknown | self.spikes | hidden, self.search.levels()
        guess = bridge_gaps(np.where(hidden, np.nan, self.repaired - self.drift - levels)) + levels
        # A shift inside a hidden stretch, or at its edge, is a part of what is being hidden.
        shifts = {at: 0.0 for at in self.search.shifts if not at or not hidden[at - 1 : at + 1].any()}
        if len(shifts) < len(self.search.shifts):
            guess = bridge_gaps(np.where(hidden, np.nan, self.repaired - self.drift))
        search = Search(guess, unknown, np.zeros(len(guess), bool), shifts, self.noise, self.spread)
        return guess - search.corrections + self.drift


@dataclass(frozen=True, eq=False)
class Start:
    """What an earlier round found."""

    spikes: Mask
    levels: Floats
    """The sum of the shifts up to each point."""
    repaired: Floats
    """The values with an estimate at each spike."""

    @property
    def shifts(self) -> list[int]:
        return list((np.flatnonzero(np.diff(self.levels)) + 1).tolist())


def fit_remainder(
    rest: Floats,
    seasons: Sequence[Season],
    least_spread: Floats | float,
    threshold: float,
    start: Start | None = None,
    typical: Mask | None = None,
) -> Remainder:
    """`rest` is NaN where it says nothing. The noise is measured on the `typical` points, if those are the majority."""
    n, unknown = len(rest), np.isnan(rest)
    spikes, levels = (start.spikes & ~unknown, start.levels) if start else (np.zeros(n, bool), np.zeros(n))
    usable = ~unknown & ~spikes
    if typical is not None and np.count_nonzero(usable & typical) > usable.sum() / 2:
        usable &= typical
    calm = bridge_gaps((np.where(spikes, start.repaired, rest) if start else rest) - levels)
    drift = np.arange(n, dtype=np.float64) * _typical_step(calm)
    calm = calm - drift
    # Before anything is known, spikes and shifts are merely cut down so that they cannot bend the filter.
    tamed = calm if start else np.cumsum(clipped(np.diff(despiked(calm), prepend=calm[0]), 5))
    if np.mean(unknown[:-1][~unknown[1:]]) > _SCATTERED:
        noise, spread = _noise_of_scattered(calm, tamed, usable, ~unknown, least_spread)
    else:
        noise = fit_filter(tamed, usable, unknown, [season.period for season in seasons])
        spread = local_spread(noise.apply(calm - np.median(calm[:3])), usable, least_spread, _spread_phase(seasons, n))
    # The filter was fitted to these very points, which flatters it.
    count = int(np.count_nonzero(~unknown))
    spread *= np.sqrt(count / (count - len(noise.short) + 1))
    target = np.where(unknown, calm + levels, rest - drift)
    search = Search(target, unknown, spikes, dict.fromkeys([0, *(start.shifts if start else ())], 0.0), noise, spread)
    search.run(threshold)
    return Remainder(search, noise, spread, drift, target - search.corrections + drift)


def _noise_of_scattered(
    calm: Floats, tamed: Floats, usable: Mask, known: Mask, least_spread: Floats | float
) -> tuple[Filter, Floats]:
    """From the known points alone, as if they were neighbours. The lines that bridge gaps have no noise to measure."""
    noise = fit_filter(tamed[known], usable[known], np.zeros(known.sum(), bool), [])
    innovations = noise.apply(calm[known] - np.median(calm[known][:3]))
    spread = local_spread(innovations, usable[known], np.broadcast_to(least_spread, calm.shape)[known], None)
    return noise, np.interp(np.arange(len(calm)), np.flatnonzero(known), spread)


def _typical_step(values: Floats) -> float:
    """The slope of a steady trend, from steps long enough to outweigh the noise and too many for shifts to sway."""
    lag = int(np.clip(len(values) // 10, 1, 50))
    return usual_step(values, lag) / lag


def _spread_phase(seasons: Sequence[Season], n: int) -> Ints | None:
    """The place in the shortest season, such as the hour of the day, by which the spread may differ."""
    if not seasons:
        return None
    season = seasons[0]
    phase = season.cycle.phase if season.cycle else np.arange(n) % season.period
    return np.asarray(phase * min(1, _MOST_SPREAD_PHASES / season.period), np.int64)
