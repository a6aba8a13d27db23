"""The account of what reading did: remarks, and every row that was not taken as it stood."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from ..core.arrays import Ints
from ..core.wording import counted, listed

Fate: TypeAlias = Literal["dropped", "merged", "unreadable", "missing"]


@dataclass(frozen=True, eq=False)
class Entry:
    fate: Fate
    reason: str
    lines: Ints


@dataclass
class Ledger:
    line_word: str = "line"
    """What the source calls its rows: line, row or record."""
    doubts: list[str] = field(default_factory=list)
    """Guesses that the file does not settle, for the analyst to check."""
    remarks: list[str] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)

    def record(self, fate: Fate, reason: str, lines: Ints) -> None:
        if len(lines):
            self.entries.append(Entry(fate, reason, np.sort(lines)))

    def copy(self) -> "Ledger":
        return Ledger(self.line_word, [*self.doubts], [*self.remarks], [*self.entries])

    def notes(self) -> tuple[str, ...]:
        return (*self.doubts, *self.remarks, *map(self._sentence, self.entries))

    def _sentence(self, entry: Entry) -> str:
        verb = {"unreadable": "left as a gap", "missing": "left as a gap"}.get(entry.fate, entry.fate)
        lines = np.unique(entry.lines)
        where = listed([str(line) for line in lines[:5]] + [f"{len(lines) - 5:,} more"] * (len(lines) > 5))
        word = self.line_word + "s" * (len(lines) > 1)
        return f"{counted(len(entry.lines), 'row')} {verb}: {entry.reason} ({word} {where})."
