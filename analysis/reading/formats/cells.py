"""Any source as a rectangle of text, and fast operations on its columns."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Ints, Mask
from .limits import check_shape

Column: TypeAlias = Any
"""An Arrow array of trimmed strings; an empty cell is the empty string."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Cells:
    columns: Sequence[Column]
    lines: Ints
    """The 1-based line, row or record that each row came from."""
    line_word: str = "line"
    names: Sequence[str] | None = None
    """Column names, where the format keeps them apart from the rows."""
    typed: bool = False
    """Numbers were stored as numbers, so their point is a decimal point."""
    comments: Mapping[int, Sequence[str]] = field(default_factory=dict)
    """The cells of each comment line, whose row is left blank."""
    separator: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    sheets: Sequence[str] = ()
    zone: str | None = None
    """The time zone that the format itself declares."""
    doubts: Sequence[str] = ()
    broken_lines: Sequence[int] = ()

    def row(self, position: int) -> list[str]:
        return [column[position].as_py() for column in self.columns]


def column_of(texts: Iterable[str]) -> Column:
    return pc.utf8_trim_whitespace(pa.array(list(texts), pa.string()))


def columns_of(rows: Sequence[Sequence[Any]]) -> list[Column]:
    """Rows of Python values, ragged or not, as columns of text."""
    check_shape(len(rows), max(map(len, rows), default=0))
    return [column_of(map(_as_text, values)) for values in zip_longest(*rows)]


def _as_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return "" if value is None else str(value)


def matches(column: Column, pattern: str) -> Mask:
    """Where the whole cell matches, in any case. Patterns must suit both RE2 and Python's `re`."""
    return as_mask(pc.match_substring_regex(column, f"^(?:{pattern})$", ignore_case=True))


def filled(column: Column) -> Mask:
    return as_mask(pc.not_equal(column, ""))


def as_mask(flags: Any) -> Mask:
    return np.array(flags.to_numpy(zero_copy_only=False), dtype=bool)


def distinct(column: Column) -> tuple[list[str], Ints]:
    """The different texts in order of appearance, and which of them each cell holds."""
    encoded = pc.dictionary_encode(column)
    return encoded.dictionary.to_pylist(), np.asarray(encoded.indices.to_numpy(), dtype=np.int64)


def spread_sample(column: Column, size: int) -> Column:
    """At most `size` cells from all over the column, in order."""
    if len(column) <= size:
        return column
    return column.take(np.unique(np.random.default_rng(0).integers(len(column), size=size)))
