"""Time stamps written as text: a date, a time of day and an offset."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Floats, Ints
from ...core.frequency import DAY, HOUR, MINUTE, SECOND
from ...core.wording import quoted
from ..formats.cells import Column, distinct, matches
from ..ledger import Ledger
from ..patterns import CLOCK
from .dates import NO_DATE, Span, parse_dates

_STAMP = (
    r"(?i)^(?P<date>.*?)(?:(?:^|[t, _]+(?:at |- )?)(?P<clock>[0-9]{1,2}[:h][0-9]{2}(?::[0-9]{2})?)"
    r"(?:[.,](?P<fraction>[0-9]{1,6})[0-9]*)?(?P<rest>.*))?$"
)
_REST = re.compile(
    r"(?i) ?(?:(?P<half>[ap])\.?m\.?)? ?(?P<name>[a-z]{1,4})? ?(?:(?P<sign>[-+−])(?P<h>\d\d?):?(?P<m>\d\d)?)?"
    r"(?: ?\[[\w/+-]+\]| [a-z]{3,4}| ?\(.*\)| [-–] .*)?"
)
_ABBREVIATIONS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2}
_ABBREVIATIONS |= {"eet": 2, "eest": 3, "msk": 3, "jst": 9, "aest": 10, "aedt": 11, "est": -5, "edt": -4}
_ABBREVIATIONS |= {"cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
# Other spellings, rewritten to a date, a space and a time with colons.
_RESPELLINGS = (
    (r"^([0-9]{8})[Tt _]?([0-9]{2})([0-9]{2})([0-9]{2})(Z?|[-+][0-9:]+)$", r"\1 \2:\3:\4\5"),
    (r"^([0-9]{8})[Tt _:]?([0-9]{2})([0-9]{2})(Z?)$", r"\1 \2:\3\4"),
    (r"^([0-9]{8}|[0-9]{4}-[0-9]{2}-[0-9]{2})[Tt _]?([0-9]{2})(Z?)$", r"\1 \2:00\3"),
    (r"^(\pL{3} \pL{3} +[0-9]{1,2}) ([0-9:]{8}(?: [-+A-Z0-9]+)?) ([0-9]{4})$", r"\1 \3 \2"),
    (r"^([-/.0-9]{8,10}) ([0-9]{1,2}) ?([AaPp][Mm])$", r"\1 \2:00 \3"),
    (r"^([-/.0-9]{8,10}) ([0-9]{1,2})\.([0-9]{2})$", r"\1 \2:\3"),
    (r"^([-/.0-9]{8,10}) [-–] [-/.0-9]{8,10}$", r"\1"),
)


@dataclass(frozen=True, eq=False)
class Stamps:
    wall: Ints
    """Microseconds since 1970 on the clock as written, or NO_DATE."""
    offsets: Floats | None = None
    """Microseconds ahead of UTC, and NaN where a stamp gives none."""
    spans: Ints | None = None
    order: str | None = None


def parse_stamps(column: Column, order: str | None, ledger: Ledger) -> Stamps:
    try:
        return Stamps(np.array(pc.cast(column, pa.timestamp("us")).cast(pa.int64()).to_numpy()))
    except pa.ArrowInvalid:
        pass  # Not plain ISO throughout, so each cell is taken apart below.
    for pattern, replacement in _RESPELLINGS:
        if pc.any(pc.match_substring_regex(column[:200], pattern)).as_py():
            column = pc.replace_substring_regex(column, pattern, replacement)
    parts = pc.extract_regex(column, _STAMP)
    # Dates, times of day and offsets each repeat a lot, so only the different ones are parsed.
    dates, which_date = distinct(parts.field("date"))
    clocks, which_clock = distinct(parts.field("clock"))
    rests, which_rest = distinct(parts.field("rest"))
    halves, offsets = np.array([_parse_rest(rest) for rest in rests]).T
    half, offset = halves[which_rest], offsets[which_rest]
    clock = np.array([_parse_clock(clock) for clock in clocks])[which_clock]
    clock = np.where((half == 0) | (clock >= 13 * HOUR), clock, clock % (12 * HOUR) + (half - 1) * 12 * HOUR)
    clock += pc.cast(pc.utf8_rpad(parts.field("fraction"), 6, "0"), pa.int64()).to_numpy()
    if matches(column, CLOCK).mean() > 0.5:
        ledger.remarks.append(f"Times such as {quoted(column[0].as_py())} have no date; they start on 1970-01-01.")
        return Stamps(_times_of_day(np.where(matches(column, CLOCK), clock, np.nan)))
    parsed = parse_dates(dates, order, ledger, with_clock=len(clocks) > 2)
    days = parsed.days[which_date]
    valid = (days != NO_DATE) & ~np.isnan(clock) & ~np.isnan(half)
    wall = np.full(len(column), NO_DATE)
    wall[valid] = days[valid] * DAY + clock[valid].astype(np.int64)
    return Stamps(wall, None if np.isnan(offset[valid]).all() else offset, parsed.spans[which_date], parsed.order)


def coarser_than_the_rest(stamps: Stamps) -> np.ndarray:
    """Rows such as annual totals in a column whose finest dates are months."""
    valid = stamps.wall != NO_DATE
    if stamps.spans is None or not valid.any():
        return np.zeros(len(valid), bool)
    counts = np.bincount(stamps.spans[valid], minlength=len(Span))
    # A single finer date is a stray, such as the day of release.
    finest = int(np.argmax(counts >= max(min(2, counts.max()), counts.max() / 20)))
    return np.asarray(valid & (stamps.spans != finest) & ((stamps.spans > finest) | (counts[stamps.spans] < 2)))


def _parse_clock(text: str) -> float:
    hour, minute, second = [*map(int, re.findall(r"\d+", text)), 0, 0, 0][:3]
    time = hour * HOUR + minute * MINUTE + second * SECOND
    return time if minute < 60 and second <= 60 and time <= DAY else np.nan


def _parse_rest(text: str) -> tuple[float, float]:
    """0 for a 24-hour clock, 1 for AM, 2 for PM or NaN for nonsense; and the offset."""
    match = _REST.fullmatch(text)
    if not match:
        return np.nan, np.nan
    half = " ap".index((match["half"] or " ").lower())
    if match["sign"]:
        offset = (int(match["h"]) * HOUR + int(match["m"] or 0) * MINUTE) * (1 if match["sign"] == "+" else -1)
        return (half, offset) if abs(offset) < DAY else (np.nan, np.nan)
    return half, _ABBREVIATIONS.get((match["name"] or "").lower(), np.nan) * HOUR


def _times_of_day(clock: Floats) -> Ints:
    """A step back by most of a day is midnight passing."""
    valid = ~np.isnan(clock)
    wall = np.full(len(clock), NO_DATE)
    wall[valid] = np.unwrap(clock[valid], period=DAY).astype(np.int64)
    return wall
