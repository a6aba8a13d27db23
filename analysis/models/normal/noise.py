"""What normal movement looks like: a whitening filter, and the spread of what it leaves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, Ints, Mask, moving_mean, runs

_LONGEST_MEMORY = 32
_LONG_GAP = 4
_MOST_ROWS = 20_000
_ENOUGH_POINTS = 100_000
_CLEAR_WIN = 6.0
# The variance in hand counts as so many points.
_PRIOR_POINTS = 4
_WINDOWS = (801, 301, 121, 51)
# Squares are capped at this many standard deviations, which lowers the variance of normal data by this factor.
_CAP, _CAPPED_VARIANCE = 3.0, 0.995


@dataclass(frozen=True, eq=False)
class Filter:
    """A short polynomial whose weights sum to zero, so that the level drops out, times a sparse seasonal one."""

    short: Floats
    seasonal: dict[int, float]

    @cached_property
    def kernel(self) -> Floats:
        return self.apply(np.pad([1.0], (0, len(self.short) + max(self.seasonal, default=0) - 1)))

    def apply(self, values: Floats) -> Floats:
        first = np.convolve(values, self.short)[: len(values)]
        both = first.copy()
        for lag, weight in self.seasonal.items():
            both[lag:] -= weight * first[:-lag]
        return both

    def transposed(self, values: Floats) -> Floats:
        return self.apply(values[::-1])[::-1]


def fit_filter(values: Floats, usable: Mask, unknown: Mask, periods: Sequence[float]) -> Filter:
    """Least squares on the differences; the order by AIC. Seasonal lags follow a season that changes."""
    steps = np.diff(values, prepend=values[0])
    memory = min(_LONGEST_MEMORY, int(usable.sum()) // 6)
    # A long gap is bridged by a line to the next value, which would seem to foretell it.
    since = _since_long_gap(unknown)
    clear, usual_run = usable, int(np.median(since[usable]))
    if usual_run > _LONG_GAP:
        memory = min(memory, usual_run - 1)
        clear = usable & (since > memory)
    weights = _autoregression(steps, clear, np.arange(1, memory + 1), nested=True)
    short = np.convolve([1.0, -1.0], np.concatenate(([1.0], -weights))).astype(np.float64)
    lags = {round(k * period) + side for period in periods for k, side in ((1, -1), (1, 0), (1, 1), (2, 0), (3, 0))}
    far = np.array(sorted(lag for lag in lags if len(weights) < lag < len(values) / 3), dtype=np.int64)
    seasonal = _autoregression(Filter(short, {}).apply(values - values[0]), usable, far, nested=False)
    return Filter(short, {int(lag): float(weight) for lag, weight in zip(far, seasonal, strict=True) if weight})


def _since_long_gap(unknown: Mask) -> Ints:
    """For each point, how many lie between it and the last long gap; all, before the first."""
    starts, stops = runs(unknown)
    ends = np.full(len(unknown) + 1, -len(unknown))
    long = stops[stops - starts >= _LONG_GAP]
    ends[long] = long
    return np.arange(len(unknown)) - np.maximum.accumulate(ends[:-1])


def _autoregression(values: Floats, usable: Mask, lags: np.ndarray, *, nested: bool) -> Floats:
    """With `nested`, the best first few lags; otherwise those that are clearly significant, the rest 0."""
    rows = np.flatnonzero(usable)
    rows = rows[rows > (0 if nested else lags.min(initial=0))]
    rows = rows[:: len(rows) // _MOST_ROWS + 1]
    if not len(lags) or len(rows) <= 2 * len(lags) or not values[rows].any():
        return np.zeros(0 if nested else len(lags))
    past, target = np.pad(values, (lags.max(), 0))[rows[:, None] - lags + lags.max()], values[rows]
    gram, total = past.T @ past, float(target @ target)
    gram += 1e-9 * total * np.eye(len(lags))
    products = past.T @ target
    if nested:
        gains = np.cumsum(np.linalg.solve(np.linalg.cholesky(gram), products) ** 2)
        orders = np.arange(len(lags) + 1)
        left = np.maximum(total - np.concatenate(([0], gains)), 1e-9 * total)
        order = int(np.argmin(len(rows) * np.log(left) + 2 * orders * len(rows) / (len(rows) - orders - 1)))
        return np.asarray(np.linalg.solve(gram[:order, :order], products[:order]))
    inverse = np.linalg.inv(gram)
    kept = np.abs(inverse @ products) > 3 * np.sqrt(np.diag(inverse) * total / len(rows))
    weights = np.zeros(len(lags))
    weights[kept] = np.linalg.solve(gram[kept][:, kept], products[kept])
    return weights


def overall_spread(innovations: Floats) -> float:
    """A standard deviation that a few wild values cannot raise."""
    squares = innovations[:: len(innovations) // _MOST_ROWS * 2 + 1] ** 2
    variance = float(np.quantile(squares, 0.6, method="lower")) / 0.708
    for _ in range(4):
        kept = squares[squares <= _CAP**2 * variance]
        variance = float(kept.mean()) / 0.973  # What is left of a normal variance without the tails beyond 3.
    return float(np.sqrt(variance))


def local_spread(innovations: Floats, usable: Mask, floor: Floats | float, phase: Ints | None) -> Floats:
    """The spread at each point. It follows time, and the `phase` of a season, only where that predicts better."""
    floors = np.broadcast_to(np.square(floor), innovations.shape)
    variance = np.maximum(overall_spread(innovations[usable]) ** 2, floors)
    squares, weights = np.where(usable, innovations**2, 0), usable.astype(np.float64)
    recent = slice(int(np.flatnonzero(usable)[-_ENOUGH_POINTS:][0]) if usable.sum() > _ENOUGH_POINTS else 0, None)

    def adapted(groups: int | Ints, span: slice) -> Floats:
        own = groups if isinstance(groups, int) else groups[span]
        return _variance_by(own, squares[span], weights[span], variance[span], floors[span])

    windows: list[int | Ints] = [window for window in _WINDOWS if window < usable.sum() / 1.5]
    for options in (windows, [] if phase is None else [phase]):
        best, least = None, _student_deviance(squares[recent], weights[recent], variance[recent])
        for groups in options:
            deviance = _student_deviance(squares[recent], weights[recent], adapted(groups, recent))
            # A shorter window is noisier, so it has to win clearly.
            if deviance < least - _CLEAR_WIN:
                best, least = groups, deviance
        variance = variance if best is None else adapted(best, slice(None))
    return np.asarray(np.sqrt(variance))


def _variance_by(groups: int | Ints, squares: Floats, weights: Floats, variance: Floats, floors: Floats) -> Floats:
    """Each point's variance from the others in its window or group, pulled towards the variance in hand."""
    factor, ratios = np.ones(len(variance)), squares / variance

    def sums(values: Floats) -> Floats:
        if isinstance(groups, int):
            return moving_mean(values, groups) * groups
        return np.asarray(np.bincount(groups, values)[groups], np.float64)

    others = sums(weights) - weights + _PRIOR_POINTS
    for _ in range(3):
        capped = np.minimum(ratios, _CAP**2 * factor) / _CAPPED_VARIANCE
        factor = np.maximum((sums(capped) - capped + _PRIOR_POINTS) / others, floors / variance)
    return np.asarray(variance * factor)


def _student_deviance(squares: Floats, weights: Floats, variance: Floats) -> float:
    """Minus twice the log-likelihood under Student's t with 8 degrees of freedom, which outliers barely sway."""
    return float(weights @ (np.log(variance) + 9 * np.log1p(squares / (7 * variance))))
