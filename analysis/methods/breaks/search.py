"""Searches for breaks under a cost: one break, binary segmentation, and the exact optimum."""

import heapq
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.hooks import Progress, no_progress
from ...core.lazy import lazy_import

if TYPE_CHECKING:
    from . import _kernels
else:
    _kernels = lazy_import("._kernels", __package__)

KINDS = ("mean", "variance", "both", "trend", "counts", "mean or trend")
# A split within this of the best is inside the 95% confidence set for the date (Siegmund 1988).
_CONFIDENCE = 7.35


@dataclass(frozen=True, eq=False)
class Cost:
    """Positions count the values that are not missing. A break is the first position of a new segment."""

    kind: str
    sums: Floats
    shortest: int = 1
    least_variance: float = 1e-11
    length_weight: float = 0.0
    slope_price: float = 0.0

    @classmethod
    def of(cls, kind: str, values: Floats, **options: Any) -> "Cost":
        known = np.flatnonzero(~np.isnan(values))
        y, t = values[known], 2 * known / len(values) - 1
        terms = np.column_stack([np.ones(len(y)), y, y * y, t, t * t, t * y])
        return cls(kind, np.vstack([np.zeros(6), np.cumsum(terms, axis=0)]), **options)

    def __len__(self) -> int:
        return len(self.sums) - 1

    @property
    def arguments(self) -> tuple[Floats, int, Floats]:
        return self.sums, KINDS.index(self.kind), np.array([self.least_variance, self.length_weight, self.slope_price])

    def whole(self, start: int, stop: int) -> float:
        return _kernels.cost(*self.arguments, start, stop)

    def gains(self, start: int, stop: int) -> Floats:
        """What each split of a segment saves, from `start + shortest` on."""
        costs = np.empty(max(0, stop - start - 2 * self.shortest + 1))
        _kernels.split_costs(*self.arguments, start, stop, start + self.shortest, costs)
        return self.whole(start, stop) - costs


def binary_segmentation(cost: Cost, penalty: float, most: int | None = None) -> list[int]:
    """Makes the best split of any segment, again and again, while that saves at least the penalty."""
    found, waiting = list[int](), list[tuple[float, int, int, int]]()

    def consider(start: int, stop: int) -> None:
        if len(gains := cost.gains(start, stop)):
            heapq.heappush(waiting, (-float(gains.max()), start + cost.shortest + int(gains.argmax()), start, stop))

    consider(0, len(cost))
    while waiting and -waiting[0][0] >= penalty and len(found) != most:
        _, split, start, stop = heapq.heappop(waiting)
        found.append(split)
        consider(start, split)
        consider(split, stop)
    return sorted(found)


def optimal(cost: Cost, penalty: float, progress: Progress = no_progress) -> list[int]:
    """The breaks with the least cost plus penalty, by FPOP for the plain mean and else by PELT."""
    best, before = np.append(0.0, np.full(len(cost), np.inf)), np.zeros(len(cost) + 1, np.int64)
    if cost.kind == "mean" and not cost.length_weight:
        _kernels.fpop(cost.sums, float(penalty), cost.shortest, best, before)
    else:
        _pelt(cost, penalty, best, before, progress)
    found = [len(cost)]
    while before[found[-1]]:
        found.append(int(before[found[-1]]))
    return found[:0:-1]


def _pelt(cost: Cost, penalty: float, best: Floats, before: Ints, progress: Progress) -> None:
    """Killick, Fearnhead and Eckley (2012)."""
    size = len(best)
    alive, ranges, count = np.empty((size, 2), np.int64), np.empty((size, 2)), 0
    # A split can cost up to this much more than the whole, which pruning has to allow for.
    slack = cost.length_weight * np.log(cost.sums[-1, 0]) + cost.slope_price + 1e-9
    for start in range(cost.shortest, size, 2000):
        span = np.array([start, min(start + 2000, size)])
        count = _kernels.pelt_steps(
            *cost.arguments, float(penalty), slack, cost.shortest, span, best, before, alive, ranges, count
        )
        progress(start / size)


def optimal_count(cost: Cost, count: int, progress: Progress = no_progress) -> list[int]:
    """The best `count` breaks, in time proportional to that count and the square of the length."""
    best, befores = np.append(0.0, np.full(len(cost), np.inf)), np.zeros((count + 1, len(cost) + 1), np.int64)
    for done, before in enumerate(befores):
        previous, best = best, np.full(len(best), np.inf)
        _kernels.one_more_break(*cost.arguments, cost.shortest, previous, best, before)
        progress(done / len(befores))
    found = [len(cost)]
    for before in befores[:0:-1]:
        found.append(int(before[found[-1]]))
    return found[:0:-1]


def nearly_optimal(cost: Cost, penalty: float, most_positions: int = 2500) -> list[int]:
    """The optimum on a grid, each break then moved to its best place. Exact for a series no longer than the grid."""
    step = len(cost) // most_positions + 1
    if step == 1:
        return optimal(cost, penalty)
    grid: Ints = np.append(np.arange(0, len(cost) - step, step), len(cost))
    coarse = replace(cost, sums=cost.sums[grid], shortest=-(-cost.shortest // step))
    kept = [0]
    # A break between two positions of the grid may show as two; once the first has moved, the second saves nothing.
    for _, stop in pairwise([*grid[optimal(coarse, penalty)].tolist(), len(cost)]):
        gains = cost.gains(kept[-1], stop)
        if len(gains) and gains.max() > penalty:
            kept.append(kept[-1] + cost.shortest + int(gains.argmax()))
    return kept[1:]


def evidence(cost: Cost, breaks: list[int], unit: float = 1.0) -> list[tuple[float, int, int]]:
    """For each break given its neighbours: what it saves in `unit`s, and the first and last position it could be at."""
    found, edges = [], [0, *breaks, len(cost)]
    for start, at, stop in zip(edges, edges[1:], edges[2:], strict=False):
        gains = cost.gains(start, stop) / unit
        own = gains[at - start - cost.shortest]
        likely = np.flatnonzero(gains >= own - _CONFIDENCE) + start + cost.shortest
        found.append((max(float(own), 0.0), int(likely[0]), int(likely[-1])))
    return found
