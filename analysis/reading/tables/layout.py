"""Turns one block of cells into a table with names, and accounts for the rows around it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Ints, Mask
from ...core.errors import ReadError
from ...core.wording import counted, quoted
from ..formats.cells import Cells, filled
from ..formats.separators import SPACES
from ..ledger import Ledger
from ..options import ReadOptions
from ..patterns import is_datum, is_text
from ..vocabulary import names_time
from .blocks import Block, RowKinds, classify_rows, find_blocks
from .shapes import times_across
from .table import Table, unique_names


@dataclass(frozen=True, eq=False)
class Layout:
    table: Table
    titles: Sequence[str]
    """A few words on each table in the file."""
    chosen: int
    header_line: int
    """0 when there is none."""
    preamble: str
    """The words above the data, which may name a code for missing values."""


def lay_out(cells: Cells, options: ReadOptions, ledger: Ledger) -> Layout:
    ledger.record("dropped", "not valid JSON", np.array(cells.broken_lines, dtype=np.int64))
    if not len(cells.lines) or not cells.columns:
        raise ReadError("The table has no rows. Choose a file with a column of numbers.")
    if cells.names is not None:
        given = [*cells.names, *[""] * len(cells.columns)][: len(cells.columns)]
        aliases = [[name] if name else [] for name in given]
        return Layout(
            Table(names=unique_names(given), columns=cells.columns, lines=cells.lines, aliases=aliases), [], 1, 0, ""
        )
    kinds = classify_rows(cells)
    blocks = find_blocks(cells, kinds)
    chosen = _choose_block(blocks, options.table, ledger)
    block = _with_header_at(cells, kinds, blocks[chosen - 1], options.header)
    header_line, headings = _headings(cells, block) if options.header != 0 else (0, [])
    rows = _body_rows(cells, kinds, block, headings, ledger)
    _record_surroundings(cells, kinds, block, header_line, ledger)
    contiguous = len(rows) == block.stop - block.start
    columns = [column[block.start : block.stop] if contiguous else column.take(rows) for column in cells.columns]
    while len(columns) > 1 and not filled(columns[-1]).any() and not (headings and headings[0][len(columns) - 1]):
        columns.pop()
    headings = [_aligned(row, columns, cells, cells.lines[rows]) for row in headings[:1]] + headings[1:]
    aliases = [[row[position] for row in headings if row[position]] for position in range(len(columns))]
    table = Table(names=_names(headings, len(columns)), columns=columns, lines=cells.lines[rows], aliases=aliases)
    above = [cells.row(row) for row in range(min(block.start, 200))] + list(cells.comments.values())[:500]
    preamble = "\n".join(" ".join(row) for row in above)
    return Layout(table, [_title(cells, each) for each in blocks], chosen, header_line, preamble)


def _choose_block(blocks: list[Block], wanted: int | None, ledger: Ledger) -> int:
    if wanted is not None:
        if wanted > len(blocks):
            raise ReadError(f"There is no table {wanted}: the file holds {counted(len(blocks), 'table')}.")
        return wanted
    largest = max(block.size for block in blocks)
    chosen = next(number for number, block in enumerate(blocks, start=1) if block.size >= largest / 4)
    if len(blocks) > 1:
        ledger.doubts.append(
            f"The file holds {len(blocks)} tables; table {chosen} was read. Set the table for another."
        )
    return chosen


def _with_header_at(cells: Cells, kinds: RowKinds, block: Block, line: int | None) -> Block:
    if not line or line in cells.comments:
        return block
    row = int(np.searchsorted(cells.lines, line))
    if row >= block.stop - 1 or kinds.blank[row]:
        raise ReadError(f"Line {line} cannot be the header: it is blank or no data follows it. Choose another line.")
    return Block(max(block.start, row + 1), block.stop, block.data_columns, [row])


def _headings(cells: Cells, block: Block) -> tuple[int, list[list[str]]]:
    """The line of the main header, and the header rows with the main one first."""
    values = block.data_columns[1:] or block.data_columns
    rows = {int(cells.lines[row]): cells.row(row) for row in block.header}
    width = max(block.data_columns) + 1
    # A header may be short of its first cell, or of the several that a date with spaces was cut into.
    shortfall = 3 if cells.separator in SPACES else 1

    def covers(row: list[str]) -> bool:
        shifted = all(row[: max(1, width - shortfall)]) and len(rows) == 1 and names_time(row[0]) != (shortfall == 1)
        return 2 * sum(bool(row[p]) for p in values) >= len(values) or (shifted and _is_short_header(cells, block, row))

    covering = {line: row for line, row in rows.items() if covers(row) and not re.fullmatch(r"[-=_:]+", "".join(row))}
    if cells.separator in SPACES:
        covering = {line: row for line, row in covering.items() if sum(map(bool, row)) <= _row_width(cells, block)}
    if not covering:
        return _commented_header(cells, block)

    def merit(line: int) -> tuple[bool, bool, bool]:
        row = covering[line]
        only_names = not (row[0].endswith((":", "]")) and len(row[0].split()) == 1) and not any(map(is_datum, row))
        says_time = any(names_time(cell) for cell in row if len(cell.split()) <= 3)
        return bool(times_across(row)), only_names and says_time, only_names

    # Of equals the first wins, since units and codes follow the names; in two columns, metadata precedes them.
    order = list(covering)
    if width <= 2 and len(order) > 1 and all(covering[order[-1]][:width]) and not _is_units(covering[order[-1]]):
        order = order if len(order) > 4 else order[::-1]
    main = max(order, key=merit)
    # Some tables name the time column on a row of its own, below the others.
    corner = [row for line, row in rows.items() if line > main and line not in covering and names_time(row[0])]
    if corner:
        covering[main] = [corner[0][0], *covering[main][1:]]
    # Merged cells above the names group them.
    groups = [row for line, row in rows.items() if line < main and line not in covering and sum(map(bool, row[1:])) > 1]
    return main, [covering[main], *(row for line, row in covering.items() if line != main), *groups]


def _is_units(row: list[str]) -> bool:
    return all(re.fullmatch(r"[(\[].*[)\]]|.{0,4}|units?|[ymd./-]+", cell, re.IGNORECASE) for cell in row)


def _is_short_header(cells: Cells, block: Block, row: list[str]) -> bool:
    first_key = cells.columns[0][block.start].as_py()
    return cells.separator in SPACES or (first_key == "1" and len(row[0].split()) == 1)


def _row_width(cells: Cells, block: Block) -> int:
    return (
        max(position for position, column in enumerate(cells.columns) if filled(column[block.start : block.stop]).any())
        + 1
    )


def _commented_header(cells: Cells, block: Block) -> tuple[int, list[list[str]]]:
    first_line, width = int(cells.lines[block.start]), _row_width(cells, block)
    near = [line for line in range(max(1, first_line - 3), first_line) if line in cells.comments]
    rows = {
        line: [*row, *[""] * (len(cells.columns) - width)]
        for line in sorted(near, key=lambda line: not any(map(names_time, cells.comments[line])))
        if len(row := cells.comments[line]) == width and any(map(is_text, row)) and not row[0].endswith(":")
        if width > 1 or len(row[0].split()) == 1
    }
    return next(iter(rows), 0), list(rows.values())


def _aligned(header: list[str], columns: Sequence[object], cells: Cells, lines: Ints) -> list[str]:
    """The header over the right columns when the rows are wider than it."""
    named = max((position + 1 for position, name in enumerate(header) if name), default=0)
    surplus = len(columns) - named
    if surplus <= 0 or cells.separator is None:
        return header
    extra = filled(columns[named])
    counter = cells.columns[0][int(np.searchsorted(cells.lines, lines[0]))].as_py() == "1"
    if extra[0] and extra.mean() >= 0.5 and (cells.separator in SPACES or (surplus == 1 and counter)):
        keeps_first = names_time(header[0]) and not counter
        return header[:keeps_first] + [""] * surplus + header[keeps_first:]
    if cells.separator == "comma" and extra.any():
        row = cells.row(int(np.searchsorted(cells.lines, lines[extra.argmax()])))
        if re.fullmatch(r"\W*\d+,\d+(\.\d+)?\W*", pair := ",".join(row[named - 1 : named + 1])):
            raise ReadError(
                f"Line {lines[extra.argmax()]} has more cells than the header, so {quoted(pair)} could be one number "
                "or two. Put quotes around numbers that contain a comma, or name every column."
            )
    return header


def _names(headings: list[list[str]], width: int) -> list[str]:
    """The main header's names; the other header rows fill in blanks and tell twins apart."""
    names = headings[0][:width] if headings else [""] * width
    for row in headings[1:]:
        counts, group = Counter(names), ""
        grouped = sum(not name for name in names[1:]) > 1 and all(row[1:width])
        for position, name in enumerate(names):
            group = (name if grouped else row[position]) or group
            if grouped:
                names[position] = f"{group} {row[position]}".strip()
            elif not name:
                names[position] = row[position]
            elif counts[name] > 1:
                names[position] = f"{name} {group}".strip()
    return unique_names([" ".join(name.split()) for name in names])


def _body_rows(cells: Cells, kinds: RowKinds, block: Block, headings: list[list[str]], ledger: Ledger) -> Ints:
    span = np.arange(block.start, block.stop)
    blank = kinds.blank[span]
    repeats = np.zeros(len(span), bool)
    if headings:
        known = [cells.row(row) for row in block.header]
        for position in np.flatnonzero(kinds.text[span])[:100_000]:
            repeats[position] = cells.row(span[position]) in known
        ledger.record("dropped", "the header again", cells.lines[span[repeats]])
    spacing: Mask = blank
    if len(cells.columns) == 1 and blank.mean() < 0.45:
        # In a lone column a blank line is all that a missing value leaves behind.
        spacing = blank & np.isin(cells.lines[span], list(cells.comments))
        ledger.record("missing", "a blank line in a single column", cells.lines[span[blank & ~spacing]])
    ledger.record("dropped", "blank or a comment", cells.lines[span[spacing]])
    return span[~spacing & ~repeats]


def _record_surroundings(cells: Cells, kinds: RowKinds, block: Block, header_line: int, ledger: Ledger) -> None:
    used = ~kinds.blank
    if cells.comments:
        used = used | np.isin(cells.lines, list(cells.comments))
    above = cells.lines[: block.start][used[: block.start]]
    ledger.record("dropped", "above the data", above[above != header_line])
    ledger.record("dropped", "below the data", cells.lines[block.stop :][used[block.stop :]])


def _title(cells: Cells, block: Block) -> str:
    names = [cell for cell in cells.row(block.header[-1]) if cell] if block.header else []
    return f"{cells.line_word} {cells.lines[block.start]}: {', '.join(names)[:60] or 'no header'}"
