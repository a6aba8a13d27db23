"""Delimited and space-aligned text."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from ...core.arrays import Ints, runs
from ...core.errors import ReadError
from ..patterns import is_datum, is_number
from .cells import Cells, Column, columns_of
from .limits import check_shape
from .separators import MARKS, SPACES, detect_separator, split_line

# Spreadsheet errors such as #N/A start with the same mark as a comment.
_COMMENT = re.compile(r"^[ \t]*(?:#(?![A-Z/0]+[!?]|N/?A\b|#+$)|//|% |```)[#/ ]*(.*)", re.MULTILINE)
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
# In columns of fixed width a minus sign can take the place of the space: 21.5-0.8
_TOUCHING = re.compile(r"(?:(?<=\d\.\d)|(?<=\d\.\d\d))(?=-\d+\.\d+(?:[-\s]|$))")
_UNUSED_MARK = "\x1f"


def delimited_cells(text: str, separator: str | None) -> Cells:
    check_shape(text.count("\n"))
    if declared := _SEPARATOR_LINE.match(text):
        separator = separator or next((name for name, mark in MARKS.items() if mark == declared[1]), None)
        text = text[declared.end() - 1 :]
    text, comments = _without_comments(text)
    sample = _sample_lines(text)
    if not sample:
        raise ReadError("The file holds only comments, no data. Check that it is the file you meant.")
    if any(_TOUCHING.search(line) for line in sample) and not any(mark in sample[-1] for mark in MARKS.values()):
        text = _TOUCHING.sub(" ", text)
        sample = _sample_lines(text)
    doubt = None
    if separator is None:
        if inner := _unwrapped(text, sample):
            text, sample = inner, _sample_lines(inner)
        separator, doubt = detect_separator(sample)
    if separator in SPACES:
        text = _aligned_to_tabs(text, sample, separator) or _spaces_to_tabs(text, separator)
    elif separator != "none" and f'{MARKS[separator]} "' in text[:100_000]:
        text = text.replace(f'{MARKS[separator]} "', f'{MARKS[separator]}"')
    split_as = "tab" if separator in SPACES else separator
    columns, lines = _parse(text, split_as)
    return Cells(
        columns=columns,
        lines=lines,
        comments={line: split_line(comment, separator) for line, comment in comments.items()},
        separator=separator,
        doubts=[doubt] if doubt else [],
    )


def _without_comments(text: str) -> tuple[str, dict[int, str]]:
    if not any(mark[0] in text and mark in text for mark in ("#", "//", "% ", "```")):
        return text, {}
    comments: dict[int, str] = {}
    line, position = 1, 0
    for match in _COMMENT.finditer(text):
        line, position = line + text.count("\n", position, match.start()), match.start()
        comments[line] = match[1]
    # Rows keyed like `#1001` are data.
    if sum(comment[:1].isdigit() for comment in comments.values()) > text.count("\n") / 2:
        return text, {}
    return (_COMMENT.sub("", text) if comments else text), comments


def _sample_lines(text: str) -> list[str]:
    """The first lines, and as many from the middle and the end, since preambles can be long."""
    size = 200_000
    if len(text) <= 3 * size:
        lines = text.split("\n")
    else:
        middle = text[len(text) // 2 :][:size]
        lines = text[:size].split("\n")[:-1] + middle.split("\n")[1:-1] + text[-size:].split("\n")[1:]
    lines = [line for line in lines if line.strip()] or [line for line in text.split("\n", 3)[:3] if line.strip()]
    each = 50 if max(map(len, lines), default=0) < 2000 else 5
    if len(lines) <= 3 * each:
        return lines
    return lines[:each] + lines[len(lines) // 2 :][:each] + lines[-each:]


def _unwrapped(text: str, sample: Sequence[str]) -> str | None:
    """A spreadsheet that took a CSV file for one column saves each whole line in quotes."""
    if all(re.fullmatch(r'"(?:[^"]|"")*"', line) for line in sample) and not any(
        is_number(line[1:-1]) for line in sample
    ):
        return re.sub(r'^"(.*)"$', lambda match: match[1].replace('""', '"'), text, flags=re.MULTILINE)
    return None


def _spaces_to_tabs(text: str, separator: str) -> str:
    if '"' in text:
        return "\n".join("\t".join(split_line(line, separator)) for line in text.split("\n"))
    lines = pc.utf8_trim_whitespace(pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten())
    return "\n".join(pc.replace_substring_regex(lines, SPACES[separator], "\t").to_pylist())


def _aligned_to_tabs(text: str, sample: Sequence[str], separator: str) -> str | None:
    """Cut aligned columns by position, so that a blank cell does not pull its neighbours to the left."""
    data = [line for line in sample if all(map(is_datum, line.split()))]
    if not data or "\t" in text or len(text) > 50_000_000:
        return None
    width = max(len(split_line(line, separator)) for line in data)
    longest = max(map(len, data))
    starts, ends = runs((np.array([list(line.ljust(longest)) for line in data]) != " ").any(axis=0))
    if len(starts) != width:
        return None
    spans = list(zip([0, *ends[:-1]], [*ends[:-1], None], strict=True))

    def cut(line: str) -> list[str]:
        cells = split_line(line, separator)
        if len(cells) < width and all(map(is_datum, cells)):
            placed = [line[start:end].strip() for start, end in spans]
            return placed if [cell for cell in placed if cell] == cells else cells
        return cells

    return "\n".join("\t".join(cut(line)) for line in text.split("\n"))


def _parse(text: str, separator: str, *, quotes: bool = True) -> tuple[list[Column], Ints]:
    """Arrow splits the rows of the usual width; the few others are split here and put back in place."""
    width = Counter(len(split_line(line, separator)) for line in _sample_lines(text)).most_common(1)[0][0]
    check_shape(text.count("\n"), width)
    ragged: dict[int, str] = {}

    def keep_ragged(row: Any) -> str:
        ragged[row.number - 1] = row.text
        return "skip"

    content = (text if text.endswith("\n") else text + "\n").encode(errors="replace")
    names = [str(position) for position in range(width)]
    table = csv.read_csv(
        pa.BufferReader(content),
        csv.ReadOptions(column_names=names, use_threads=False, block_size=len(content) + 1),
        csv.ParseOptions(
            delimiter=MARKS.get(separator, _UNUSED_MARK),
            quote_char='"' if quotes else False,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=keep_ragged,
        ),
        csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )
    columns = [column.combine_chunks() for column in table.columns]
    if ragged:
        rows = [split_line(line.replace("\n", "\v"), separator) for line in ragged.values()]
        columns = _interleave(columns, columns_of(rows), np.array(list(ragged)))
    lines = np.arange(1, len(columns[0]) + 1)
    if quotes and (len(lines) < content.count(b"\n") or not len(lines)):
        breaks = sum(pc.count_substring_regex(column, "[\n\v]").to_numpy() for column in columns)
        if _swallowed_rows(columns, breaks, content.count(b"\n")):
            return _parse(text, separator, quotes=False)
        lines = lines + np.cumsum(breaks) - breaks
        columns = [pc.replace_substring_regex(column, "[\n\v]", " ") for column in columns]
    trim = " \t\u00a0\u202f\u3000" + '"' * (not quotes)
    return [pc.utf8_trim(column, trim) for column in columns], lines


def _swallowed_rows(columns: Sequence[Column], breaks: Any, line_count: int) -> bool:
    """Whether a quote that was never closed ran on over rows of data."""
    if len(breaks) + breaks.sum() != line_count:
        return True
    return any(pc.any(pc.match_substring_regex(column, r"[\n\v][-0-9./: T]+[,;\t|]")).as_py() for column in columns)


def _interleave(even: Sequence[Column], ragged: Sequence[Column], positions: Ints) -> list[Column]:
    total, width = len(even[0]) + len(positions), max(len(even), len(ragged))
    check_shape(total, width)
    is_ragged = np.isin(np.arange(total), positions)
    order = np.where(is_ragged, len(even[0]) + np.cumsum(is_ragged), np.cumsum(~is_ragged)) - 1

    def part(columns: Sequence[Column], position: int, length: int) -> Column:
        return columns[position] if position < len(columns) else pa.repeat("", length)

    return [
        pa.concat_arrays([part(even, position, len(even[0])), part(ragged, position, len(positions))]).take(order)
        for position in range(width)
    ]
