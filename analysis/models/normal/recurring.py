"""Days that stand out by a rule of the month or the year, without being in any holiday calendar.

A rule is accepted when three quarters of its days, and at least two, stand out the same way, and when ordinary days do
that too rarely for any of the rules to fit by chance. The strongest rule goes first, and its effect is taken out
before the next is judged. The days beside an accepted yearly rule are few, so they need less proof.
"""

from collections.abc import Sequence

import numpy as np

from ...core.arrays import Floats, Ints, known_median
from ...core.lazy import lazy_import
from ...regressors.clock import Days
from ...regressors.rules import Rule, monthly_rules, yearly_rules
from ...regressors.special_days import DayKind, Role

special = lazy_import("scipy.special")

# The chance that a series without any such days gets a rule of each sort.
_FALSE_ALARM = 0.02
_AGREEING = 0.75
# In standard deviations of a day: less is not worth a name, and a yearly rule rests on few days.
_LEAST_MONTHLY, _LEAST_YEARLY = 0.5, 2.5
_FEWEST_MONTHS = 4
# Two or three days agree only if the weakest is at least this share of the strongest.
_ALIKE = 0.5
_MOST_RULES = 60
_MOST_DAYS = 12 * 366


def recurring_kinds(departures: Floats, days: Days) -> list[DayKind]:
    """`departures` are those of each day from its surroundings, in standard deviations."""
    scores = np.where(np.arange(len(days)) >= len(days) - _MOST_DAYS, departures, np.nan)
    first, last = days.dates[0], days.dates[-1]
    accepted: list[Rule] = []
    if len(days) >= 28 * _FEWEST_MONTHS:
        accepted += _accepted(monthly_rules(first, last), scores, first, _LEAST_MONTHLY, _FEWEST_MONTHS, grows=False)
    if len(days) > 366 and np.count_nonzero(np.abs(scores) > _LEAST_YEARLY) > 1:
        accepted += _accepted(yearly_rules(first, last), scores, first, _LEAST_YEARLY, 2, grows=True)
    return [DayKind(rule.name, Role.RECURRING, _positions(rule, first, len(days))) for rule in accepted]


def _positions(rule: Rule, first: np.datetime64, count: int) -> Ints:
    positions = (rule.dates - first).astype(np.int64)
    return np.unique(positions[(positions >= 0) & (positions < count)])


def _accepted(
    rules: list[Rule], scores: Floats, first: np.datetime64, least: float, fewest: int, *, grows: bool
) -> list[Rule]:
    """Takes each accepted rule's effect out of `scores`."""
    accepted: list[Rule] = []
    places = _places(rules, first, len(scores))
    while len(accepted) < _MOST_RULES:
        best = _best(places, scores, least, fewest)
        if best is None:
            break
        waiting = [rules[best]]
        while waiting and len(accepted) < _MOST_RULES:
            rule = waiting.pop()
            own = _positions(rule, first, len(scores))
            accepted.append(rule)
            scores[own] -= np.nanmedian(scores[own])
            if grows:
                beside = [rule.moved(days) for days in (-1, 1, -2, 2)]
                waiting = [each for each in [*waiting, *beside] if each.name not in {done.name for done in accepted}]
                # Only the best of them stays on top, and the others wait to be judged again.
                best = _best(_places(waiting, first, len(scores)), scores, least, fewest) if waiting else None
                waiting = [] if best is None else [*waiting[:best], *waiting[best + 1 :], waiting[best]]
    return accepted


def _places(rules: Sequence[Rule], first: np.datetime64, count: int) -> Ints:
    """A row of positions for each rule, padded with -1."""
    places = np.full((len(rules), max(len(rule.anchors) for rule in rules)), -1)
    for row, rule in zip(places, rules, strict=True):
        row[: len(rule.anchors)] = (rule.dates - first).astype(np.int64)
    places[(places < 0) | (places >= count)] = -1
    return places


def _best(places: Ints, scores: Floats, least: float, fewest: int) -> int | None:
    """The row that explains most, among those that pass the test."""
    table = np.append(scores, np.nan)[places]
    counts = np.count_nonzero(~np.isnan(table), axis=1)
    typical = np.nan_to_num(known_median(table, axis=1))
    needed = np.maximum(np.ceil(_AGREEING * counts).astype(np.int64), 2)
    ordered = np.sort(-np.sign(typical)[:, None] * table, axis=1)
    weakest = -np.take_along_axis(ordered, np.minimum(needed, places.shape[1])[:, None] - 1, axis=1)[:, 0]
    alike = (counts > 3) | (weakest >= _ALIKE * -ordered[:, 0])
    candidates = np.flatnonzero((counts >= fewest) & (weakest >= least) & alike)
    gains = np.nansum(np.abs(table) - np.abs(table - typical[:, None]), axis=1)
    for row in candidates[np.argsort(-gains[candidates], kind="stable")].tolist():
        share = _share_beyond(np.sign(typical[row]) * scores, weakest[row], places[row][places[row] >= 0])
        chance = special.bdtrc(needed[row] - 1, counts[row], share)
        if 2 * len(places) * chance < _FALSE_ALARM:
            return int(row)
    return None


def _share_beyond(scores: Floats, height: float, own: Ints) -> float:
    """Of the other days. Those near a yearly rule's days are left out, since they may be a part of the same feast."""
    reach = 7 if len(own) < len(scores) / 300 + 1 else 0
    others = scores.copy()
    others[np.clip(own[:, None] + np.arange(-reach, reach + 1), 0, len(scores) - 1)] = np.nan
    return (np.count_nonzero(others >= height) + 1) / (np.count_nonzero(~np.isnan(others)) + 1)
