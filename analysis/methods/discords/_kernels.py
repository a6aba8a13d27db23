"""The inner loops of the discord searches.

Two stretches' similarity is `covariance * scale[i] * scale[j] - offset[i] - offset[j] - pull * (mean[i] - mean[j])**2`,
which is minus half their squared distance, normalised or not. A huge offset rules a stretch out.
"""

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.compiling import kernel

NOWHERE = -1e300


@kernel(fast=True)
def window_moments(values: Floats, m: int, means: Floats, squares: Floats) -> None:
    """Each window is summed afresh, so that a spike leaves no rounding behind it."""
    for i in range(len(means)):
        window, total, spread = values[i : i + m], 0.0, 0.0
        for k in range(m):
            total += window[k]
        mean = total / m
        for k in range(m):
            spread += (window[k] - mean) ** 2
        means[i], squares[i] = mean, spread


@kernel(fast=True)
def scan_tile(
    values: Floats, terms: Floats, pull: float, m: int, rows: Ints, lags: Ints, best: Floats, covariances: Floats
) -> None:
    """The best similarity to a later (`best[0]`) and an earlier (`best[1]`) stretch, over a tile of rows and lags.

    One row of centred covariances is updated in place, as SCAMP does, and the inner loop vectorises.
    """
    mean, scale, offset, df, dg = terms[0], terms[1], terms[2], terms[3], terms[4]
    count, first = len(mean), rows[0]
    for k in range(min(lags[1], count - first) - lags[0]):
        j, total = first + lags[0] + k, 0.0
        here, there = values[first : first + m], values[j : j + m]
        for t in range(m):
            total += (here[t] - mean[first]) * (there[t] - mean[j])
        covariances[k] = total - df[first] * dg[j] - df[j] * dg[first]
    for i in range(first, min(rows[1], count - lags[0])):
        j, stop = i + lags[0], min(i + lags[1], count)
        fs = df[j:stop]
        gs = dg[j:stop]
        scales = scale[j:stop]
        offsets = offset[j:stop]
        means = mean[j:stop]
        earlier = best[1, j:stop]
        f, g, own_scale, own_offset, own_mean, top = df[i], dg[i], scale[i], offset[i], mean[i], NOWHERE
        if pull == 0:
            for k in range(stop - j):
                covariance = covariances[k] + f * gs[k] + g * fs[k]
                covariances[k] = covariance
                similarity = covariance * own_scale * scales[k] - own_offset - offsets[k]
                earlier[k] = np.maximum(earlier[k], similarity)
                top = np.maximum(top, similarity)
        else:
            for k in range(stop - j):
                covariance = covariances[k] + f * gs[k] + g * fs[k]
                covariances[k] = covariance
                similarity = covariance - own_offset - offsets[k] - pull * (own_mean - means[k]) ** 2
                earlier[k] = np.maximum(earlier[k], similarity)
                top = np.maximum(top, similarity)
        best[0, i] = np.maximum(best[0, i], top)


@kernel(fast=True)
def squared_distance(values: Floats, centres: Floats, scales: Floats, m: int, i: int, j: int, limit: float) -> float:
    """Gives up, with some value above `limit`, once that is passed."""
    total = 0.0
    for start in range(0, m, 16):
        here, there = values[i + start : i + min(m, start + 16)], values[j + start : j + min(m, start + 16)]
        for t in range(len(here)):
            total += ((here[t] - centres[i]) * scales[i] - (there[t] - centres[j]) * scales[j]) ** 2
        if total > limit:
            break
    return total


@kernel()
def hot_sax_pass(
    values: Floats,
    centres: Floats,
    scales: Floats,
    m: int,
    past_only: bool,
    outer: Ints,
    inner: Ints,
    kin: Ints,
    kin_spans: Ints,
    bounds: Floats,
    exact: Ints,
    best: float,
    winner: int,
    tie: float,
) -> tuple[int, float, int]:
    """The best discord among `outer` and the `winner` so far at `best`, its squared distance, and the distance calls.

    `bounds` holds the least squared distance seen for each stretch, and `exact` marks where that is final.
    Distances that differ by less than the share `tie` count as equal.
    """
    calls = 0
    for i in outer:
        start, own = kin_spans[i, 0], kin_spans[i, 1] - kin_spans[i, 0]
        for step in range(0 if exact[i] else own + len(inner)):
            if bounds[i] < best * (1 - tie):
                break
            # Stretches with the same word first, since a near neighbour is likeliest among them.
            j = kin[start + step] if step < own else inner[step - own]
            if (i - j if past_only else abs(i - j)) >= m:
                calls += 1
                distance = squared_distance(values, centres, scales, m, i, j, bounds[i])
                if distance < bounds[i]:
                    bounds[i] = distance
                    if not past_only and distance < bounds[j]:
                        bounds[j] = distance
        if best * (1 - tie) <= bounds[i] < 1e299:
            exact[i] = 1
            if bounds[i] > best * (1 + tie) or winner < 0 or i < winner:
                winner, best = i, bounds[i]
    return winner, best, calls


@kernel(fast=True)
def kth_rows(
    values: Floats, terms: Floats, pull: float, m: int, rank: int, past_only: bool, rows: Ints, best: Floats
) -> None:
    """For each row, the similarity of its `rank`-th neighbour, no two neighbours overlapping."""
    mean, scale, offset, df, dg = terms[0], terms[1], terms[2], terms[3], terms[4]
    count = len(mean)
    covariances, previous, row = np.zeros(count), np.zeros(count), np.zeros(count)
    for i in range(rows[0], rows[1]):
        covariances, previous = previous, covariances
        fresh = count if i == rows[0] else 1
        for j in range(fresh):
            covariances[j] = 0.0
            for t in range(m):
                covariances[j] += (values[i + t] - mean[i]) * (values[j + t] - mean[j])
        for j in range(fresh, count):
            covariances[j] = previous[j - 1] + df[i] * dg[j] + df[j] * dg[i]
        for j in range(count):
            row[j] = covariances[j] * scale[i] * scale[j] - offset[i] - offset[j] - pull * (mean[i] - mean[j]) ** 2
        row[max(0, i - m + 1) : count if past_only else i + m] = NOWHERE
        for _ in range(rank):
            nearest = int(np.argmax(row))
            best[i] = row[nearest]
            row[max(0, nearest - m + 1) : nearest + m] = NOWHERE
