"""The spacing of a regular series, in words and in numbers."""

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

from .errors import SettingError
from .wording import number

# All in microseconds, the resolution of every time stamp.
SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
WEEK = 7 * DAY
YEAR = 365.25 * DAY

Unit: TypeAlias = Literal["count", "clock", "day", "weekday", "trading day", "month"]


@dataclass(frozen=True)
class Frequency:
    """`step` of `unit` between two points. The unit `clock` is a microsecond; `count` is a plain number."""

    unit: Unit
    step: float = 1

    @property
    def duration(self) -> float | None:
        """The mean time between points in microseconds, or None for a plain counter."""
        lengths = {"clock": 1, "day": DAY, "weekday": WEEK / 5, "trading day": YEAR / 252, "month": YEAR / 12}
        return self.step * lengths[self.unit] if self.unit in lengths else None

    def __str__(self) -> str:
        if self in _NAMES:
            return _NAMES[self]
        if self.unit == "count":
            return f"every {number(self.step)}"
        for word, single in _UNITS.items():
            if single.unit == self.unit and (self.step % single.step == 0 or word == "millisecond"):
                return f"every {number(self.step / single.step)} {word}s"
        return f"every {number(self.step)} {self.unit}s"


NAMED = {
    "every second": Frequency("clock", SECOND),
    "every minute": Frequency("clock", MINUTE),
    "half-hourly": Frequency("clock", 30 * MINUTE),
    "hourly": Frequency("clock", HOUR),
    "daily": Frequency("day"),
    "business day": Frequency("weekday"),
    "trading day": Frequency("trading day"),
    "weekly": Frequency("day", 7),
    "monthly": Frequency("month"),
    "quarterly": Frequency("month", 3),
    "half-yearly": Frequency("month", 6),
    "annual": Frequency("month", 12),
    "counter": Frequency("count"),
}
_NAMES = {frequency: name for name, frequency in NAMED.items()}

# Largest first within a unit, so that 120 minutes read as 2 hours.
_UNITS = {
    "year": Frequency("month", 12),
    "month": Frequency("month"),
    "week": Frequency("day", 7),
    "day": Frequency("day"),
    "hour": Frequency("clock", HOUR),
    "minute": Frequency("clock", MINUTE),
    "second": Frequency("clock", SECOND),
    "millisecond": Frequency("clock", 1000),
}
_SHORT = {"y": "year", "w": "week", "d": "day", "h": "hour", "min": "minute", "s": "second", "ms": "millisecond"}


def parse_frequency(text: str) -> Frequency:
    """Read a name (`daily`), a spacing (`15 minutes`, `every 2 weeks`, `5min`) or a counter's step (`10`)."""
    words = text.strip().lower()
    if words in NAMED or words == "yearly":
        return NAMED.get(words, NAMED["annual"])
    match = re.fullmatch(r"(?:every\s*)?(\d+(?:\.\d+)?)?\s*([a-z]*)", words.replace(",", ""))
    if match and (count := float(match[1] or 1)) > 0:
        if match[1] and not match[2]:
            return Frequency("count", count)
        single = _UNITS.get(_SHORT.get(match[2], match[2].removesuffix("s")))
        if single and (step := round(count * single.step, 6)).is_integer():
            return Frequency(single.unit, step)
    raise SettingError(f"“{text}” is not a frequency. Use a name such as daily or monthly, or a step: 15 minutes.")
