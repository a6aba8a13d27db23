"""Named columns of text: one table out of a file's cells."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from ...core.arrays import Ints
from ...core.errors import ReadError
from ...core.wording import listed, quoted
from ..formats.cells import Column, filled, spread_sample
from ..patterns import is_missing, is_number, is_time
from ..vocabulary import fold, name_words

Content = Literal["empty", "number", "time", "text"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    names: Sequence[str]
    """All different, and none empty."""
    columns: Sequence[Column]
    lines: Ints
    aliases: Sequence[Sequence[str]]
    """For each column, every heading that the file gives it."""
    column_lines: Ints | None = None
    """With one series per row: the line that each column came from."""

    def heading(self, position: int) -> str:
        """The column's name if the file gives it one, or nothing."""
        return self.names[position] if self.aliases[position] else ""

    def rows(self, chosen: Ints) -> "Table":
        return replace(self, columns=[column.take(chosen) for column in self.columns], lines=self.lines[chosen])

    @cached_property
    def contents(self) -> list[Content]:
        # A turned table can have thousands of columns, and all but the first hold values.
        inspected = self.columns if self.column_lines is None else self.columns[:1]
        rest: list[Content] = [
            "number" if filled(column).any() else "empty" for column in self.columns[len(inspected) :]
        ]
        return [_content(column) for column in inspected] + rest

    def holding(self, content: Content) -> list[int]:
        return [position for position, held in enumerate(self.contents) if held == content]

    def lookup(self, wanted: str) -> int | None:
        """The column with this name, with this heading in any spelling, or with this 1-based number."""
        if wanted in self.names:
            return self.names.index(wanted)
        for simplify in (fold, name_words):
            found = [
                position
                for position, aliases in enumerate(self.aliases)
                if simplify(wanted) and simplify(wanted) in map(simplify, (self.names[position], *aliases))
            ]
            if len(found) > 1:
                choices = listed([quoted(self.names[position]) for position in found], joiner="or")
                raise ReadError(f"{quoted(wanted)} could mean {choices}. Give one of these names.")
            if found:
                return found[0]
        # In a turned table the first column is the time, and numbers count the rows of the file's table.
        first = 0 if self.column_lines is None else 1
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.names) - first:
            return int(wanted) - 1 + first
        return None

    def position(self, wanted: str) -> int:
        found = self.lookup(wanted)
        if found is None:
            what, names = ("column", self.names) if self.column_lines is None else ("row", self.names[1:])
            choices = listed([quoted(name) for name in names], most=12)
            raise ReadError(f"There is no {what} {quoted(wanted)}. The {what}s are {choices}.")
        return found

    def positions(self, wanted: str) -> list[int]:
        """One column, several separated by commas, or `none`."""
        if (found := self.lookup(wanted)) is not None:
            return [found]
        return [] if wanted.lower() == "none" else [self.position(name.strip()) for name in wanted.split(",")]


def unique_names(names: Sequence[str]) -> list[str]:
    taken: dict[str, None] = {}
    for position, name in enumerate(names, start=1):
        candidate = name or f"column {position}"
        while candidate in taken:
            candidate = f"{candidate} ({position})"
        taken[candidate] = None
    return list(taken)


def _content(column: Column) -> Content:
    cells = [cell for cell in spread_sample(column, 100).to_pylist() if not is_missing(cell)]
    if len(cells) < 10 and len(column) > 100:
        cells = [
            cell for cell in spread_sample(column.filter(filled(column)), 5000).to_pylist() if not is_missing(cell)
        ]
    if not cells:
        return "empty"
    times, numbers = sum(map(is_time, cells)), sum(map(is_number, cells))
    if 2 * (times + numbers) < len(cells):
        return "text"
    # Years among quarters look like numbers, so a good share of times decides.
    return "time" if 4 * times > numbers else "number"
