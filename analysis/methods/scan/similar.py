"""“It looked like this before”: the earlier stretches that are most like a finding and its surroundings."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, window_sums
from ...core.findings import Finding, Result
from ...core.spread import centre_and_scale, is_constant
from ..discords.stretches import highest_apart
from ..discords.stumpy_engine import mass
from .method import Overview

# A finding is compared with this much of what surrounds it on each side, as a share of its length and in points.
_CONTEXT, _LEAST_CONTEXT = 0.5, 4
_MOST_SEARCHED = 200_000
_LEAST_LIKENESS = 0.25


@dataclass(frozen=True)
class Lookalike:
    index: int
    """The point that corresponds to the finding's first."""
    likeness: float
    """1 for an exact copy, and 0 for a stretch that is no closer than a flat line."""
    values: Floats
    finding: Finding | None
    """What is listed there, if anything."""


def context_of(finding: Finding, n: int) -> slice:
    margin = max(_LEAST_CONTEXT, round(_CONTEXT * finding.length), 3 * _LEAST_CONTEXT if finding.kind.lasts else 0)
    return slice(max(0, finding.index - margin), min(n, finding.index + finding.length + margin))


def lookalikes(overview: Result[Overview], finding: Finding, count: int = 3) -> list[Lookalike]:
    """The most alike first, by MASS on the series without seasons and effects. Size counts, and the level does not.

    For stretches q and w less their means, |q - w|^2 = m (s_q - s_w)^2 + s_q s_w d^2, where s are their standard
    deviations and d is the z-normalised distance that MASS gives.
    """
    series, seen = overview.series, overview.details.candidates.seen
    around = context_of(finding, len(series))
    m, first = around.stop - around.start, max(0, around.start - _MOST_SEARCHED)
    if seen is None or around.start - first < m:
        return []
    adjusted = np.interp(np.arange(len(series)), seen.positions, seen.adjusted)
    centre, scale = centre_and_scale(adjusted)
    query, past = (adjusted[around] - centre) / scale, (adjusted[first : around.start] - centre) / scale
    if is_constant(query):
        return []
    spreads = np.sqrt(np.maximum(window_sums(past**2, m) / m - (window_sums(past, m) / m) ** 2, 0))
    squares = m * (query.std() - spreads) ** 2 + query.std() * spreads * mass(query, past) ** 2
    likeness = 1 - np.sqrt(squares / (m * query.var()))
    # A stretch that is mostly bridged gaps resembles nothing.
    likeness[window_sums(series.gaps[first : around.start], m) > m / 2] = np.nan
    found = []
    for start in highest_apart(np.where(likeness >= _LEAST_LIKENESS, likeness, np.nan), m, count):
        index = first + start + finding.index - around.start
        there = (each for each in overview.findings if index - each.length <= each.index <= index + finding.length)
        values = series.values[first + start : first + start + m]
        found.append(Lookalike(index, float(likeness[start]), values, next(there, None)))
    return found
