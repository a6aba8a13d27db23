"""The regular series that every method takes."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from .arrays import Floats, Ints, Mask
from .context import Context
from .errors import SettingError, Shortcut, TooLongError, UnsuitableSeriesError
from .timeline import Timeline
from .wording import counted, listed


@dataclass(frozen=True, eq=False)
class SourceRows:
    """For each row that was read, its line in the file and the point it went into."""

    lines: Ints
    points: Ints


@dataclass(frozen=True, eq=False)
class Series:
    """Values on a regular grid, with NaN in the gaps. Get one from `read` or `to_series`."""

    values: Floats
    timeline: Timeline
    name: str = "value"
    periods: tuple[float, ...] = ()
    """Seasonal periods in points, shortest first."""
    notes: tuple[str, ...] = ()
    labels: Mask | None = None
    controls: Mapping[str, Floats] = field(default_factory=dict)
    source: SourceRows | None = None
    context: Context = field(default_factory=Context)
    """The calendar, events and limits that were given as options of reading."""

    def __post_init__(self) -> None:
        values = np.array(self.values, dtype=np.float64)
        values[np.isinf(values)] = np.nan
        # Cached fits share this array, so nothing may write to it.
        values.flags.writeable = False
        object.__setattr__(self, "values", values)
        if len(values) != len(self.timeline):
            raise ValueError(f"{len(values)} values do not fit {len(self.timeline)} times")
        if not all(2 <= period < np.inf for period in self.periods):
            raise SettingError("A seasonal period is a number of points, at least 2: 12 for months in a year.")
        periods = sorted({int(period) if float(period).is_integer() else float(period) for period in self.periods})
        object.__setattr__(self, "periods", tuple(periods))

    def __len__(self) -> int:
        return len(self.values)

    @property
    def time(self) -> pd.Index:
        return self.timeline.index

    @property
    def frequency(self) -> str:
        return str(self.timeline.frequency)

    @cached_property
    def gaps(self) -> Mask:
        return np.isnan(self.values)

    @property
    def observed(self) -> int:
        return len(self) - int(self.gaps.sum())

    def to_pandas(self) -> pd.Series:
        return pd.Series(self.values, index=self.time, name=self.name, copy=True)

    def with_periods(self, periods: tuple[float, ...]) -> "Series":
        return replace(self, periods=periods)

    @cached_property
    def _digest(self) -> str:
        facts = (
            self.name,
            self.periods,
            self.timeline.frequency,
            str(self.time.dtype),
            list(self.controls),
            self.context,
        )
        digest = hashlib.sha256(repr(facts).encode())
        times = self.time.asi8 if self.timeline.dated else self.time.to_numpy()
        for array in (self.values, times, *self.controls.values()):
            digest.update(np.ascontiguousarray(array).data)
        return digest.hexdigest()


def fingerprint(series: Series) -> str:
    """A cache key that changes with anything that a method can see."""
    return series._digest


def changed_points(series: Series, cleaned: Floats) -> Mask:
    """The points that have a value, and another one in `cleaned`."""
    return np.asarray((cleaned != series.values) & ~series.gaps)


def require_points(series: Series, least: int, purpose: str) -> None:
    if series.observed < least:
        raise UnsuitableSeriesError(
            f"The series has only {counted(series.observed, 'value')}, and {purpose} needs at least {least}. "
            "Use a longer stretch of data."
        )


def require_at_most(series: Series, most: int | None, purpose: str, shortcut: Shortcut | None = None) -> None:
    if most and len(series) > most:
        ways = ["Narrow the range", "choose a coarser frequency", *([f"use {shortcut.words}"] if shortcut else [])]
        message = f"The series has {len(series):,} points, and {purpose} would be too slow on more than {most:,}."
        raise TooLongError(f"{message} {listed(ways, joiner='or')}.", most=most, shortcut=shortcut)
