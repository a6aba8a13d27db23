"""`changepoints`: the breaks that a person would mark.

Spikes, bursts and the season are removed, and the rest is cut into level or sloping segments at one price a break:

    price = max(4 log(n) s^2 (1 + r) / (1 - r),  0.03 r n var(y))

Here s^2 and r are the variance and the lag-1 autocorrelation of what the segments leave. The first term is BIC with
the long-run variance. The second is for the eye: the less the remainder is plain noise, the less statistics can be
trusted, and the more a break has to be a visible share of the whole picture. What grows by a steady
percentage is searched on its logarithm.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...core.arrays import Floats, Ints, median_along_trend, wide_median
from ...core.findings import Result
from ...core.hooks import Progress
from ...core.series import Series
from ...core.settings import Number, setting
from ...core.spread import ROUNDING_OF_SQUARES, as_unit, centre_and_scale, is_straight, robust_spread
from ...prepare.settings import Preparation
from ...signal.calendar_periods import calendar_periods
from ...signal.decomposition.fourier import fourier_season
from ...signal.spectrum import clipped
from ..method import Method
from .describing import SEGMENTING, Segments, break_findings, fit_segments
from .search import Cost, binary_segmentation, evidence, nearly_optimal

_SHORTEST = 5
# A break costs this times log n, in long-run variances: its date, level and slope, and one for the search.
_PRICE = 4.0
_VISIBLE = 0.03
# A running median this many times shorter than the series removes what lasts half as long: a burst, and no regime.
_BURSTS = 40
# Below this autocorrelation, what segments leave over is plain noise.
_QUIET = 0.3
_LONG_PERIOD = 200
_MANYFOLD = 3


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
    logged: bool
    centre: float
    scale: float
    cost: Cost
    noise: float
    """The long-run variance of what the segments leave."""
    price: float


def _without_spikes(values: Floats) -> Floats:
    """A running median keeps steps and slopes; what lies far from it is a spike or a burst."""
    known = ~np.isnan(values)
    points = values[known]
    width = max(7, len(points) // _BURSTS)
    medians = median_along_trend(points, width, lag=width)
    steps = np.abs(np.diff(points, prepend=points[1]))
    usual = np.maximum(
        wide_median(steps, max(41, len(points) // _BURSTS)), max(np.median(steps), robust_spread(points - medians))
    )
    calm = values.copy()
    calm[known] = np.where(np.abs(points - medians) > 3.5 * usual, medians, points)
    return calm


def _left_over(values: Floats, known: Ints, breaks: list[int], slope_price: float) -> Floats:
    segments = Segments(values, fit_segments(values, known[breaks].tolist(), slope_price), {})
    return np.asarray((values - segments.fitted())[known])


def _noise_and_memory(values: Floats, known: Ints, breaks: list[int], slope_price: float) -> tuple[float, float]:
    """The long-run variance and the autocorrelation of what the segments leave."""
    rest, n = _left_over(values, known, breaks, slope_price), len(known)
    variance = float(rest @ rest) / max(1, n - 3 * len(breaks) - 2)
    # Fitting segments lowers the autocorrelation that is left, by about this much.
    memory = float(np.clip(_memory(rest) + 3 * (len(breaks) + 1) / n, 0, 1))
    bounded = min(memory, 0.9)
    noise = max(variance * (1 + bounded) / (1 - bounded), ROUNDING_OF_SQUARES**2)
    # An autocorrelation within two standard errors of zero may be none.
    return noise, memory if memory > 2 / np.sqrt(n) else 0.0


def _memory_of_steps(points: Floats) -> float:
    """The autocorrelation without any segments: for AR(1), steps over two points have 1 + r times the variance."""
    one, two = (float(np.mean(clipped(points[lag:] - points[:-lag]) ** 2)) for lag in (1, 2))
    memory = two / as_unit(one) - 1
    return min(memory, 1.0) if memory > 4 / np.sqrt(len(points)) else 0.0


def _grows_by_factors(values: Floats) -> bool:
    """Whether a positive series grows manyfold, and its logarithm is nearer to a straight line than it is itself."""
    times = np.flatnonzero(~np.isnan(values))
    known = values[times]
    if known.min() <= 0 or known.max() < _MANYFOLD * known.min():
        return False
    plain, logged = (1 - np.corrcoef(times, each)[0, 1] ** 2 for each in (known, np.log(known)))
    return bool(logged < plain / 2)


def _fit(series: Series, settings: Preparation, progress: Progress) -> _Fit | None:
    if is_straight(series.values):
        return None
    logged = _grows_by_factors(series.values)
    values = np.log(series.values) if logged else series.values
    centre, scale = centre_and_scale(values)
    values = (values - centre) / scale
    values = values - fourier_season(values, _seasons(values, series), rounds=2).at(len(values))
    known = np.flatnonzero(~series.gaps)
    # Bursts are a part of the picture, and a few huge spikes are not.
    visible = _VISIBLE * len(known) * float(np.clip(values[known], *np.quantile(values[known], [0.02, 0.98])).var())
    values = _without_spikes(values)
    cost = Cost.of("mean or trend", values, shortest=min(max(_SHORTEST, series.observed // 200), series.observed // 4))
    # The noise is measured around the segments, and they depend on the noise: start low, and let it settle.
    steps = np.diff(values[known])
    noise = max(robust_spread(steps) ** 2 / 2, 0.1 * float(steps.var()), ROUNDING_OF_SQUARES**2)
    price = max(_PRICE * float(np.log(len(cost))) * noise, visible * _memory_of_steps(values[known]))
    for done in range(6):
        breaks = nearly_optimal(replace(cost, slope_price=price / 3), price)
        before = price
        noise, memory = _noise_and_memory(values, known, breaks, price / 3)
        price = max(_PRICE * float(np.log(len(cost))) * noise, visible * memory)
        progress(done / 6)
        if price < 1.05 * before:
            break
    return _Fit(values, logged, centre, scale, cost, noise, price)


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


def _memory(rest: Floats) -> float:
    return float(rest[1:] @ rest[:-1]) / as_unit(rest @ rest)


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
    known, penalty = np.flatnonzero(~series.gaps), fit.price * settings.penalty
    cost = replace(fit.cost, slope_price=penalty / 3)
    breaks = nearly_optimal(cost, penalty)
    proofs = dict(zip(breaks, evidence(cost, breaks, fit.noise), strict=True))
    for at, proof in _spread_breaks(_left_over(fit.values, known, breaks, cost.slope_price), settings.penalty).items():
        if all(abs(at - other) > 20 for other in breaks):
            proofs[at] = proof
    ranges = {int(known[at]): (int(known[proofs[at][1]]), int(known[proofs[at][2]])) for at in sorted(proofs)}
    shown = fit.values * fit.scale + fit.centre
    shown = np.exp(shown) if fit.logged else shown
    slope_price = cost.slope_price * np.nanvar(shown) / as_unit(np.nanvar(fit.values))
    segments = Segments(shown, fit_segments(shown, list(ranges), slope_price), ranges)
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
