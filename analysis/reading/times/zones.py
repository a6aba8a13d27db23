"""Offsets, zones and clock changes."""

import datetime
import re
import zoneinfo
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Ints, Mask
from ...core.errors import ReadError
from ...core.frequency import HOUR
from ..ledger import Ledger

# One zone for each of the most used rules of daylight saving.
_COMMON_ZONES = (
    "Europe/Berlin Europe/London Europe/Helsinki America/New_York America/Chicago America/Denver America/Los_Angeles "
    "America/Halifax America/Anchorage Australia/Sydney Australia/Adelaide Pacific/Auckland America/Santiago "
    "America/Sao_Paulo America/Mexico_City Asia/Jerusalem Europe/Moscow Africa/Cairo"
)


@dataclass(frozen=True, eq=False)
class Zoned:
    index: pd.DatetimeIndex
    is_guess: bool = False


def place_in_zone(wall: Ints, offsets: Floats | None, wanted: str | None, lines: Ints, ledger: Ledger) -> Zoned:
    """The instants that wall-clock times stand for, in the order of the file."""
    zone = None if wanted is None or wanted.lower() == "none" else _zone_named(wanted)
    if offsets is not None:
        if np.isnan(offsets).any():
            ledger.doubts.append("Some times have an offset and some do not; those took the offset of the row before.")
            offsets = pd.Series(offsets).ffill().bfill().to_numpy()
        instants = _index(wall - offsets.astype(np.int64)).tz_localize("UTC")
        return Zoned(instants.tz_convert(zone or _zone_with_offsets(instants, offsets, ledger)))
    naive = _index(wall)
    if zone is not None:
        local = _localized(naive, zone)
        if local.hasnans:
            row = int(local.isna().argmax())
            raise ReadError(
                f"The time {naive[row]} ({ledger.line_word} {lines[row]}) does not exist in {wanted}: the clocks "
                "went forward. The times are probably in another zone, such as UTC."
            )
        return Zoned(local)
    guess = _zone_with_clock_changes(wall) if wanted is None else None
    if guess is None:
        return Zoned(naive)
    ledger.remarks.append(
        f"The times skip or repeat an hour when the clocks change, as they do in {guess}. "
        "They were read as local time, and every reading is kept."
    )
    return Zoned(_localized(naive, guess), is_guess=True)


def _index(microseconds: Ints) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(microseconds.view("datetime64[us]"))


def _zone_named(name: str) -> datetime.tzinfo:
    if match := re.fullmatch(r"(?:UTC)?([+-])([01]?\d):?([0-5]\d)?", name, re.IGNORECASE):
        offset = datetime.timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return datetime.timezone(offset if match[1] == "+" else -offset)
    try:
        return zoneinfo.ZoneInfo(name.upper() if name.lower() == "utc" else name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise ReadError(f"“{name}” is not a time zone. Use a name such as Europe/Berlin, UTC or +01:00.") from None


def _zone_with_offsets(instants: pd.DatetimeIndex, offsets: Floats, ledger: Ledger) -> datetime.tzinfo:
    """A fixed offset, or else a zone that has the same offset at every instant."""
    changes = np.flatnonzero(np.diff(offsets))
    if not len(changes):
        return datetime.timezone(datetime.timedelta(microseconds=int(offsets[0])))
    probes = np.concatenate((changes[:50], changes[:50] + 1))

    def agrees(name: str, rows: Ints | slice) -> bool:
        chosen = instants[rows]
        return bool((chosen.tz_convert(name).tz_localize(None).asi8 - chosen.asi8 == offsets[rows]).all())

    for names in (_COMMON_ZONES.split(), None):
        for name in names or sorted(zone for zone in zoneinfo.available_timezones() if "/" in zone):
            if agrees(name, probes) and agrees(name, slice(None)):
                return zoneinfo.ZoneInfo(name)
    ledger.remarks.append("The offsets vary as in no known time zone, so times are shown in UTC.")
    return datetime.UTC


def _localized(naive: pd.DatetimeIndex, zone: datetime.tzinfo | str) -> pd.DatetimeIndex:
    """In a repeated hour, readings are in summer time until the clock steps back."""
    unsure = np.flatnonzero(naive.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna())
    if naive[0] > naive[-1]:
        unsure = unsure[::-1]
    summer = np.ones(len(naive), bool)
    nights = (naive.asi8[unsure] + 2 * HOUR) // (24 * HOUR)
    for night in np.unique(nights):
        rows = unsure[nights == night]
        steps = np.diff(naive.asi8[rows], prepend=-(2**62))
        # Sorting by the clock interleaves the two hours; then the first of each pair is the earlier.
        summer[rows] = np.cumsum(steps < 0) == 0 if (steps < 0).sum() == 1 else ~naive[rows].duplicated()
    return naive.tz_localize(zone, ambiguous=summer, nonexistent="NaT")


def _zone_with_clock_changes(wall: Ints) -> str | None:
    """A zone whose clock changes explain the places where the times jump by an hour."""
    ordered = wall if wall[0] <= wall[-1] else wall[::-1]
    steps = np.diff(ordered)
    step = np.median(steps) if len(steps) else 0
    if not 0 < step <= HOUR:
        return None
    skips = _index((ordered[:-1][np.abs(steps - step - HOUR) < step / 2] + int(step))[:5000])
    repeats = _index(ordered[1:][(np.abs(steps - step + HOUR) < step / 2) | (steps == 0)][:5000])
    if not len(skips) + len(repeats):
        return None
    naive = _index(wall)
    for zone in _COMMON_ZONES.split():
        explained = _is_skipped(skips, zone).any() or repeats.tz_localize(zone, "NaT", "shift_forward").hasnans
        if explained and not _is_skipped(naive, zone).any():
            local = np.sort(_localized(naive, zone).asi8)
            if np.count_nonzero(np.abs(np.diff(local) - step) > step / 2) < np.count_nonzero(
                np.abs(steps - step) > step / 2
            ):
                return zone
    return None


def _is_skipped(naive: pd.DatetimeIndex, zone: str) -> Mask:
    return np.asarray(naive.tz_localize(zone, ambiguous=np.ones(len(naive), bool), nonexistent="NaT").isna())
