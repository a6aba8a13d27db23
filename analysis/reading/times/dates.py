"""Calendar dates written as text. The order of day and month is decided on the whole column."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise

import numpy as np

from ...core.arrays import Ints
from ...core.errors import ReadError
from ...core.wording import quoted
from ..ledger import Ledger
from ..vocabulary import MONTHS, fold

NO_DATE = np.iinfo(np.int64).min
_EPOCH = datetime.date(1970, 1, 1).toordinal()
# Two-digit years are placed so that the last of them is no later than this.
_LATEST_SHORT_YEAR = 2045


class Span(IntEnum):
    """How long a stretch a date names."""

    DAY = 0
    MONTH = 1
    QUARTER = 2
    HALF = 3
    YEAR = 4


@dataclass(frozen=True)
class _Written:
    """A date's numbers before the order and the century are settled."""

    readings: dict[str, tuple[int, int, int]]
    """Year, month and day for each order that the text allows; under `""` when it allows only one."""
    span: Span = Span.DAY
    short_year: bool = False


@dataclass(frozen=True, eq=False)
class Dates:
    days: Ints
    """Days since 1970, or NO_DATE."""
    spans: Ints
    order: str | None
    """The order used, where it mattered."""


_FILLERS = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:de|of|r|г)\b\.?|[,']")
_PERIODS = {"m": (1, Span.MONTH), "q": (3, Span.QUARTER), "t": (3, Span.QUARTER), "k": (3, Span.QUARTER)}
_PERIODS |= {"mm": (1, Span.MONTH), "h": (6, Span.HALF), "s": (6, Span.HALF)}


def parse_dates(texts: Sequence[str], order: str | None, ledger: Ledger, *, with_clock: bool) -> Dates:
    """Each of the different dates of a column, in the order of their first appearance."""
    # KW is a German week, but a Dutch quarter.
    if not any(re.search(r"(?i)kw ?(0?[5-9]|[1-5]\d)", text) for text in texts[:500]):
        texts = [text.replace("KW0", "Q") for text in texts]
    written = [_understand(text) for text in texts]
    spans = np.array([each.span if each else Span.DAY for each in written], dtype=np.int64)
    orders = [o for o in ("day-first", "month-first", "year-first") if any(w and o in w.readings for w in written)]
    candidates = {each: _days(written, each) for each in orders or [""]}
    if orders and order not in orders:
        order = _choose_order(texts, candidates, ledger, with_clock)
    days = candidates[order if order in candidates else ""]
    short = next((i for i, each in enumerate(written) if each and each.short_year and days[i] != NO_DATE), None)
    if short is not None:
        ledger.remarks.append(f"The years have two digits; {quoted(texts[short])} was read as {_show(days[short])}.")
    _refuse_missing_years(texts, written)
    return Dates(days, spans, order if orders else None)


def _understand(text: str) -> _Written | None:
    cleaned = _FILLERS.sub(" ", fold(re.sub("[年月日년월일]", " ", text)))
    tokens = re.findall(r"[0-9]+|[^\W\d_]+", cleaned)
    if len(tokens) > 3 and not tokens[0].isdecimal():
        tokens = tokens[1:]  # a weekday
    digits, words = [t for t in tokens if t.isdecimal()], [t for t in tokens if not t.isdecimal()]
    if not digits or len(words) > 1 or len(digits) > 3 or max(map(len, digits)) > 8:
        return None
    if not words:
        return _numeric(digits)
    if words[0] in MONTHS:
        return _with_month_name(MONTHS[words[0]], digits, month_leads=tokens[0] == words[0])
    return _numbered_period(words[0], digits)


def _numeric(digits: list[str]) -> _Written | None:
    lengths, numbers = tuple(map(len, digits)), list(map(int, digits))
    if lengths == (8,):
        return _Written({"": (numbers[0] // 10_000, numbers[0] // 100 % 100, numbers[0] % 100)})
    if lengths == (4,):
        return _Written({"": (numbers[0], 1, 1)}, Span.YEAR)
    if len(digits) == 2 and 4 in lengths:
        year, month = numbers if lengths[0] == 4 else numbers[::-1]
        return _Written({"": (year, month, 1)}, Span.MONTH)
    if len(digits) != 3:
        return None
    a, b, c = numbers
    if lengths[0] == 4:
        return _Written({"": (a, b, c)})
    readings = {"day-first": (c, b, a), "month-first": (c, a, b)}
    if lengths[2] == 4:
        return _Written(readings)
    return _Written(readings | {"year-first": (a, b, c)}, short_year=True) if lengths[2] == 2 else None


def _with_month_name(month: int, digits: list[str], *, month_leads: bool) -> _Written | None:
    numbers, short = list(map(int, digits)), max(map(len, digits)) <= 2
    if len(digits) == 1:
        return _Written({"": (numbers[0], month, 1)}, Span.MONTH, short)
    if len(digits) > 2:
        return None
    day, year = numbers[::-1] if len(digits[0]) == 4 else numbers
    if short and not month_leads:
        return _Written({"day-first": (year, month, day), "year-first": (day, month, year)}, short_year=True)
    return _Written({"": (year, month, day)}, short_year=short)


def _numbered_period(word: str, digits: list[str]) -> _Written | None:
    """`2020-Q1`, `Q1 20`, `1960M01`, `2020-W05-3`."""
    if len(digits) == 1:
        return None
    year, number = digits[:2] if len(digits[0]) == 4 else digits[1::-1]
    if word in ("w", "kw") and len(year) == 4:
        try:
            date = datetime.date.fromisocalendar(int(year), int(number), int(digits[2]) if digits[2:] else 1)
        except ValueError:
            return None
        return _Written({"": (date.year, date.month, date.day)})
    if word not in _PERIODS or len(digits) > 2:
        return None
    months, span = _PERIODS[word]
    return _Written({"": (int(year), (int(number) - 1) * months + 1, 1)}, span, len(year) <= 2)


def _days(written: Sequence[_Written | None], order: str) -> Ints:
    readings = [(each.readings.get("") or each.readings.get(order)) if each else None for each in written]
    short = sorted({r[0] for r, w in zip(readings, written, strict=True) if r and w and w.short_year}) or [0]
    # The century turns at the widest hole among the two-digit years.
    last = short[int(np.argmax(np.diff([*short, short[0] + 100])))]
    last_year = 2000 + last if 2000 + last <= _LATEST_SHORT_YEAR else 1900 + last

    def day_number(each: _Written | None, reading: tuple[int, int, int] | None) -> int:
        if not each or not reading:
            return NO_DATE
        year = last_year - (last - reading[0]) % 100 if each.short_year else reading[0]
        try:
            return datetime.date(year, *reading[1:]).toordinal() - _EPOCH
        except ValueError:
            return NO_DATE

    return np.array([day_number(*pair) for pair in zip(written, readings, strict=True)], dtype=np.int64)


def _choose_order(texts: Sequence[str], candidates: dict[str, Ints], ledger: Ledger, with_clock: bool) -> str:
    valid = {order: days != NO_DATE for order, days in candidates.items()}
    most = max(mask.sum() for mask in valid.values())
    # One slip of the pen must not outvote an order that makes the whole column regular.
    fitting = [order for order, mask in valid.items() if mask.sum() >= most - most // 50]
    best = max(
        fitting,
        key=lambda order: (round(_regularity(candidates[order][valid[order]], with_clock), 1), valid[order].sum()),
    )
    for other in valid.keys() & {"day-first", "month-first"} - {best}:
        only_other, only_best = valid[other] & ~valid[best], valid[best] & ~valid[other]
        if only_other.sum() > max(1, 0.05 * only_best.sum()) and best != "year-first":
            raise ReadError(
                f"The dates mix two orders: {quoted(texts[only_best.argmax()])} is {best}, but "
                f"{quoted(texts[only_other.argmax()])} is {other}. Write them one way, or set the date order."
            )
    for other in fitting:
        differs = (candidates[other] != candidates[best]) & valid[best] & valid[other]
        if differs.any() and valid[other].sum() == valid[best].sum():
            example = int(differs.argmax())
            ledger.doubts.append(
                f"The dates fit both {best} and {other}. {quoted(texts[example])} was read as "
                f"{_show(candidates[best][example])}; if it is {_show(candidates[other][example])}, set the date order."
            )
            break
    return best


def _regularity(days: Ints, with_clock: bool) -> float:
    """The share of steps that are the usual one, less a little when that is as long as a year."""
    steps = np.diff(np.sort(days)).astype(np.float64)
    if not len(steps):
        return 0.0
    usual, count = Counter(np.where(steps > 27, np.round(steps / 30.44) * 30, steps).tolist()).most_common(1)[0]
    # Twelve first days of a month are likelier than the first twelve days of January, unless there are hours.
    monthly = (-0.1 if with_clock else 0.1) * (usual in (30, 90))
    return float(count / len(steps) + monthly - 0.2 * (usual > 300))


def _refuse_missing_years(texts: Sequence[str], written: Sequence[_Written | None]) -> None:
    """`Jan 5` is a day without a year, and `Jan 20` may be too."""
    pairs = [
        (t, w.readings[""]) for t, w in zip(texts, written, strict=True) if w and w.short_year and w.span == Span.MONTH
    ]
    same_month = sum(a[1][1] == b[1][1] for a, b in pairwise(pairs))
    if pairs and 2 * same_month > len(pairs) and all(1 <= reading[0] <= 31 for _, reading in pairs):
        raise ReadError(
            f"Dates such as {quoted(pairs[0][0])} have no year. Add it, or set the time column to none "
            "to use the order of the rows."
        )


def _show(day: int) -> str:
    date = datetime.date.fromordinal(int(day) + _EPOCH)
    return f"{date.day} {date:%B} {date.year}"
