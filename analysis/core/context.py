"""What the analyst knows about a series that its values cannot say."""

from dataclasses import dataclass
from typing import NamedTuple

NO_CALENDAR = "none"


class KnownEvent(NamedTuple):
    """Events with one name share an effect. Times are text, so that `2024-03` can stand for all of March."""

    name: str
    start: str
    end: str
    """The last time that it covers."""


@dataclass(frozen=True, kw_only=True)
class Context:
    """None everywhere means: detect it."""

    holidays: str | None = None
    """A country or region such as DE or US-NY, or `NO_CALENDAR`."""
    events: tuple[KnownEvent, ...] = ()
    whole: bool | None = None
    floor: float | None = None
    ceiling: float | None = None
    """An infinite floor or ceiling says that there is none."""
    rising: bool | None = None
    closed: bool | None = None
    intermittent: bool | None = None
