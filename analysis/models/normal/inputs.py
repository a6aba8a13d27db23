"""The effects of what comes with a column of its own: the analyst's events, drivers and moving feasts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, Ints, Mask, known_mean
from ...core.context import NO_CALENDAR
from ...core.frequency import HOUR
from ...core.lazy import lazy_import
from ...core.series import Series
from ...core.spread import as_unit
from ...core.timeline import Timeline
from ...regressors.clock import Cycle
from ...regressors.drivers import Driver
from ...regressors.events import event_points
from ...regressors.feasts import feast_columns
from .effects import Curve, Effect, Effects, Source, part_name
from .regression import Regression, Wander, regress

special = lazy_import("scipy.special")
scipy_signal = lazy_import("scipy.signal")

# Prior standard deviations, in those of the series: an effect can be anything, and a curve bends gently.
_ANY_SIZE, _FEAST, _BEND = 30.0, 5.0, 0.5
# During an event the season may swell or vanish altogether.
_SWELL = 0.5
# The chance that a feast without any effect is kept.
_FALSE_FEAST = 0.001
# Buildings and people answer to the last half day's weather as well as to this hour's.
_MEMORY = 12 * HOUR
_CURVE_POINTS = 60


@dataclass(frozen=True, eq=False)
class Input:
    name: str
    source: Source
    columns: Floats
    prior: Floats
    """The standard deviation of each coefficient, in those of the series."""
    active: Mask | None = None
    """For what is on or off."""
    driver: Driver | None = None


def inputs_of(series: Series) -> list[Input]:
    inputs = [
        Input(name, Source.EVENTS, points[:, None].astype(np.float64), np.array([_ANY_SIZE]), points)
        for name, points in event_points(series.context.events, series.timeline).items()
        if points.any()
    ]
    inputs += filter(None, (driver_input(name, column, series.timeline) for name, column in series.controls.items()))
    if series.context.holidays != NO_CALENDAR:
        for name, columns in feast_columns(series.timeline).items():
            if columns.any():
                prior = np.full(columns.shape[1], _FEAST)
                inputs.append(Input(name, Source.HOLIDAYS, columns, prior, columns.sum(axis=1) > 0))
    return inputs


def driver_input(name: str, column: Floats, timeline: Timeline) -> Input | None:
    if (driver := Driver.of(name, column)) is None:
        return None
    columns = driver.columns(driver.values)
    if driver.is_switch:
        return Input(name, Source.DRIVERS, columns, np.array([_ANY_SIZE]), columns[:, 0] != 0, driver)
    prior = np.append(_ANY_SIZE, np.full(columns.shape[1] - 1, _BEND))
    step = timeline.frequency.duration
    if step and step < _MEMORY / 2:
        kept = np.exp(-step / _MEMORY)
        recent = scipy_signal.lfilter([1 - kept], [1, -kept], columns, axis=0, zi=kept * columns[:1])[0]
        columns, prior = np.hstack([columns, recent]), np.tile(prior, 2)
    return Input(name, Source.DRIVERS, columns, prior, None, driver)


def fit_inputs(
    inputs: Sequence[Input], rest: Floats, season: Floats, cycle: Cycle | None, earlier: Effects, shifts: Sequence[int]
) -> Effects:
    """`rest` is the series less its season, which was fitted without the `earlier` effects of these inputs.

    A driver that follows the season, as temperature does, is judged only by its departures from it (Frisch and
    Waugh). The season in hand holds the rest of its effect, until it is fitted again.
    """
    if not inputs or np.isfinite(rest).sum() < 6:
        return Effects()
    target = rest - seasonal_share(sum(earlier.parts.values(), np.zeros(len(rest))), cycle)
    unit = as_unit(np.nanstd(target))
    designs = [_with_swell(each, season / unit) for each in inputs]
    while designs:
        columns = np.hstack([each.columns for each in designs])
        prior = (unit * np.concatenate([each.prior for each in designs])) ** 2
        owner = np.repeat(np.arange(len(designs)), [len(each.prior) for each in designs])
        varying = np.array([each.active is not None for each in designs])[owner]
        deseasoned = columns.copy()
        for column in np.flatnonzero(~varying | np.array([each.source == Source.HOLIDAYS for each in designs])[owner]):
            deseasoned[:, column] -= seasonal_share(columns[:, column], cycle)
        rough = regress(target, deseasoned, prior, Wander.of(target), shifts=shifts, rounds=1)
        wander = Wander.of(target - rough.effect)
        fit = regress(target, deseasoned, prior, wander, shifts=shifts, varying=varying)
        # The season, the wandering level and the effects have each used up some of the points.
        freedom = max((np.isfinite(target).sum() - (cycle.phases if cycle else 0) - len(prior)) / 2, 1)
        proven = [each for place, each in enumerate(designs) if _is_proven(each, fit, owner == place, freedom)]
        if len(proven) == len(designs):
            return _effects(designs, owner, fit)
        designs = proven
    return Effects()


def seasonal_share(column: Floats, cycle: Cycle | None) -> Floats | float:
    """The mean of each point's phase, less the overall mean."""
    if cycle is None:
        return 0.0
    return np.asarray(known_mean(cycle.table(column))[cycle.phase] - column.mean())


def _with_swell(each: Input, season: Floats) -> Input:
    if each.active is None or each.source == Source.HOLIDAYS or not season.any():
        return each
    return replace(
        each, columns=np.column_stack([each.columns, season * each.active]), prior=np.append(each.prior, _SWELL)
    )


def _is_proven(each: Input, fit: Regression, own: Mask, freedom: float) -> bool:
    """What the analyst gave needs no proof. A feast needs Wald's test, as an F-test."""
    if each.source != Source.HOLIDAYS:
        return True
    coefficients = fit.coefficients[own]
    wald = coefficients @ np.linalg.solve(fit.covariance[np.ix_(own, own)], coefficients)
    return bool(wald / len(coefficients) > special.fdtri(len(coefficients), freedom, 1 - _FALSE_FEAST))


def _effects(designs: Sequence[Input], owner: Ints, fit: Regression) -> Effects:
    parts: dict[str, Floats] = {}
    named, curves = [], []
    switched, guessed = np.zeros(len(fit.effect), bool), np.zeros(len(fit.effect))
    for place, each in enumerate(designs):
        own = owner == place
        coefficients, covariance = fit.coefficients[own], fit.covariance[np.ix_(own, own)]
        part = each.columns @ coefficients
        name = part_name(each.name) if each.driver else each.source.value
        parts[name] = parts.get(name, 0) + part
        if each.active is not None:
            switched |= each.active
            points = _most_moved(part) if each.source == Source.HOLIDAYS else np.flatnonzero(each.active)
            mean = each.columns[points].mean(axis=0)
            size, error = float(mean @ coefficients), float(np.sqrt(mean @ covariance @ mean))
            named.append(Effect(each.name, each.source, points, size, error))
        elif each.driver:
            curves.append(_curve(each.driver, coefficients, covariance))
        if each.driver:
            guessed += each.driver.unknown * (np.ptp(part) ** 2 if each.driver.is_switch else part.var())
    doubt = np.where(switched, fit.doubt, 0) + guessed
    # The analyst's word is taken: an event has its own effect, also if it happened only once.
    departure = np.nan_to_num(fit.departure) - np.where(switched, fit.effect - fit.effect_by_others, 0)
    return Effects(parts, departure * doubt / (doubt + fit.noise**2), doubt, tuple(named), tuple(curves))


def _most_moved(part: Floats) -> Ints:
    """A feast is told by the points that it moves most, since its windows move others the opposite way."""
    largest = part[np.abs(part).argmax()]
    return np.flatnonzero(part * np.sign(largest) >= abs(largest) / 2)


def _curve(driver: Driver, coefficients: Floats, covariance: Floats) -> Curve:
    """For a value that has held for a while, so that the present and the recent one are alike."""
    at = np.linspace(driver.values.min(), driver.values.max(), _CURVE_POINTS)
    columns = driver.columns(at)
    columns = np.tile(columns, len(coefficients) // columns.shape[1])
    errors = np.sqrt(np.einsum("ij,jk,ik->i", columns, covariance, columns))
    return Curve(driver.name, at, columns @ coefficients, errors)
