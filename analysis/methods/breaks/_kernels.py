"""Segment costs from running sums, and the dynamic programmes over them."""

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.compiling import kernel

MEAN, VARIANCE, BOTH, TREND, COUNTS, MEAN_OR_TREND = range(6)


@kernel()
def cost(sums: Floats, kind: int, extra: Floats, start: int, stop: int) -> float:
    """Minus twice the log-likelihood of a segment, up to a constant.

    A row of `sums` holds the running count and the sums of y, y², t, t² and ty. `extra` holds the least
    variance, the weight of the log of the length (MBIC), and what a slope costs.
    """
    n, total = sums[stop, 0] - sums[start, 0], sums[stop, 1] - sums[start, 1]
    squares = sums[stop, 2] - sums[start, 2]
    about_mean = max(squares - total * total / n, 0.0)
    if kind == MEAN:
        value = about_mean
    elif kind in (VARIANCE, BOTH):
        variance = (squares if kind == VARIANCE else about_mean) / n
        value = n * (np.log(max(variance, extra[0])) + min(variance / extra[0], 1.0))
    elif kind == COUNTS:
        value = 2 * total * (1 - np.log(total / n)) if total > 0 else 0.0
    else:
        time = sums[stop, 3] - sums[start, 3]
        spread = sums[stop, 4] - sums[start, 4] - time * time / n
        product = sums[stop, 5] - sums[start, 5] - time * total / n
        explained = min(product * product / spread, about_mean) if spread > 0 and n > 1 else 0.0
        value = about_mean - (explained if kind == TREND else max(explained - extra[2], 0.0))
    return float(value + extra[1] * np.log(n) if extra[1] else value)


@kernel()
def split_costs(sums: Floats, kind: int, extra: Floats, start: int, stop: int, first: int, out: Floats) -> None:
    """Of both parts, for each split from `first` on."""
    for k in range(len(out)):
        out[k] = cost(sums, kind, extra, start, first + k) + cost(sums, kind, extra, first + k, stop)


@kernel()
def pelt_steps(
    sums: Floats,
    kind: int,
    extra: Floats,
    penalty: float,
    slack: float,
    shortest: int,
    span: Ints,
    best: Floats,
    before: Ints,
    alive: Ints,
    ranges: Floats,
    count: int,
) -> int:
    """Extends the optimal partitions over `span`, and returns how many candidates for the last break remain.

    A row of `alive` is a candidate and the time from which it is useless. One that is beaten now stays for
    another shortest segment, since until then its rival cannot be used. For the mean, `ranges` holds the
    levels at which a candidate can still win, as in FPOP; that prunes even where nothing changes.
    """
    values = np.empty(len(best))
    for now in range(span[0], span[1]):
        if now == shortest or now >= 2 * shortest:
            alive[count, 0], alive[count, 1] = now - shortest, len(best)
            ranges[count, 0], ranges[count, 1] = -np.inf, np.inf
            count += 1
        for k in range(count):
            values[k] = best[alive[k, 0]] + cost(sums, kind, extra, alive[k, 0], now)
            if values[k] + penalty < best[now]:
                best[now], before[now] = values[k] + penalty, alive[k, 0]
        kept = 0
        for k in range(count):
            start, until, low, high = alive[k, 0], alive[k, 1], ranges[k, 0], ranges[k, 1]
            room = best[now] + slack - values[k]
            if kind == MEAN and room >= 0:
                n = sums[now, 0] - sums[start, 0]
                level, reach = (sums[now, 1] - sums[start, 1]) / n, np.sqrt(room / n)
                low, high = max(low, level - reach), min(high, level + reach)
            if room < 0 or low > high:
                until = min(until, now + shortest)
            if until > now + 1:
                alive[kept, 0], alive[kept, 1], ranges[kept, 0], ranges[kept, 1] = start, until, low, high
                kept += 1
        count = kept
    return count


@kernel()
def fpop(sums: Floats, penalty: float, shortest: int, best: Floats, before: Ints) -> None:
    """The optimal partitions for the mean by functional pruning (Maidstone and others 2017).

    The axis of levels is cut into intervals, each owned by the last break that is best for those levels.
    """
    owners, edges = np.zeros((2, 2 * len(best) + 2), np.int64), np.full((2, 2 * len(best) + 2), np.inf)
    count, old = 1, 0
    for now in range(shortest, len(best)):
        if now >= 2 * shortest:
            rival, new, kept, low = now - shortest, 1 - old, 0, -np.inf
            for k in range(count):
                start, high = owners[old, k], edges[old, k]
                n, total = sums[rival, 0] - sums[start, 0], sums[rival, 1] - sums[start, 1]
                room = best[rival] - best[start] - (sums[rival, 2] - sums[start, 2] - total * total / n)
                reach = np.sqrt(max(room, 0.0) / n)
                first, last = max(low, total / n - reach), min(high, total / n + reach)
                if first < last:
                    if first > low:
                        kept += kept == 0 or owners[new, kept - 1] != rival
                        owners[new, kept - 1], edges[new, kept - 1] = rival, first
                    owners[new, kept], edges[new, kept] = start, last
                    kept += 1
                if first >= last or last < high:
                    kept += kept == 0 or owners[new, kept - 1] != rival
                    owners[new, kept - 1], edges[new, kept - 1] = rival, high
                low = high
            count, old = kept, new
        for k in range(count):
            start = owners[old, k]
            n, total = sums[now, 0] - sums[start, 0], sums[now, 1] - sums[start, 1]
            value = best[start] + sums[now, 2] - sums[start, 2] - total * total / n + penalty
            if value < best[now]:
                best[now], before[now] = value, start


@kernel()
def one_more_break(
    sums: Floats, kind: int, extra: Floats, shortest: int, previous: Floats, best: Floats, before: Ints
) -> None:
    """From the best costs with some number of segments, those with one more."""
    for now in range(shortest, len(best)):
        for start in range(now - shortest + 1):
            if previous[start] < np.inf:
                value = previous[start] + cost(sums, kind, extra, start, now)
                if value < best[now]:
                    best[now], before[now] = value, start
