"""Long tables, where an id column says which series each row belongs to."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ...core.arrays import Ints
from ...core.errors import ReadError
from ...core.wording import listed, quoted
from ..formats.cells import distinct, matches, spread_sample
from ..vocabulary import fold
from .table import Table


@dataclass(frozen=True, eq=False)
class Groups:
    columns: list[int]
    labels: list[str]
    which: Ints
    """The label of each row."""

    def lookup(self, wanted: str) -> int | None:
        if wanted in self.labels:
            return self.labels.index(wanted)
        folded = [fold(label) for label in self.labels]
        return folded.index(fold(wanted)) if fold(wanted) in folded else None

    def position(self, wanted: str) -> int:
        if (found := self.lookup(wanted)) is None:
            raise ReadError(
                f"There is no series {quoted(wanted)}. The series are {listed([quoted(n) for n in self.labels])}."
            )
        return found


def group_rows(table: Table, columns: list[int]) -> Groups | None:
    if not columns:
        return None
    return Groups(columns, *distinct(pc.binary_join_element_wise(*(table.columns[p] for p in columns), " / ")))


def detect_id_columns(table: Table, time_columns: list[int], taken: set[int]) -> list[int]:
    """The fewest columns that, with the time, tell all rows apart. None when times do not repeat."""
    if not time_columns or not _times_repeat(table, time_columns):
        return []
    keys = _codes(table, time_columns)
    time_count, numbers = keys.max() + 1, [p for p in table.holding("number") if p not in time_columns]
    whole = [p for p in numbers if len(numbers) > 1 and matches(spread_sample(table.columns[p], 200), "[0-9]+").all()]
    codes = {
        p: _codes(table, [p]) for p in (table.holding("text") + whole)[:30] if p not in taken and p not in time_columns
    }
    # An id names few series with many rows each, which a measurement does not.
    codes = {p: code for p, code in codes.items() if 1 < code.max() + 1 <= len(keys) / max(2, time_count / 4)}
    chosen: list[int] = []
    while codes and len(chosen) < 4:
        refined = {p: pd.factorize(keys * (code.max() + 1) + code)[0] for p, code in codes.items()}
        best = max(refined, key=lambda p: (min(refined[p].max(), 0.98 * len(keys)), -codes[p].max()))
        keys = refined[best]
        chosen.append(best)
        del codes[best]
        if keys.max() + 1 >= 0.98 * len(keys):
            series_count = _codes(table, chosen).max() + 1
            dense = len(keys) / series_count >= time_count / 4
            return sorted(chosen) if dense and set(numbers) - set(chosen) else []
    return []


def _times_repeat(table: Table, time_columns: list[int]) -> bool:
    columns = [table.columns[position] for position in time_columns]
    keys = pc.binary_join_element_wise(*columns, "\t") if len(columns) > 1 else columns[0]
    # Looking up a few times spares a long file the cost of hashing them all.
    probes = pc.unique(spread_sample(keys, 500))
    return bool(pc.sum(pc.is_in(keys, probes)).as_py() > 1.25 * len(probes))


def _codes(table: Table, positions: list[int]) -> Ints:
    keys = pc.binary_join_element_wise(*(table.columns[p] for p in positions), "\t")
    return np.asarray(pc.dictionary_encode(keys).indices.to_numpy(), dtype=np.int64)
