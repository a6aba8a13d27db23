"""The time of each point of a regular series, and how it is written."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .arrays import Ints
from .errors import SettingError
from .frequency import MINUTE, SECOND, Frequency


@dataclass(frozen=True, eq=False)
class Timeline:
    """An increasing index of time stamps or of plain numbers."""

    index: pd.Index
    frequency: Frequency
    zone_is_guess: bool = False
    """The zone only sorts out clock changes, so no offset is claimed in what is written."""

    @classmethod
    def counter(cls, n: int) -> "Timeline":
        return cls(pd.RangeIndex(n), Frequency("count"))

    @property
    def dated(self) -> bool:
        return isinstance(self.index, pd.DatetimeIndex)

    @property
    def zone(self) -> str | None:
        known = self.dated and self.index.tz is not None and not self.zone_is_guess
        return str(self.index.tz) if known else None

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, span: slice) -> "Timeline":
        return replace(self, index=self.index[span])

    def local(self, positions: Ints | slice = slice(None)) -> pd.Index:
        """Times as the clock on the wall shows them, for charts."""
        chosen = self.index[positions]
        return chosen.tz_localize(None) if self.dated else chosen

    def stamps(self, positions: Ints | slice = slice(None)) -> list[Any]:
        """ISO 8601 text, with the offset if there is one; plain numbers for a counter."""
        if not self.dated:
            return list(self.index[positions].tolist())
        local = self.local(positions).to_numpy("datetime64[us]")
        whole_seconds = not np.any(local.view(np.int64) % SECOND)
        text = np.datetime_as_string(local, unit="s" if whole_seconds else "us")
        if self.zone:
            text = np.char.add(text, self._offsets(positions))
        return list(text.tolist())

    def labels(self, positions: Ints | Sequence[int]) -> list[str]:
        """Times for people, no finer than the frequency."""
        positions = np.asarray(positions, np.int64)
        if not self.dated:
            return [f"{value:.12g}" for value in self.index[positions]]
        local, frequency = self.local(positions), self.frequency
        if frequency.unit == "month" and frequency.step == 3:
            return [f"{time.year} Q{time.quarter}" for time in local]
        if frequency.unit == "month":
            return list(local.strftime("%b %Y" if frequency.step % 12 else "%Y"))
        if frequency.unit != "clock":
            return list(local.strftime("%Y-%m-%d"))
        seconds = ":%S.%f" if frequency.step % SECOND else ":%S" if frequency.step % MINUTE else ""
        text = list(local.strftime("%Y-%m-%d %H:%M" + seconds))
        return [a + b for a, b in zip(text, self._offsets(positions), strict=True)] if self.zone else text

    def label(self, position: int) -> str:
        return self.labels(np.array([position]))[0]

    def when(self, position: int) -> str:
        """The label with its preposition: `in Mar 2020`, `on 2020-03-02`, `at 770`."""
        unit = self.frequency.unit
        word = "at" if not self.dated or unit == "clock" else "in" if unit == "month" else "on"
        return f"{word} {self.label(position)}"

    def bounds(self, text: str) -> tuple[Any, Any]:
        """The first and last instant that `text` names: `2020-03` stands for all of March."""
        try:
            if not self.dated:
                return float(text), float(text)
            written = text.strip().replace(" Q", "Q")
            first = last = pd.Period(written).start_time if "Q" in written.upper() else pd.Timestamp(written)
            if pd.isna(first):
                raise ValueError(text)
            if first.tz is not None:
                first = last = first.tz_convert(self.index.tz) if self.index.tz else first.tz_localize(None)
            else:
                period = pd.Period(written)
                first, last = period.start_time, period.end_time
        except ValueError:
            raise SettingError(f"“{text}” is not a time of this series. Write it like {self.label(0)}.") from None
        if first.tz is None and self.index.tz is not None:
            first = first.tz_localize(self.index.tz, ambiguous=True, nonexistent="shift_forward")
            last = last.tz_localize(self.index.tz, ambiguous=False, nonexistent="shift_forward")
        return first.as_unit("us"), last.as_unit("us")

    def locate(self, text: str, *, as_time: bool = False) -> int:
        """The first point at or after a time. A whole number is a 0-based index, unless it is a year of the series."""
        if text.strip().isdecimal() and not as_time:
            number = int(text)
            if not (self.dated and self.index[0].year <= number <= self.index[-1].year and number >= len(self)):
                if number < len(self):
                    return number
                if not self.dated and not self.index[0] <= number <= self.index[-1]:
                    raise SettingError(f"{text} lies beyond the series, which has {len(self):,} points.")
        first, last = self.bounds(text)
        if last < self.index[0] or first > self.index[-1]:
            raise SettingError(f"{text} lies outside the series, which runs from {self.label(0)} to {self.label(-1)}.")
        return int(self.index.searchsorted(first))

    def between(self, first: str, last: str) -> slice:
        """The points from one time to another, both included."""
        start = int(self.index.searchsorted(self.bounds(first)[0]))
        stop = int(self.index.searchsorted(self.bounds(last)[1], side="right"))
        if stop <= start:
            raise SettingError(f"No point lies there. The series runs from {self.label(0)} to {self.label(-1)}.")
        return slice(start, stop)

    def positions(self, keys: Sequence[str]) -> Ints:
        """The points that these keys name exactly. Keys of times outside the series are left out."""
        if not self.dated:
            return np.array([int(key) for key in keys if key.isdecimal() and int(key) < len(self)], dtype=np.int64)
        times = pd.to_datetime(list(keys), format="ISO8601", utc=True, errors="coerce")
        found = self.index.get_indexer(times.tz_convert(self.index.tz))
        return np.asarray(found[found >= 0], dtype=np.int64)

    def key(self, position: int) -> str:
        """Text that `locate` maps to this point, also when the series has grown."""
        if self.zone_is_guess:
            return str(self.index[position].isoformat())
        return str(self.stamps(np.array([position]))[0] if self.dated else position)

    def extended(self, count: int) -> "Timeline":
        """With `count` further points."""
        index, (unit, step) = self.index, (self.frequency.unit, self.frequency.step)
        if not self.dated:
            future = pd.Index(index[-1] + (index[-1] - index[-2]) * np.arange(1, count + 1))
        elif unit == "month":
            months = (
                pd.offsets.MonthEnd(int(step)) if index[-2:].is_month_end.all() else pd.DateOffset(months=int(step))
            )
            future = pd.DatetimeIndex([index[-1] + months * ahead for ahead in range(1, count + 1)])
        else:
            offset = pd.offsets.Day(int(step)) if unit == "day" else pd.Timedelta(microseconds=round(step))
            future = pd.date_range(index[-1], periods=count + 1, freq=offset if unit in ("day", "clock") else "B")[1:]
        return replace(self, index=index.append(future.as_unit("us") if self.dated else future))

    def _offsets(self, positions: Ints | slice) -> Any:
        chosen = self.index[positions]
        minutes = (chosen.tz_localize(None) - chosen.tz_convert(None)) // pd.Timedelta(minutes=1)
        distinct, which = np.unique(minutes, return_inverse=True)
        names = [f"{'-' if m < 0 else '+'}{abs(m) // 60:02d}:{abs(m) % 60:02d}" for m in distinct]
        return np.array(names, dtype=str)[which]
