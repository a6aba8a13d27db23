"""The kinds of day that a holiday calendar makes special: the holidays, the days around them, and bridge days."""

from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

import numpy as np

from ..core.arrays import Ints
from .clock import Days
from .holidays import holiday_days, weekend_of

_REACH = 2
_BESIDE = {-2: "Two days before", -1: "The day before", 1: "The day after", 2: "Two days after"}
# Working days between two holidays that are at most this far apart, as between Christmas and New Year.
_LONGEST_BETWEEN = 7


class Role(StrEnum):
    """Kinds of day with one role are shrunk towards what that role does in general."""

    HOLIDAY = "holiday"
    BEFORE = "before"
    AFTER = "after"
    NEAR = "near"
    BRIDGE = "bridge"
    RECURRING = "recurring"
    """Shares nothing with the others."""


@dataclass(frozen=True, eq=False)
class DayKind:
    name: str
    role: Role
    days: Ints
    """Positions in `Days.dates`."""


def holiday_kinds(code: str, days: Days) -> list[DayKind]:
    """A day belongs to one kind, and may be a bridge day besides: a lone working day between two free ones."""
    named = holiday_days(code, days, margin=_LONGEST_BETWEEN)
    weekend = weekend_of(code)

    def is_free(day: int) -> bool:
        return day in named or (days.weekday[0] + day) % 7 in weekend

    kinds = {day: (name, Role.HOLIDAY) for day, name in named.items()}

    def claim(distance: int) -> None:
        # The eve of one holiday counts before the morrow of another.
        for offset in (-distance, distance):
            role = Role.NEAR if distance > 1 else Role.BEFORE if offset < 0 else Role.AFTER
            for day, name in named.items():
                kinds.setdefault(day + offset, (f"{_BESIDE[offset]} {name}", role))

    claim(1)
    for one, other in pairwise(named):
        if other - one <= _LONGEST_BETWEEN:
            for day in range(one + 1, other):
                kinds.setdefault(day, (f"Between {named[one]} and {named[other]}", Role.NEAR))
    claim(_REACH)
    members: dict[tuple[str, Role], list[int]] = defaultdict(list)
    for day, kind in sorted(kinds.items()):
        if 0 <= day < len(days):
            members[kind].append(day)
    bridges = [
        day
        for day in sorted(kinds)
        if 0 <= day < len(days) and not is_free(day) and is_free(day - 1) and is_free(day + 1)
    ]
    found = [DayKind(name, role, np.array(own)) for (name, role), own in members.items()]
    return [*found, DayKind("Bridge day", Role.BRIDGE, np.array(bridges))] if bridges else found
