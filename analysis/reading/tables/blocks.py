"""Finds the tables among a file's titles, remarks, headers and footers."""

import re
from dataclasses import dataclass, field

import numpy as np

from ...core.arrays import Ints, Mask
from ...core.errors import ReadError
from ..formats.cells import Cells, filled, matches
from ..formats.separators import SPACES
from ..patterns import DATUM, is_datum, is_text, is_time
from ..vocabulary import MISSING, TOTAL
from .shapes import times_across

# More interruptions than this are bad cells, not headers.
_MOST_TABLES = 500


@dataclass
class Block:
    """Rows `start` up to `stop` of the cells."""

    start: int
    stop: int
    data_columns: list[int]
    """Those that mostly hold numbers or times. The first is the key."""
    header: list[int] = field(default_factory=list)
    """The rows of text that stand directly above."""
    size: int = 0


@dataclass(frozen=True, eq=False)
class RowKinds:
    blank: Mask
    data: Mask
    """At least one cell is a number or a time."""
    text: Mask
    """Words and nothing else. A row of marks for missing is neither data nor text."""


def classify_rows(cells: Cells) -> RowKinds:
    count = len(cells.lines)
    data, text, used = np.zeros(count, bool), np.zeros(count, bool), np.zeros(count, bool)
    open_rows = np.arange(count)
    for column in cells.columns:
        # The first column settles nearly every row, which keeps this quick on long files.
        remaining = column if len(open_rows) == count else column.take(open_rows)
        if (has_content := filled(remaining)).any():
            used[open_rows] |= has_content
            found = matches(remaining, DATUM)
            data[open_rows[found]] = True
            open_rows = open_rows[~found]
            text[open_rows] |= ~matches(remaining.filter(~found), MISSING)
    return RowKinds(~used, data, text & ~data)


def find_blocks(cells: Cells, kinds: RowKinds) -> list[Block]:
    rows = np.flatnonzero(kinds.data)
    if not len(rows):
        raise ReadError("The file holds no numbers, only text. Oddscope needs a table with a column of numbers.")
    cuts = np.flatnonzero(np.diff(np.cumsum(kinds.text)[rows])) + 1
    blocks: list[Block] = []
    for segment in np.split(rows, cuts if len(cuts) < _MOST_TABLES else []):
        block = _trimmed(cells, kinds, segment, blocks[-1].stop if blocks else 0)
        if blocks and _continues(cells, kinds, blocks[-1], block):
            blocks[-1].stop, blocks[-1].size = block.stop, blocks[-1].size + block.size
            continue
        if blocks and blocks[-1].size < min(3, block.size):
            # What looked like a table was metadata, and may hold this table's names.
            blocks.pop()
            block = _trimmed(cells, kinds, segment, blocks[-1].stop if blocks else 0)
        blocks.append(block)
    for block in blocks:
        # Marks for missing at the very end of a column are still part of it.
        while block.stop < len(kinds.data) and _is_void(kinds, block.stop):
            block.stop += 1
    largest = max(block.size for block in blocks)
    # Lines such as `Elevation,12` above the header are not a table.
    return [block for block in blocks if block.size == largest or (block.header and block.size >= 3)]


def _is_void(kinds: RowKinds, row: int) -> bool:
    return not (kinds.blank[row] or kinds.data[row] or kinds.text[row])


def _trimmed(cells: Cells, kinds: RowKinds, rows: Ints, floor: int) -> Block:
    """The block within `rows`, less the rows at its edges that have words where the others have data."""
    late = rows[len(rows) // 3 :]
    sample = late[:: len(late) // 40 + 1]
    balance = [
        sum(is_datum(cell) - is_text(cell) for cell in column.take(sample).to_pylist()) for column in cells.columns
    ]
    data_columns = [position for position, lead in enumerate(balance) if lead > 0]
    data_columns = data_columns or [next(p for p, cell in enumerate(cells.row(rows[0])) if is_datum(cell))]
    key = cells.columns[data_columns[0]]
    first, last = 0, len(rows) - 1
    while first < last and _heads_columns(cells, kinds, rows[first], rows[first + 1], data_columns):
        first += 1
    while last > first and (is_text(key[rows[last]].as_py()) or _is_total(cells.row(rows[last]))):
        last -= 1
    start = int(rows[first])
    while start > floor and _is_void(kinds, start - 1) and not _is_rule(cells.row(start - 1)):
        start -= 1
    block = Block(start, int(rows[last]) + 1, data_columns, size=last - first + 1)
    above = start - 1
    while above >= floor and kinds.blank[above]:
        above -= 1
    while above >= floor and len(block.header) < 50:
        if not kinds.blank[above]:
            block.header.insert(0, above)
        elif len(block.header) < 3:
            break  # Only a header of many rows is apt to have blank ones within.
        above -= 1
    return block


def _heads_columns(cells: Cells, kinds: RowKinds, row: int, below: int, data_columns: list[int]) -> bool:
    """Whether a row with numbers in it is metadata or a header all the same."""
    here, under = cells.row(row), cells.row(below)
    key = data_columns[0]
    named_above = row > 0 and kinds.text[row - 1] and 2 * sum(map(bool, cells.row(row - 1))) > len(data_columns) + 1
    if is_text(here[key]) or (not any(here[position] for position in data_columns) and below > row + 1):
        return True
    # A row of field widths, such as `5s 20d`, has no date where the others have one.
    if any(is_time(b) and re.fullmatch("[0-9]+[a-z]", a) for a, b in zip(here, under, strict=True)):
        return True
    if named_above:
        return False
    if (across := times_across(here)) and not any(is_time(under[position]) for position in across):
        return True
    # A lone date or year as a title, or the corner that pandas leaves empty.
    used, usual = sum(map(bool, here)), sum(map(bool, under))
    lone = (used == 1 < usual and below > row + 1) or (4 * used < usual and cells.separator in SPACES)
    return lone or (
        not here[key] and is_datum(under[key]) and key == 0 and all(re.fullmatch("[0-9:]*", cell) for cell in here)
    )


def _is_total(row: list[str]) -> bool:
    words = [cell for cell in row if cell]
    return bool(re.fullmatch(TOTAL, words[0], re.IGNORECASE)) and len(words[0].split()) <= 2


def _is_rule(row: list[str]) -> bool:
    return all(re.fullmatch(r":?[-=_]{3,}:?|", cell) for cell in row)


def _continues(cells: Cells, kinds: RowKinds, earlier: Block, block: Block) -> bool:
    """Whether the text between two blocks interrupts one table rather than starts another."""
    key = block.data_columns[0]
    headings = [cells.row(row) for row in block.header]
    known = [cells.row(row) for row in earlier.header]
    repeated = any(heading in known for heading in headings)
    if not repeated:
        set_apart = kinds.blank[earlier.stop : block.start].any()
        names_columns = any(all(heading[p] for p in block.data_columns) for heading in headings)
        reshaped = block.data_columns != earlier.data_columns or not earlier.header
        if names_columns and (set_apart or (reshaped and len(block.data_columns) > 1)):
            return not earlier.header and len(block.data_columns) == 1 == len(earlier.data_columns) < earlier.size
        if any(each.size == 1 and times_across(cells.row(each.start)) for each in (earlier, block)):
            return False
        if key != earlier.data_columns[0]:
            return False
    if len(block.data_columns) == 1:
        return True
    # The same keys again, each once, belong to another series; so do years after months.
    keys = cells.columns[key][block.start : block.stop][:20].to_pylist()
    before = cells.columns[key][earlier.start : earlier.stop][:20].to_pylist()
    if keys[0].isdecimal() and before[-1].isdecimal() and len(before[-1]) - len(keys[0]) > 1:
        return False
    return len(set(keys)) < max(3, len(keys)) or len(set(keys) & set(before)) < 0.8 * len(keys)
