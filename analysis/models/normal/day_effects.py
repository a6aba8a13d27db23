"""The effect of each kind of special day on a number that each day has, such as its mean.

A kind's effect is what its role does in general, plus its own departure from that, which is shrunk towards zero. So a
holiday seen once is expected to be like the other holidays, and one that is alike every year gets its own size. Each
has two columns: a constant, and the step from that weekday to the day of rest. The second makes a holiday a Sunday,
and leaves a Sunday as it is.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.frequency import DAY, YEAR
from ...core.spread import INVISIBLE, ROUNDING_OF_SQUARES, as_unit
from ...regressors.special_days import DayKind, Role
from .regression import Wander, regress

# Prior standard deviations, in those of an ordinary day's noise.
_ANY_SIZE = 300.0
_LEAST_OWN = 0.3
# Holidays differ by at least this share of their general effect, however alike the few seen so far were.
_LEAST_OWN_SHARE = 0.12
_BESIDE_SHARE = 0.2
_HARMONICS = 8


@dataclass(frozen=True, eq=False)
class DayEffects:
    """Arrays have a value for each day."""

    holidays: Floats
    recurring: Floats
    yearly: Floats
    surprise: Floats
    doubt: Floats
    sizes: list[tuple[float, float]]
    """For each kind, its mean effect and the standard error of that."""


def fit_day_effects(
    values: Floats, kinds: Sequence[DayKind], to_rest: Floats, *, yearly: bool = False, shifts: Sequence[int] = ()
) -> DayEffects:
    """`to_rest` is each day's step to the day of rest in the weekly season."""
    n = len(values)
    rest_step = to_rest / as_unit(np.abs(to_rest).max())
    shapes = [np.ones(n), rest_step] if rest_step.any() else [np.ones(n)]
    member = np.zeros((n, len(kinds)), bool)
    for place, kind in enumerate(kinds):
        member[kind.days, place] = True
    roles = [role for role in Role if role != Role.RECURRING and any(kind.role == role for kind in kinds)]
    of_role = np.array([[kind.role == role for role in roles] for kind in kinds], bool).reshape(len(kinds), len(roles))
    groups = np.hstack([member, member @ of_role])
    waves = _yearly_waves(n) if yearly else np.empty((n, 0))
    columns = np.hstack([*(groups * shape[:, None] for shape in shapes), waves])
    special = np.arange(columns.shape[1]) < columns.shape[1] - waves.shape[1]
    ordinary = np.where(member.any(axis=1), np.nan, values)
    wander = Wander.of(ordinary if np.isfinite(ordinary).sum() >= 10 else values)
    is_recurring = np.array([kind.role == Role.RECURRING for kind in kinds], bool)

    def prior(own: Floats) -> Floats:
        spreads = np.concatenate((own, np.full(len(roles), _ANY_SIZE * wander.noise)))
        # A smooth year is likelier than a rough one.
        of_waves = 2 * as_unit(np.nanstd(values)) / np.tile(np.arange(1, waves.shape[1] // 2 + 1), 2)
        return np.asarray(np.concatenate((np.tile(spreads, len(shapes)), of_waves)) ** 2)

    # First only what the roles do in general, so that each kind's own departure from that can be seen.
    free = np.where(is_recurring, _ANY_SIZE, ROUNDING_OF_SQUARES) * wander.noise
    used = prior(free) > (INVISIBLE * wander.noise) ** 2
    general = regress(
        values, columns[:, used], prior(free)[used], wander, shifts=shifts, varying=special[used], rounds=3
    )
    effect = columns[:, used & special] @ general.coefficients[special[used]]
    own = _own_spreads(kinds, values - general.level - general.effect, effect, wander.noise)
    own = np.hypot(own, is_recurring * np.array([np.abs(effect[kind.days]).max() for kind in kinds]))
    fit = regress(values, columns, prior(own), wander, shifts=shifts, varying=special, rounds=3)

    by_kind = np.concatenate(
        (np.tile(np.append(is_recurring, np.zeros(len(roles), bool)), len(shapes)), np.zeros(waves.shape[1], bool))
    )
    season = waves @ fit.coefficients[~special]
    touched, on_holiday = member.any(axis=1), member[:, ~is_recurring].any(axis=1)
    expected = np.where(touched, fit.effect_by_others - season, 0)
    recurring = np.where(on_holiday, columns[:, by_kind] @ fit.coefficients[by_kind], expected)
    means = [columns[kind.days].mean(axis=0) * special for kind in kinds]
    sizes = [(float(mean @ fit.coefficients), float(np.sqrt(mean @ fit.covariance @ mean))) for mean in means]
    return DayEffects(expected - recurring, recurring, season, fit.surprise * touched, fit.doubt * touched, sizes)


def _yearly_waves(n: int) -> Floats:
    angles = 2 * np.pi * np.outer(np.arange(n), np.arange(1, _HARMONICS + 1)) * DAY / YEAR
    return np.hstack([np.cos(angles), np.sin(angles)])


def _own_spreads(kinds: Sequence[DayKind], residuals: Floats, general: Floats, noise: float) -> Floats:
    """The prior standard deviation of each kind's own effect: that usual for its role, or what its years agree on."""
    own = [residuals[kind.days][~np.isnan(residuals[kind.days])] for kind in kinds]
    medians = np.array([np.median(each) if len(each) else np.nan for each in own])
    counts = np.array([max(len(each), 1) for each in own])
    spreads = np.zeros(len(kinds))
    for role in {kind.role for kind in kinds}:
        members = np.array([kind.role == role for kind in kinds])
        seen = members & ~np.isnan(medians)
        # The upper quartile, because a few holidays differ much and a typo must not count as one of them.
        between = np.quantile(np.abs(medians[seen]), 0.75, method="lower") / 1.15 if seen.any() else 0.0
        variance = max(between**2 - float(np.mean(noise**2 / counts[members])), (_LEAST_OWN * noise) ** 2)
        days = np.concatenate([kind.days for kind in kinds if kind.role == role])
        spreads[members] = max(np.sqrt(variance), _LEAST_OWN_SHARE * float(np.median(np.abs(general[days]))))
    if holidays := [kind.days for kind in kinds if kind.role == Role.HOLIDAY]:
        # Until more years tell, any day beside a holiday may be half a day off, as Christmas Eve is.
        of_holiday = float(np.median(np.abs(general[np.concatenate(holidays)])))
        beside = np.array([kind.role != Role.HOLIDAY for kind in kinds])
        spreads = np.maximum(spreads, beside * _BESIDE_SHARE * of_holiday / counts)
    return np.asarray(np.hypot(spreads, [_agreed(each, noise) for each in own]))


def _agreed(residuals: Floats, noise: float) -> float:
    """How far a majority of at least two years departs the same way, beyond what noise would."""
    needed = max(2, len(residuals) // 2 + 1)
    if len(residuals) < needed:
        return 0.0
    ordered = np.sort(residuals)
    agreed = max(float(ordered[-needed]), -float(ordered[needed - 1]), 0.0)
    return agreed if agreed > 2 * noise / np.sqrt(len(residuals)) else 0.0
