"""Which columns hold the time, and a date that is split over several put together again."""

import re
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Floats, Mask
from ...core.errors import ReadError
from ...core.wording import listed, quoted
from ..formats.cells import Column, distinct, filled, matches, spread_sample
from ..patterns import CLOCK, MONTH_NAME
from ..tables.table import Table
from ..values.numbers import detect_decimal_mark, parse_numbers
from ..vocabulary import MONTHS, date_part, fold, name_words, names_a_counter, names_time
from .numeric_times import numbers_stand_for

_RANGES = {"month": (1, 12), "quarter": (1, 4), "week": (1, 53), "day of year": (1, 366), "day": (1, 31)}
_RANGES |= {"hour": (0, 24), "minute": (0, 59), "second": (0, 60)}
_FINER = {
    "year": ("month", "quarter", "week", "day of year"),
    "month": ("day",),
    "hour": ("minute",),
    "minute": ("second",),
}
_FINER |= dict.fromkeys(("day", "day of year", "date"), ("clock", "hour"))
_HEAD = 5000
_BARE_CLOCK = r"([01][0-9]|2[0-4])[.]?([0-5][0-9])(?:[.]?([0-5][0-9]))?"


def detect_time_columns(table: Table, taken: set[int]) -> dict[str, int]:
    """The column of each part of the time; `date` for one that holds it all. Empty when there is none."""
    free = [position for position in range(len(table.names)) if position not in taken]
    stamps = [p for p in free if table.contents[p] == "time" and not _holds(table, p, CLOCK)]
    stamps = [p for p in stamps if not _is_named_part(table, p, "clock")] or stamps
    variety = {p: len(distinct(table.columns[p][:_HEAD])[0]) for p in stamps}
    # A column that says when the file was exported is the same on every row.
    dates = [p for p in stamps if variety[p] >= max(variety.values()) / 2]
    split = _split_date(table, free)
    outlined = [p for p in free[:2] if _holds(table, p, f"[12][0-9]{{3}}|{MONTH_NAME}") and table.contents[p] == "text"]
    if outlined and not split and matches(table.columns[outlined[0]][:1], "[0-9]+").all():
        return {"date": outlined[0]}
    if dates and (variety[dates[0]] > 1 or not split):
        return _refined(table, {"date": dates[0]}, free)
    numbers = [position for position in free if table.contents[position] == "number"]
    spare = (
        numbers
        if len(numbers) > 1 or taken
        else [p for p in numbers if names_time(table.heading(p)) and _repeats(table, p)]
    )
    named = [p for p in spare if names_time(table.heading(p)) and _could_be_time(table, p, named=True)]
    unnamed = [p for p in spare[:2] if _could_be_time(table, p, named=False)]
    dated = [
        p for p in named + unnamed if numbers_stand_for(_head(table, p), table.heading(p)) not in ("counter", "year")
    ]
    if dated:
        return _refined(table, {"date": dated[0]}, free)
    if split:
        return split
    years = [p for p in named + unnamed if numbers_stand_for(_head(table, p), table.heading(p)) == "year"]
    clocks = [p for p in free if table.contents[p] == "time"]
    # A running count is the time only in the first column, unless its name says so.
    chosen = clocks or years or named or [p for p in unnamed if p == numbers[0] or table.heading(p).lower() == "t"]
    return {"date": chosen[0]} if chosen else {}


def parts_of(table: Table, positions: list[int]) -> dict[str, int]:
    """The part of the time that each of the columns chosen by the analyst holds."""
    if len(positions) < 2:
        return dict(zip(["date"], positions, strict=False))
    parts = _split_date(table, positions) or _refined(table, {"date": positions[0]}, positions)
    if len(parts) < len(positions):
        parts = _split_date(table, positions, insist=True) or _refined(
            table, {"date": positions[0]}, positions, insist=True
        )
    if len(parts) < len(positions):
        raise ReadError(
            f"{listed([quoted(table.names[p]) for p in positions])} do not make up a time together. "
            "Give a date and a time of day, or a year, a month and so on, largest first."
        )
    return parts


def joined(table: Table, parts: dict[str, int]) -> Column:
    """The parts as one stamp of text for each row."""
    columns = {part: table.columns[position] for part, position in parts.items()}
    # A report writes the year or the date only where it changes.
    coarsest = next(iter(columns))
    columns[coarsest] = filled_down(columns[coarsest], filled(columns[coarsest]))
    text = {part: _as_integers(column) for part, column in columns.items() if part not in ("date", "clock")}

    def join(*pieces: Column | str) -> Column:
        return pc.binary_join_element_wise(*pieces, "")

    if "date" in columns:
        date = pc.replace_substring_regex(columns["date"], "[T ]00:00(:00)?$", "")
    elif "day of year" in text:
        years, days = (parse_numbers(text[part]).values for part in ("year", "day of year"))
        stamps = np.clip(years - 1970, -1969, 8000).astype("datetime64[Y]") + np.clip(days - 1, 0, 365).astype(
            "timedelta64[D]"
        )
        date = pa.array(np.datetime_as_string(stamps).tolist(), pa.string())
    elif "day" in text:
        date = join(text["year"], "-", text["month"], "-", text["day"])
    else:
        part = next(part for part in ("month", "quarter", "week") if part in text)
        date = join(text["year"], part[0].upper(), text[part])
    if "clock" in columns:
        clock = pc.replace_substring_regex(columns["clock"], f"^{_BARE_CLOCK}$", r"\1:\2:\3")
        return join(date, " ", pc.utf8_rtrim(clock, ":"))
    if "hour" not in text:
        return date
    minute, second = (pc.utf8_lpad(text[part], 2, "0") if part in text else "00" for part in ("minute", "second"))
    return join(date, " ", text["hour"], ":", minute, ":", second)


def with_years_from_above(column: Column) -> Column:
    """A pivot table's column of years, each with its months below it, as whole dates."""
    if matches(column[:200], MONTH_NAME).mean() < 0.5:
        return column
    years, months = matches(column, "[12][0-9]{3}"), matches(column, MONTH_NAME)
    return pc.if_else(months, pc.binary_join_element_wise(filled_down(column, years), column, " "), column)


def filled_down(column: Column, given: Mask) -> Column:
    return pc.fill_null_forward(pc.if_else(given, column, None)).fill_null("")


def _as_integers(column: Column) -> Column:
    """`March`, `M03`, `03` and `3.0` all as `3`."""
    cells, which = distinct(column)
    digits = [re.fullmatch(r"(?:[mqtw]|qtr|kw)? ?0*(\d+)(?:\.0*)?", cell, re.IGNORECASE) for cell in cells]
    numbers = [
        m[1] if m else str(MONTHS.get(fold(cell).rstrip("."), "?")) for m, cell in zip(digits, cells, strict=True)
    ]
    return pa.array(numbers, pa.string()).take(which)


def _split_date(table: Table, free: list[int], *, insist: bool = False) -> dict[str, int]:
    for position in free:
        heading = table.heading(position)
        if table.contents[position] == "number" and (names_time(heading) or position in free[:3]):
            years = _head(table, position)
            years = years[~np.isnan(years)]
            if len(years) and np.mean((years % 1 == 0) & (years >= 1000) & (years < 2300)) > 0.9:
                parts = _refined(table, {"year": position}, free, insist=insist)
                if len(parts) > 1:
                    return parts
    return {}


def _refined(table: Table, parts: dict[str, int], free: list[int], *, insist: bool = False) -> dict[str, int]:
    """Adds ever finer parts for as long as rows share a time."""
    parts = dict(parts)
    while (finer := _FINER.get(list(parts)[-1])) and (insist or _repeats(table, *parts.values())):
        others = [position for position in free if position not in parts.values()]
        found = [(part, p) for part in finer for p in others if _is_named_part(table, p, part)]
        neighbours = [
            p for p in (others if insist else (max(parts.values()) + 1, min(parts.values()) - 1)) if p in others
        ]
        found += [(part, p) for p in neighbours for part in finer if _looks_like_part(table, p, part, insist=insist)]
        if not found:
            break
        parts.update(found[:1])
    return parts


def _is_named_part(table: Table, position: int, part: str) -> bool:
    if part == "clock":
        if name_words(table.heading(position)) == ["time"] and _holds(table, position, _BARE_CLOCK):
            return True
        return _holds(table, position, f"{CLOCK}(?: ?[-+z][0-9:]*| [-–] .*| [a-z]+)?")
    spelled = {"month": f"{MONTH_NAME}|m[01][0-9]", "quarter": "(?:q|qtr ?)[1-4]", "week": "k?w ?[0-9]{1,2}"}
    if part in spelled and _holds(table, position, spelled[part]):
        return True
    named = date_part(table.heading(position)) == part or (part, table.heading(position)) == ("minute", "mm")
    return named and _within(table, position, part)


def _looks_like_part(table: Table, position: int, part: str, *, insist: bool) -> bool:
    """A column whose name says nothing, but which runs through the part's values in turn."""
    if part == "clock" or date_part(table.heading(position)) or not _within(table, position, part):
        return False
    values, (low, high) = _head(table, position), _RANGES[part]
    steps = np.diff(values)
    if not table.heading(position) and part == "month" and np.mean(steps == 0) > 0.9:
        return True
    steps = steps[steps != 0]
    in_turn = len(steps) > 0 and np.mean(steps == np.median(steps)) > 0.6
    # Ids also count in turn, so under a name of its own a column must run the whole way.
    nearly_full = np.nanmax(values) >= high - 3 * (part != "month") and part != "quarter"
    return insist or bool(
        in_turn
        and (not table.heading(position) or nearly_full)
        and np.nanmax(values) > low + (high - low) // 2 * (part == "month")
    )


def _within(table: Table, position: int, part: str) -> bool:
    values, (low, high) = _head(table, position), _RANGES[part]
    return table.contents[position] == "number" and bool(
        np.mean((values >= low) & (values <= high) & (values % 1 == 0)) > 0.9
    )


def _holds(table: Table, position: int, pattern: str) -> bool:
    return bool(matches(spread_sample(table.columns[position], 200), pattern).mean() > 0.7)


def _head(table: Table, position: int) -> Floats:
    column = table.columns[position][:_HEAD]
    return parse_numbers(column, detect_decimal_mark(column)).values


def _repeats(table: Table, *positions: int) -> bool:
    keys = pc.binary_join_element_wise(*(table.columns[position][:_HEAD] for position in positions), "\t")
    return len(pc.unique(keys)) < 0.9 * len(keys)


def _could_be_time(table: Table, position: int, *, named: bool) -> bool:
    values = _head(table, position)
    values, heading = values[~np.isnan(values)], table.heading(position)
    steps = np.diff(np.unique(values))
    if not len(steps) or {"value", "y"} & set(name_words(heading)):
        return named and len(table.lines) == 1
    moves = [b - a for a, b in pairwise(values.tolist()) if a != b]
    one_way = max(np.mean(np.sign(moves) == sign) for sign in (1, -1))
    even = np.mean(np.abs(steps / np.median(steps) - 1) < 0.15)
    dated = numbers_stand_for(values, heading) != "counter"
    if named:
        # A column of weekdays or hours, or `Time` as the duration of each task, is not the time of the row.
        return bool(
            dated or one_way > 0.95 or (even > 0.9 and (not date_part(heading) or not _repeats(table, position)))
        )
    epoch = numbers_stand_for(values, heading).startswith("epoch") and not heading
    shuffled_counter = names_a_counter(heading) and even == 1 and len(steps) > max(20, 0.9 * len(values))
    exact = np.mean(np.abs(steps / np.median(steps) - 1) < 1e-6) >= 0.7 or dated or names_a_counter(heading)
    return bool(
        (one_way >= 0.8 + 0.15 * (not dated) and ((even >= 0.7 and exact) or epoch) and len(steps) > 1)
        or shuffled_counter
    )
