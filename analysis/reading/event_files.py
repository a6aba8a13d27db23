"""The analyst's events from a table of name, start and end."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..core.context import KnownEvent
from ..core.errors import ReadError
from ..core.wording import quoted
from .formats.cells import column_of, matches
from .formats.loading import load_cells
from .ledger import Ledger
from .options import ReadOptions
from .times.dates import NO_DATE, Span
from .times.stamps import Stamps, parse_stamps
from .vocabulary import name_words

_HEADINGS = {
    "start": ("start", "from", "begin", "beginn", "date", "day", "time", "first", "von", "datum", "debut", "inicio"),
    "end": ("end", "to", "until", "stop", "finish", "last", "ende", "bis", "fin"),
    "name": ("name", "event", "title", "label", "type", "what", "ereignis", "nom", "nombre"),
}
_HOW = "Give a table with the columns name, start and end, such as: Promotion,2024-03-01,2024-03-03."


def read_events(content: bytes, date_order: str | None = None) -> tuple[KnownEvent, ...]:
    """From any format that a series can have. Columns are known by their headings, or else are in that order."""
    try:
        cells = load_cells(content, ReadOptions())
    except ReadError as error:
        raise ReadError(
            f"The events cannot be read. {error} {_HOW}".replace(" Choose a file with a column of numbers.", "")
        ) from None
    rows = [(int(line), row) for place, line in enumerate(cells.lines) if any(row := cells.row(place))]
    headings = list(cells.names or ())
    if not headings:
        # Titles may stand above the heading, and none of them holds a time.
        header = next((place for place, (_, row) in enumerate(rows[:20]) if "start" in _columns_named(row)), None)
        if header is not None and not any(re.search(r"\d{4}|\d[./-]\d", cell) for cell in rows[header][1]):
            headings, rows = rows[header][1], rows[header + 1 :]
    if not rows or len(rows[0][1]) < 2:
        raise ReadError(f"The events file holds no event with a name and a start. {_HOW}")
    columns = _columns_named(headings)
    if "start" not in columns:
        columns = _columns_by_content(rows[-1][1])
    elif "name" not in columns:
        columns["name"] = next((place for place in range(len(headings)) if place not in columns.values()), -1)
    starts = [row[columns["start"]] for _, row in rows]
    ends = [(row[columns["end"]] if "end" in columns else "") or row[columns["start"]] for _, row in rows]
    times = _as_iso([*starts, *ends], date_order)
    events = []
    for (line, row), start, end in zip(rows, times[: len(rows)], times[len(rows) :], strict=True):
        name = row[columns["name"]] if columns["name"] >= 0 else "Event"
        if not name or start is None or end is None:
            fault = "has no name" if not name else "has a time that cannot be read"
            raise ReadError(f"In the events file, {cells.line_word} {line} {fault}: {quoted(', '.join(row))}. {_HOW}")
        events.append(KnownEvent(name, start, end))
    return tuple(events)


def _columns_named(headings: Sequence[str]) -> dict[str, int]:
    """`End date` is an end, so the words of an end are tried first."""
    columns: dict[str, int] = {}
    for role in ("end", "start", "name"):
        for word in _HEADINGS[role]:
            for place, heading in enumerate(headings):
                if word in name_words(heading) and place not in columns.values():
                    columns.setdefault(role, place)
    return columns


def _columns_by_content(row: Sequence[str]) -> dict[str, int]:
    """The name comes first, unless the row starts with a time."""
    name = next((place for place, cell in enumerate(row) if cell and _as_iso([cell], None)[0] is None), 0)
    others = [place for place in range(len(row)) if place != name]
    return {"name": name, **dict(zip(("start", "end"), others, strict=False))}


def _as_iso(texts: Sequence[str], date_order: str | None) -> list[str | None]:
    """Each time no finer than it was written, so that a day stands for all its hours. Plain numbers stay."""
    column, ledger = column_of(texts), Ledger()
    numeric = matches(column, r"-?[0-9]+(?:\.[0-9]+)?") & ~matches(column, r"(?:19|20)[0-9]{6}")
    dated = [text for text, is_number in zip(texts, numeric, strict=True) if not is_number]
    if not any(dated):
        return [text or None for text in texts]
    stamps = parse_stamps(column_of(dated), None, ledger)
    if ledger.doubts:
        if date_order is None:
            raise ReadError(
                "The events' dates could have the day or the month first. "
                "Write them like 2024-03-01, or set the date order."
            )
        stamps = parse_stamps(column_of(dated), date_order, Ledger())
    written = iter(_written(stamps, place, text) for place, text in enumerate(dated))
    return [text if is_number else next(written) for text, is_number in zip(texts, numeric, strict=True)]


def _written(stamps: Stamps, place: int, text: str) -> str | None:
    if stamps.wall[place] == NO_DATE:
        return None
    time = pd.Timestamp(stamps.wall[place], unit="us")
    if stamps.offsets is not None and not np.isnan(stamps.offsets[place]):
        return str((time - pd.Timedelta(microseconds=stamps.offsets[place])).tz_localize("UTC").isoformat())
    span = Span.DAY if stamps.spans is None else Span(stamps.spans[place])
    if span == Span.QUARTER:
        return f"{time.year}Q{time.quarter}"
    if span in (Span.MONTH, Span.YEAR):
        return str(time.strftime("%Y-%m" if span == Span.MONTH else "%Y"))
    # A spreadsheet writes a date as its midnight.
    is_day = time == time.normalize() and (":" not in text or "T00:00:00" in text)
    return str(time.date().isoformat() if is_day else time.isoformat())
