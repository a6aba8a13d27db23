"""The analyst's own table, in its own row order, with the cleaned values as one more column."""

import codecs
import csv
import io
import re
from itertools import pairwise

import numpy as np
import pandas as pd

from ..core.arrays import Floats
from ..core.errors import UnsuitableSeriesError
from ..core.hooks import Progress, no_progress
from ..reading.formats.cells import matches
from ..reading.formats.decoding import decode
from ..reading.formats.loading import unpacked
from ..reading.formats.separators import MARKS
from ..reading.ledger import Ledger
from ..reading.taking import Reading
from ..reading.values.columns import read_values
from ..workflow.cleaning.treating import Cleaning
from .tables import as_text, file_bytes

_PLAIN_NUMBER = r"[-+]?[0-9.,' ]+(?:e[-+]?[0-9]+)?"
_MAYBE_FORMULA = re.compile(r'(?:^|[,;\t|]) *"?(?:[=@]|[-+](?![\d.]+(?:$|[,;\t|"])))')


def require_own_table(reading: Reading, cleaning: Cleaning) -> None:
    if reading.used.value is None or reading.used.aggregate == "count":
        raise UnsuitableSeriesError("The series counts rows, so no row has a value to clean. Take the cleaned series.")
    if cleaning.series.name != reading.series.name:
        raise UnsuitableSeriesError(
            "This transform cannot be undone, so its results do not fit into your table. Take the cleaned series."
        )


def own_table(
    content: bytes, reading: Reading, cleaning: Cleaning, form: str, progress: Progress = no_progress
) -> bytes:
    require_own_table(reading, cleaning)
    source, table = reading.source, reading.source.table
    position = table.position(str(reading.used.value))
    numbers, changed = _by_row(reading, cleaning, position)
    name = f"{table.names[position]} cleaned"
    while name in table.names:
        name += " again"
    if form != "csv":
        columns = {heading: _typed(reading, column) for column, heading in enumerate(table.names)}
        return file_bytes(pd.DataFrame(columns | {name: numbers}), form, progress)
    cells = table.columns[position]
    as_written = matches(cells, _PLAIN_NUMBER) & ~changed & ~np.isnan(numbers)
    mark = _decimal_mark(reading, position)
    texts = [
        cell if keep else "" if np.isnan(value) else repr(value).removesuffix(".0").replace(".", mark)
        for cell, keep, value in zip(cells.to_pylist(), as_written, numbers.tolist(), strict=True)
    ]
    if source.shape == "columns" and source.cells.separator in MARKS:
        return _appended(content, reading, name, texts, progress)
    columns = {heading: column.to_pylist() for heading, column in zip(table.names, table.columns, strict=True)}
    return file_bytes(pd.DataFrame(columns | {name: texts}), form, progress)


def _decimal_mark(reading: Reading, position: int) -> str:
    """Whole numbers do not show it, but a table with semicolons and no decimal point has a comma."""
    source, table = reading.source, reading.source.table
    if source.cells.separator == "semicolon" and not matches(table.columns[position], ".*[.,].*").any():
        return "." if any(matches(table.columns[p], r"[^,]*\.[^,]*").any() for p in table.holding("number")) else ","
    return "," if reading.used.decimal == "comma" else "."


def _numbers(reading: Reading, position: int) -> Floats:
    source = reading.source
    table = source.table
    return read_values(table, position, table.lines, source.cells, "", reading.used, Ledger()).numbers


def _by_row(reading: Reading, cleaning: Cleaning, position: int) -> tuple[Floats, np.ndarray]:
    """Rows of other series, and of points that were not touched, keep their own value."""
    numbers, placement = _numbers(reading, position), reading.placement
    rows, points = reading.rows[placement.rows], placement.points
    touched = (cleaning.cleaned != cleaning.series.values)[points]
    sharing = np.bincount(points)[points] if reading.used.aggregate == "sum" else 1
    numbers[rows[touched]] = (cleaning.cleaned[points] / sharing)[touched]
    return numbers, np.isin(np.arange(len(numbers)), rows[touched])


def _typed(reading: Reading, position: int) -> pd.Series:
    """Numbers and times where a whole column is beyond doubt; else the text as it stands."""
    table = reading.source.table
    column = table.columns[position]
    texts = pd.Series(column.to_pylist(), dtype="str")
    comma = reading.used.decimal == "comma"
    if matches(column, rf"|-?(?:0|[1-9][0-9]{{0,14}})(?:[{',' if comma else '.'}][0-9]+)?(?:e[-+]?[0-9]+)?").all():
        return pd.Series([float(text.replace(",", ".") or "nan") for text in texts])
    if matches(column, r"|(?:19|2[0-9])[0-9]{2}-[01][0-9]-[0-3][0-9](?:[T ][0-9:.]+)?").all():
        times = pd.to_datetime(texts, format="ISO8601", errors="coerce")
        return times if (times.isna() == (texts == "")).all() else texts
    return texts


def _appended(content: bytes, reading: Reading, name: str, texts: list[str], progress: Progress) -> bytes:
    """Each line stays as it is, with its quotes, and so do the encoding, the line ends and all other lines."""
    source, content = reading.source, unpacked(content)
    mark, encoding = MARKS[str(source.cells.separator)], str(source.cells.encoding)
    lines = decode(content, encoding)[0].split("\n")
    added = dict(zip(source.table.lines.tolist(), texts, strict=True))
    if header := source.layout.header_line:
        added[header] = name
    starts, width = [*source.cells.lines.tolist(), len(lines) + (lines[-1] != "")], len(source.cells.columns)

    def written(cells: list[str]) -> str:
        buffer = io.StringIO()
        csv.writer(buffer, delimiter=mark).writerow([as_text(cell) for cell in cells])
        return buffer.getvalue().removesuffix("\r\n")

    records = []
    for start, stop in pairwise(starts):
        record = "\n".join(lines[start - 1 : stop - 1])
        cells = _cells(record, mark)
        if _MAYBE_FORMULA.search(record) and any(as_text(cell) != cell for cell in cells):
            record = written(cells)
        if start in added:
            cell = added[start]
            record += mark * (width - len(cells) + 1) + (written([cell]) if mark in cell or start == header else cell)
        records.append(record)
        progress(start / starts[-1])
    end = re.search("\r\n|\r|\n", content[:65536].decode(encoding, errors="replace"))
    text = "\n".join([*records, ""]).replace("\n", end[0] if end else "\n")
    marked = encoding == "utf-8" and content.startswith(codecs.BOM_UTF8)
    return text.encode("utf-8-sig" if marked else encoding, errors="replace")


def _cells(record: str, mark: str) -> list[str]:
    return (
        next(csv.reader([record], delimiter=mark, skipinitialspace=True), []) if '"' in record else record.split(mark)
    )
