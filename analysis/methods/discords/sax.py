"""SAX words, and the HOT-SAX search that they guide (Keogh, Lin and Fu 2005)."""

from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from ...core.arrays import Floats, Ints, Mask
from ...core.hooks import Progress
from ...core.lazy import lazy_import
from .stretches import TIE, Stretches

if TYPE_CHECKING:
    from . import _kernels
else:
    _kernels = lazy_import("._kernels", __package__)

_BATCH = 2000


def breakpoints(alphabet: int) -> Floats:
    """They cut the normal distribution into equally likely letters."""
    return np.array([NormalDist().inv_cdf(k / alphabet) for k in range(1, alphabet)])


def piecewise_means(stretches: Stretches, starts: Ints, size: int) -> Floats:
    """The PAA of the z-normalised stretches. A point on the border of two pieces is shared between them."""
    totals, m = np.concatenate(([0], np.cumsum(stretches.values))), stretches.m
    sums = np.diff(np.interp(starts[:, None] + np.linspace(0, m, size + 1), np.arange(len(totals)), totals))
    spreads = np.sqrt(np.where(stretches.usable, stretches.squares, m) / m)
    return np.asarray((sums * size / m - stretches.means[starts, None]) / spreads[starts, None])


def letters(stretches: Stretches, starts: Ints, size: int, alphabet: int) -> Ints:
    return np.searchsorted(breakpoints(alphabet), piecewise_means(stretches, starts, size))


def hot_sax(
    stretches: Stretches,
    candidates: Mask,
    count: int,
    word_size: int,
    alphabet: int,
    past_only: bool,
    progress: Progress,
) -> tuple[list[int], int]:
    """The starts of the top discords, and how many distances were asked for."""
    m, inner = stretches.m, np.random.default_rng(0).permutation(np.flatnonzero(stretches.usable))
    words = letters(stretches, inner, word_size, alphabet) @ alphabet ** np.arange(word_size)
    _, word, sizes = np.unique(words, return_inverse=True, return_counts=True)
    kin, kin_spans = inner[np.argsort(word, kind="stable")], np.zeros((len(candidates), 2), np.int64)
    kin_spans[inner] = np.column_stack([np.cumsum(sizes) - sizes, np.cumsum(sizes)])[word]
    # Rare words first: they soon set a high bar, under which most other stretches fall at once.
    outer = inner[np.argsort(sizes[word], kind="stable")]
    outer = outer[candidates[outer]]
    bounds, exact = np.full(len(candidates), 1e300), np.zeros(len(candidates), np.int64)
    found, calls = list[int](), 0
    while len(found) < count and len(outer):
        winner, best = -1, 0.0
        for start in range(0, len(outer), _BATCH):
            arrays = (outer[start : start + _BATCH], inner, kin, kin_spans, bounds, exact)
            winner, best, used = _kernels.hot_sax_pass(
                stretches.values, stretches.centres, stretches.scales, m, past_only, *arrays, best, winner, TIE
            )
            calls += used
            progress((len(found) + start / len(outer)) / count)
        if winner < 0:
            break
        found.append(int(winner))
        outer = outer[np.abs(outer - winner) >= m]
    return found, calls
