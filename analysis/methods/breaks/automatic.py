"""`changepoints`: the breaks that a person would mark.

Spikes and the season are removed, and the rest is cut into level or sloping segments. A break has to pass two
tests: statistics, which allows for autocorrelation, and the eye, for which it must be either a clear jump or a
large part of the picture.
"""

from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.findings import Result
from ...core.hooks import Progress
from ...core.series import Series
from ...core.settings import Number, setting
from ...core.spread import ROUNDING_OF_SQUARES, as_unit, centre_and_scale, is_straight, robust_spread
from ...prepare.settings import Preparation
from ...signal.calendar_periods import calendar_periods
from ...signal.decomposition.fourier import fourier_season
from ..method import Method
from .describing import SEGMENTING, Segments, break_findings, fit_segments
from .search import Cost, binary_segmentation, evidence, nearly_optimal

_SHORTEST = 5
# A break costs this times log n, in long-run variances: its date, level and slope, and one for the search.
_PRICE = 4.0
# A break is plain to see if it explains this share of the series' variance, or jumps by this many usual moves.
_VISIBLE, _JUMP = 0.02, 3.0
# Below this autocorrelation, what segments leave over is plain noise.
_QUIET = 0.3
_LONG_PERIOD = 200


@dataclass(frozen=True, kw_only=True)
class ChangepointSettings(Preparation):
    penalty: float = setting(
        1.0,
        Number(0.1, 10, 0.05),
        "Penalty",
        "The price of a break, as a multiple of the default. Higher finds fewer.",
        refits=False,
    )


@dataclass(frozen=True, eq=False)
class _Fit:
    values: Floats
    """Standardised, without spikes and season."""
    centre: float
    scale: float
    cost: Cost
    noise: float
    """The long-run variance of what the segments leave."""


def _without_spikes(values: Floats) -> Floats:
    """A running median keeps steps and slopes; what lies far from it is a spike or a short run of them."""
    known = ~np.isnan(values)
    points = values[known]
    medians = pd.Series(np.pad(points, 3, mode="reflect")).rolling(7, center=True).median().to_numpy()[3:-3]
    steps = pd.Series(np.abs(np.diff(points, prepend=points[1])))
    usual = np.maximum(steps.rolling(41, center=True, min_periods=1).median().to_numpy(), steps.median())
    calm = values.copy()
    calm[known] = np.where(np.abs(points - medians) > 3.5 * usual, medians, points)
    return calm


def _left_over(values: Floats, known: np.ndarray, breaks: list[int], price: float) -> Floats:
    return np.asarray(
        (values - Segments(values, fit_segments(values, known[breaks].tolist(), price), {}).fitted())[known]
    )


def _long_run_variance(values: Floats, known: np.ndarray, breaks: list[int], price: float) -> float:
    rest = _left_over(values, known, breaks, price)
    variance = float(rest @ rest) / max(1, len(rest) - 3 * len(breaks) - 2)
    # Fitting segments lowers the autocorrelation that is left, by about this much.
    memory = _memory(rest) + 3 * (len(breaks) + 1) / len(rest)
    memory = float(np.clip(memory, 0, 0.9))
    return max(variance * (1 + memory) / (1 - memory), ROUNDING_OF_SQUARES**2)


def _penalty(fit: _Fit) -> float:
    return float(_PRICE * np.log(len(fit.cost)) * fit.noise)


def _fit(series: Series, settings: Preparation, progress: Progress) -> _Fit | None:
    if is_straight(series.values):
        return None
    centre, scale = centre_and_scale(series.values)
    values = (series.values - centre) / scale
    values = _without_spikes(values - fourier_season(values, _seasons(values, series), rounds=2).at(len(values)))
    known = np.flatnonzero(~series.gaps)
    cost = Cost.of("mean or trend", values, shortest=min(_SHORTEST, series.observed // 4))
    # The noise is measured around the segments, and they depend on the noise: start low, and let it settle.
    steps = np.diff(values[known])
    fit = _Fit(
        values,
        centre,
        scale,
        cost,
        max(robust_spread(steps) ** 2 / 2, 0.1 * float(steps.var()), ROUNDING_OF_SQUARES**2),
    )
    for done in range(6):
        penalty = _penalty(fit)
        breaks = nearly_optimal(replace(cost, slope_price=penalty / 3), penalty)
        before, fit = fit, replace(fit, noise=_long_run_variance(values, known, breaks, penalty / 3))
        progress(done / 6)
        if fit.noise < 1.05 * before.noise:
            break
    return fit


def _seasons(values: Floats, series: Series) -> list[float]:
    """Long, evenly spaced steps look like a season. They are steps if the calendar does not explain their spacing."""
    calendar, kept = calendar_periods(series.timeline).values(), list[float]()
    for period in series.periods:
        if period >= _LONG_PERIOD and period not in calendar:
            rest = values - fourier_season(values, kept, rounds=1).at(len(values))
            noise = np.nanvar(np.diff(rest)) / 2
            cost = Cost.of("mean", rest, shortest=int(period / 8))
            edges = [0, *nearly_optimal(cost, _PRICE * np.log(len(cost)) * noise), len(cost)]
            as_steps = sum(cost.whole(*pair) for pair in pairwise(edges)) / len(cost)
            if len(edges) < 3.5 * len(values) / period and as_steps < 1.1 * noise:
                break
        kept.append(period)
    return kept


def _is_clear(points: Floats, start: int, at: int, stop: int) -> bool:
    """Whether the series jumps here by more than it usually moves, or two long, quiet segments meet."""
    sides = [points[max(start, at - 300) : at][::-1], points[at : min(stop, at + 300)]]
    lines = [np.polyfit(np.arange(len(side)) + 0.5, side, min(1, len(side) - 1)) for side in sides]
    rest = np.concatenate(
        [side - np.polyval(line, np.arange(len(side)) + 0.5) for side, line in zip(sides, lines, strict=True)]
    )
    moves = np.concatenate([np.diff(side[:30]) for side in sides])
    jump = min(abs(lines[0][-1] - lines[1][-1]), abs(np.median(sides[0][:3]) - np.median(sides[1][:3])))
    return bool(jump > _JUMP * np.sqrt(np.mean(moves**2)) or (min(map(len, sides)) >= 30 and _memory(rest) < _QUIET))


def _memory(rest: Floats) -> float:
    return float(rest[1:] @ rest[:-1]) / as_unit(rest @ rest)


def _plain_to_see(cost: Cost, points: Floats, breaks: list[int], visible: float) -> list[int]:
    """Drops the slightest break that is neither clear nor `visible`, and moves its neighbours, until none is left."""
    edges = [0, *breaks, len(cost)]

    @cache
    def worth(start: int, at: int, stop: int) -> float:
        gain = cost.whole(start, stop) - cost.whole(start, at) - cost.whole(at, stop)
        return np.inf if gain >= visible or _is_clear(points, start, at, stop) else gain

    while len(edges) > 2:
        worths = list(map(worth, edges, edges[1:], edges[2:]))
        slightest = int(np.argmin(worths)) + 1
        if worths[slightest - 1] == np.inf:
            break
        del edges[slightest]
        for k in {slightest - 1, slightest} - {0, len(edges) - 1}:
            edges[k] = edges[k - 1] + cost.shortest + int(cost.gains(edges[k - 1], edges[k + 1]).argmax())
    return edges[1:-1]


def _spread_breaks(rest: Floats, multiple: float) -> dict[int, tuple[float, int, int]]:
    """Where quiet noise at least doubles or halves, with the evidence for it."""
    if _memory(rest) >= _QUIET or np.mean(np.diff(rest) == 0) > 0.3 or rest.std() < ROUNDING_OF_SQUARES:
        return {}
    cost = Cost.of("variance", rest / rest.std(), shortest=20, least_variance=0.001)
    breaks = binary_segmentation(cost, multiple * 2 * _PRICE * np.log(len(rest)), 20)
    spreads = [robust_spread(part) for part in np.split(rest, breaks)]
    pairs = zip(breaks, evidence(cost, breaks), pairwise(spreads), strict=True)
    return {at: proof for at, proof, pair in pairs if max(pair) > 2 * min(pair)}


def _decide(
    series: Series, fit: _Fit | None, settings: ChangepointSettings, progress: Progress
) -> Result[Segments | None]:
    if fit is None:
        return Result(series=series, findings=())
    known, penalty = np.flatnonzero(~series.gaps), _penalty(fit) * settings.penalty
    points, cost = fit.values[known], replace(fit.cost, slope_price=penalty / 3)
    breaks = _plain_to_see(
        cost, points, nearly_optimal(cost, penalty), settings.penalty * _VISIBLE * float(points.var()) * len(points)
    )
    proofs = dict(zip(breaks, evidence(cost, breaks, fit.noise), strict=True))
    for at, proof in _spread_breaks(_left_over(fit.values, known, breaks, cost.slope_price), settings.penalty).items():
        if all(abs(at - other) > 20 for other in breaks):
            proofs[at] = proof
    ranges = {int(known[at]): (int(known[proofs[at][1]]), int(known[proofs[at][2]])) for at in sorted(proofs)}
    shown = fit.values * fit.scale + fit.centre
    segments = Segments(shown, fit_segments(shown, list(ranges), cost.slope_price * fit.scale**2), ranges)
    findings = break_findings(series, segments, [float(np.sqrt(proofs[at][0])) for at in sorted(proofs)])
    notes = ("The season and spikes were taken out before the search.",) if series.periods else ()
    return Result(series=series, findings=findings, notes=notes, details=segments)


METHOD = Method(
    name="changepoints",
    title="Automatic",
    heading="Breaks",
    family=SEGMENTING,
    summary="The breaks in level, slope or spread that a person would mark, unmoved by spikes and seasons.",
    settings=ChangepointSettings,
    fit=_fit,
    decide=_decide,
    least_points=10,
    costly_decision=True,
)
