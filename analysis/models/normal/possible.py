"""The values that a series can take: detected from those that it has, unless the analyst says."""

import re
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask, runs
from ...core.series import Series

T = TypeVar("T")

_ROUND_CEILINGS = (1.0, 100.0)
_SHARE_WORDS = re.compile(r"%|percent|\bpct|prozent|\bshare\b|utili[sz]ation|humidity", re.IGNORECASE)
# A running total of so few steps could be a trend that happens never to fall.
_LEAST_RISES = 30
_LEAST_ZEROS = 0.4
# Beyond 2^53 every float is whole.
_LARGEST_COUNT = 1e15


@dataclass(frozen=True, kw_only=True)
class Possible:
    whole: bool = False
    floor: float = -np.inf
    ceiling: float = np.inf
    rising: bool = False
    """Whether it never falls, as a running total."""
    intermittent: bool = False
    """Whether it is mostly zero, with demand now and then."""

    @classmethod
    def of(cls, series: Series, doubtful: Mask | None = None, closed: Mask | None = None) -> "Possible":
        """`doubtful` points, such as spikes, do not count against a limit that all the others keep."""
        sound = ~series.gaps if doubtful is None else ~series.gaps & ~doubtful
        values = series.values[sound if sound.any() else ~series.gaps]
        opened = values if closed is None else series.values[sound & ~closed]
        given = series.context
        floor = 0.0 if values.min() >= 0 else -np.inf
        return cls(
            whole=_given(given.whole, bool(np.all(values % 1 == 0) and np.abs(values).max() < _LARGEST_COUNT)),
            floor=_given(given.floor, floor),
            ceiling=_given(given.ceiling, _ceiling(values, series.name) if floor == 0 else np.inf),
            rising=_given(given.rising, _only_rises(values)),
            intermittent=_given(given.intermittent, floor == 0 and _is_intermittent(opened)),
        )

    def within(self, values: Floats) -> Floats:
        return np.asarray(np.clip(values, self.floor, self.ceiling))

    def nearest(self, values: Floats, made: Mask) -> Floats:
        """The values with those that were `made`, and only those, moved to the nearest possible ones."""
        moved = self.within(values)
        if self.whole:
            moved = np.clip(np.round(moved), np.ceil(self.floor), np.floor(self.ceiling)) + 0.0  # Drops the sign of -0.
        if self.rising:
            moved = _between_neighbours(np.where(made, moved, values), made)
        return np.where(made, moved, values)

    def rules_out(self, values: Floats) -> Mask:
        return np.asarray((values < self.floor) | (values > self.ceiling))


def _given(given: T | None, detected: T) -> T:
    return detected if given is None else given


def _ceiling(values: Floats, name: str) -> float:
    """1 or 100, if the values press against it or the name says that they are shares."""
    for ceiling in _ROUND_CEILINGS:
        if values.max() <= ceiling:
            near = values > 0.9 * ceiling
            # An unbounded series thins out before its maximum. A bounded one piles up there.
            presses = np.count_nonzero(values >= 0.99 * ceiling) >= max(3, 0.15 * near.sum(), 0.005 * len(values))
            is_share = bool(_SHARE_WORDS.search(name.replace("_", " "))) and ceiling == max(_ROUND_CEILINGS)
            if (presses and len(np.unique(values[:1000])) > 2) or is_share:
                return ceiling
    return np.inf


def _only_rises(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(np.count_nonzero(steps > 0) >= _LEAST_RISES and steps.min() >= 0)


def _is_intermittent(values: Floats) -> bool:
    """Mostly zeros, with demand on many separate occasions and not in a few long bursts."""
    occasions = len(runs(values > 0)[0])
    demands = np.count_nonzero(values > 0)
    return bool(occasions >= 4 and demands <= (1 - _LEAST_ZEROS) * len(values) and demands <= 3 * occasions)


def _between_neighbours(values: Floats, made: Mask) -> Floats:
    """Each made value lies between the kept ones around it, and no lower than the one before it."""
    kept = pd.Series(np.where(made, np.nan, values))
    before, after = kept.ffill().fillna(-np.inf).to_numpy(), kept.bfill().fillna(np.inf).to_numpy()
    # Across a reset the two contradict each other, and neither binds.
    held = np.where(before <= after, np.clip(values, before, np.maximum(before, after)), values)
    for start, stop in zip(*runs(made & (before <= after)), strict=True):
        held[start:stop] = np.where(np.isnan(held[start:stop]), np.nan, np.fmax.accumulate(held[start:stop]))
    return held
