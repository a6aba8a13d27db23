"""The hourly profile of special days: like a day of rest, and then whatever else the other such days showed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.spread import as_unit, known_spread
from ...regressors.special_days import DayKind, Role
from .day_effects import fit_day_effects
from .effects import Z_95

_LEAST_DAYS = 14


@dataclass(frozen=True, eq=False)
class DayProfiles:
    """Tables of days by times of day, around each day's mean."""

    holidays: Floats
    recurring: Floats
    surprise: Floats
    doubt: Floats


def fit_day_profiles(within: Floats, rest_shape: Floats, restfulness: Floats, kinds: Sequence[DayKind]) -> DayProfiles:
    """The arguments are those of a `DayView`."""
    holidays, recurring, surprise, doubt = np.zeros((4, *within.shape))
    if np.isfinite(restfulness).sum() >= _LEAST_DAYS:
        fit = fit_day_effects(restfulness, kinds, np.zeros(len(within)))
        holidays, recurring, surprise = (
            each[:, None] * rest_shape for each in (fit.holidays, fit.recurring, fit.surprise)
        )
        doubt = fit.doubt[:, None] * rest_shape**2
    left = within - holidays - recurring - surprise
    special = np.zeros(len(within), bool)
    for kind in kinds:
        special[kind.days] = True
    usual = known_spread(left[~special])
    for role in Role:
        members = [kind.days for kind in kinds if kind.role == role]
        if not members:
            continue
        days = np.unique(np.concatenate(members))
        for groups in ([days], members) if role != Role.RECURRING else (members,):
            shared = _from_the_others(left, groups)
            left -= shared
            (recurring if role == Role.RECURRING else holidays)[:] += shared
        doubt[days] += max(_upper_spread(left[days]) ** 2 - max(_upper_spread(left[~special]), usual) ** 2, 0)
    return DayProfiles(holidays, recurring, surprise, doubt)


def _from_the_others(table: Floats, groups: Sequence[Ints]) -> Floats:
    """Each day's row predicted by the mean of its group's other rows, shrunk by the share that predicts best."""
    guess = np.zeros(table.shape)
    for days in groups:
        rows = table[days]
        known = ~np.isnan(rows)
        guess[days] = (np.nansum(rows, axis=0) - np.nan_to_num(rows)) / np.maximum(known.sum(axis=0) - known, 1)
    share = np.nansum(guess * table) / as_unit(np.sum(guess**2 * np.isfinite(table)))
    return guess * float(np.clip(share, 0, 1))


def _upper_spread(table: Floats) -> float:
    """From the 95% quantile, since a holiday differs in a few of its hours."""
    known = np.abs(table[~np.isnan(table)])
    return float(np.quantile(known, 0.95)) / Z_95 if len(known) else 0.0
