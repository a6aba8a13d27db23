"""The options that say what the analyst knows about a series: its calendar, its events and its possible values."""

import math
from dataclasses import dataclass
from typing import Any

from ..core.context import NO_CALENDAR, Context, KnownEvent
from ..core.errors import SettingError
from ..core.settings import Domain, Number, Settings, Switch, setting
from ..core.wording import quoted
from ..regressors.holidays import calendar_code

_MOST_EVENTS = 20_000


@dataclass(frozen=True)
class CalendarCode(Domain):
    def convert(self, value: Any) -> str:
        return NO_CALENDAR if str(value).strip().lower() == NO_CALENDAR else calendar_code(str(value))

    def __str__(self) -> str:
        return "a country's or region's code, or none"


@dataclass(frozen=True)
class Limit(Domain):
    """A number, or the word none."""

    def convert(self, value: Any) -> float | str:
        return "none" if str(value).strip().lower() == "none" else Number(-1e300, 1e300).convert(value)

    def __str__(self) -> str:
        return "a number, or none"


@dataclass(frozen=True)
class EventList(Domain):
    """The events themselves and never a file's name, so that a recipe is complete and opens no file."""

    def convert(self, value: Any) -> tuple[KnownEvent, ...]:
        if isinstance(value, str | bytes) or len(value) > _MOST_EVENTS:
            raise ValueError(value)
        return tuple(map(self._event, value))

    @staticmethod
    def _event(parts: Any) -> KnownEvent:
        if isinstance(parts, str):
            raise ValueError(parts)
        name, start, end = (
            "" if part is None else str(part).strip() for part in (parts if len(parts) != 2 else (*parts, None))
        )
        if not name or not start:
            raise SettingError(f"An event needs a name and a start, and {quoted(name or start or end)} lacks one.")
        return KnownEvent(name, start, end or start)

    def __str__(self) -> str:
        return f"a list of up to {_MOST_EVENTS:,} events, each a name, a start and, if it lasts, an end"


@dataclass(frozen=True, kw_only=True)
class ContextOptions(Settings):
    """None everywhere means: detect it."""

    holidays: str | None = setting(
        None, CalendarCode(), "Holidays", "The holiday calendar: a country or region such as DE or US-NY, or none."
    )
    events: tuple[KnownEvent, ...] | None = setting(
        None,
        EventList(),
        "Events",
        "Your own events, such as promotions: a table of name, start and, if it lasts, end. One name is one effect.",
    )
    whole: bool | None = setting(None, Switch(), "Whole numbers", "Whether only whole numbers are possible.")
    floor: float | str | None = setting(None, Limit(), "Lowest possible", "The lowest possible value, or none.")
    ceiling: float | str | None = setting(None, Limit(), "Highest possible", "The highest possible value, or none.")
    rising: bool | None = setting(None, Switch(), "Running total", "Whether the series can never fall.")
    closed: bool | None = setting(
        None, Switch(), "Closed days and nights", "Whether zeros that come by a timetable mean that it is closed."
    )
    intermittent: bool | None = setting(
        None, Switch(), "Intermittent demand", "Whether it is mostly zero, so that a lone demand is no spike."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        self.context()

    def context(self) -> Context:
        floor = -math.inf if isinstance(self.floor, str) else self.floor
        ceiling = math.inf if isinstance(self.ceiling, str) else self.ceiling
        if floor is not None and ceiling is not None and floor >= ceiling:
            raise SettingError(f"The floor ({floor:g}) must lie below the ceiling ({ceiling:g}). Change one of them.")
        return Context(
            holidays=self.holidays,
            events=self.events or (),
            whole=self.whole,
            floor=floor,
            ceiling=ceiling,
            rising=self.rising,
            closed=self.closed,
            intermittent=self.intermittent,
        )
