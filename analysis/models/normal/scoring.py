"""From the fitted parts to `Normal`: each point's expected value, its spread and its score."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.arrays import Floats, Mask, bridge_gaps, moving_mean, runs
from ...core.lazy import lazy_import
from ...core.spread import ROUNDING_OF_SQUARES, above_zero, as_unit
from .country import Calendar
from .evidence import Evidence
from .model import LEVEL, Normal
from .pattern_changes import PatternChange
from .possible import Possible
from .remainder import Remainder
from .scales import Scale, plain_scale
from .search import Candidate
from .structure import Blueprint, Structure

special = lazy_import("scipy.special")

LOWEST_THRESHOLD = 0.64
"""As a share of the usual one. Weaker departures than this are not told apart into spikes, runs and shifts."""
# Under heavy tails the threshold rises until this share of the points is expected to pass it.
_TAIL_SHARE = 0.001
# Tails are judged by the ratio of these quantiles, which a few real outliers barely move.
_BODY, _SHOULDER = 0.6, 0.975
# A tail reaches at most this many times as far as the points within the threshold foretell.
_APART = 1.4
_FREEDOMS = np.array([3.0, 4, 5, 7, 10, 15, 30, 100])
_LEAST_FOR_TAILS = 200
# Special days are few, so fewer standard deviations of their effect give the same chance of a false alarm.
_SPECIAL_THRESHOLD = 4.0
_LEVEL_CYCLES, _LEAST_LEVEL_WIDTH = 4, 21


def straight_normal(blueprint: Blueprint) -> Normal:
    """A constant or a straight line is exactly what is expected of it."""
    series = blueprint.series
    n, scale = len(series), plain_scale(series.values)
    line = scale.forward(bridge_gaps(series.values))
    return Normal(
        blueprint=blueprint,
        scale=scale,
        parts={LEVEL: line},
        expected=line,
        spread=np.full(n, ROUNDING_OF_SQUARES),
        scores=np.zeros(n),
        threshold=1.0,
        possible=Possible.of(series),
        closed=np.zeros(n, bool),
        closed_by_date=np.zeros(n, bool),
    )


def assemble(
    blueprint: Blueprint,
    evidence: Evidence,
    scale: Scale,
    structure: Structure,
    remainder: Remainder,
    changes: Sequence[PatternChange],
    threshold: float,
) -> Normal:
    series, effects, closed, stuck = blueprint.series, structure.effects, evidence.closed, evidence.stuck
    values, seen = scale.forward(series.values), ~remainder.search.unknown
    doubt = np.broadcast_to(effects.doubt, values.shape)
    found = remainder.search.events() + remainder.search.candidates(threshold * LOWEST_THRESHOLD)
    expected, spread, errors = _by_the_search(values, structure, remainder, found, threshold)
    ordinary = seen & (doubt < errors**2)
    tails = _tail_factor(((values - expected) / errors)[ordinary], threshold)

    # The search saw each special day with its surprise taken out. Now that surprise is judged too.
    expected = expected - effects.surprise
    spread = np.where(ordinary, spread, np.minimum(spread, errors)) * tails
    spread = np.sqrt(spread**2 + doubt * min(1, _SPECIAL_THRESHOLD / threshold) ** 2)
    expected[closed], spread[closed] = scale.forward(np.zeros(1)), np.median(errors[seen]) * tails
    expected[stuck] = values[stuck]
    departures = np.nan_to_num(values - expected)
    scores = np.abs(departures) / spread
    for run in evidence.empty:
        span = slice(run.start, run.start + run.length)
        scores[span] = max(run.score, float(np.median(scores[span])))

    shifts = [_in_doubt(each, doubt[each.start - 1 : each.start + 1].max(), tails) for each in found if not each.length]
    return Normal(
        blueprint=blueprint,
        scale=scale,
        parts={LEVEL: _level(remainder, blueprint), **structure.seasons, **effects.parts},
        expected=expected,
        spread=_spread_for(scores, departures, spread),
        scores=scores,
        threshold=threshold,
        possible=Possible.of(series, scores > threshold, closed),
        closed=closed,
        closed_by_date=closed & ~evidence.timetabled,
        calendar=structure.calendar or Calendar(None),
        shifts=shifts + _shifts_at_stuck_stretches(values, stuck, errors),
        pattern_changes=changes,
        effects=effects,
        remainder=remainder,
    )


def _by_the_search(
    values: Floats, structure: Structure, remainder: Remainder, found: Sequence[Candidate], threshold: float
) -> tuple[Floats, Floats, Floats]:
    """Each point's expected value and spread as a member of the spikes and runs `found`, and its error on its own."""
    unseen = remainder.search.unknown
    sizes, errors = remainder.search.single_points()
    repaired = remainder.repaired + structure.total
    expected = np.where(unseen | remainder.spikes, repaired, repaired - sizes)
    # A point that no spike or run accounts for is the echo of a neighbour's, however large.
    scores = np.where(unseen, 0, np.minimum(np.abs(sizes) / errors, 0.99 * threshold * LOWEST_THRESHOLD))
    for each in found:
        span = slice(each.start, each.start + each.length)
        if each.length > 1 and not remainder.spikes[each.start]:
            expected[span] = np.where(unseen[span], expected[span], values[span] - each.size)
        scores[span] = np.where(unseen[span], 0, each.score)
    return expected, _spread_for(scores, np.nan_to_num(values - expected), errors), errors


def _spread_for(scores: Floats, departures: Floats, otherwise: Floats) -> Floats:
    """The spread under which each departure has its score. A point of a run has the score of the whole run."""
    return np.where((scores > 0) & (departures != 0), np.abs(departures) / above_zero(scores), otherwise)


def _in_doubt(shift: Candidate, doubt: float, tails: float) -> Candidate:
    """A shift at the edge of a holiday or an event may be that effect's error."""
    error = abs(shift.size) / above_zero(shift.score)
    return replace(shift, score=float(abs(shift.size) / above_zero(np.sqrt(error**2 + doubt)) / tails))


def _tail_factor(deviates: Floats, threshold: float) -> float:
    """What spreads are widened by, from 1 up, if the deviates have the heavy tails of a Student's t."""
    if len(deviates) < _LEAST_FOR_TAILS:
        return 1.0
    sizes = np.abs(deviates[:: len(deviates) // 50_000 + 1])
    # Outliers that stand apart from all the rest are no tail, even if they are several in a hundred.
    foretold = max(threshold, _reach(sizes[sizes <= max(threshold, np.median(sizes))]))
    return float(np.clip(_reach(sizes), threshold, _APART * foretold)) / threshold


def _reach(sizes: Floats) -> float:
    """The size that `_TAIL_SHARE` passes, under the Student's t with the same quantiles at `_BODY` and `_SHOULDER`."""
    body, shoulder = np.quantile(sizes, [_BODY, _SHOULDER])

    def quantile(share: float) -> Floats:
        return np.asarray(special.stdtrit(_FREEDOMS, (1 + share) / 2))

    # The ratio falls with the degrees of freedom, so both are reversed for interpolation.
    ratios, reaches = quantile(_SHOULDER) / quantile(_BODY), quantile(1 - _TAIL_SHARE) / quantile(_SHOULDER)
    return float(shoulder * np.interp(shoulder / as_unit(body), ratios[::-1], reaches[::-1]))


def _level(remainder: Remainder, blueprint: Blueprint) -> Floats:
    """The shifts, the trend, and a moving mean of the rest over a few cycles."""
    steps = remainder.search.levels() + remainder.drift
    longest = max((season.period for season in blueprint.short_seasons), default=1)
    width = min(max(round(_LEVEL_CYCLES * longest), _LEAST_LEVEL_WIDTH), max(3, len(steps) // 8))
    return steps + moving_mean(moving_mean(remainder.repaired - steps, width // 2 + 1), width // 2 + 1)


def _shifts_at_stuck_stretches(values: Floats, stuck: Mask, errors: Floats) -> list[Candidate]:
    """Where a long stretch of one value gives way to activity at another level, or the reverse."""
    shifts = []
    for start, stop in zip(*runs(stuck), strict=True):
        for edge, sign, beside in ((start, -1, values[max(0, start - 9) : start]), (stop, 1, values[stop : stop + 9])):
            if stop - start >= len(values) / 10 and np.isfinite(beside).sum() > 3:
                size = sign * float(np.nanmedian(beside) - values[start])
                shifts.append(Candidate(int(edge), 0, abs(size) / max(np.nanstd(beside), errors[edge]), size))
    return shifts
