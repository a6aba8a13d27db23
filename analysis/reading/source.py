"""A file's table with the role of each column settled, before one series is taken out of it."""

from dataclasses import dataclass
from functools import cached_property

from .formats.cells import Cells
from .ledger import Ledger
from .options import ReadOptions
from .tables.layout import Layout, lay_out
from .tables.long_form import Groups, detect_id_columns, group_rows
from .tables.shapes import reshape
from .tables.table import Table
from .times.time_columns import detect_time_columns, parts_of
from .values.columns import value_columns


@dataclass(frozen=True, eq=False, kw_only=True)
class Source:
    cells: Cells
    layout: Layout
    table: Table
    shape: str
    options: ReadOptions
    time_parts: dict[str, int]
    groups: Groups | None
    ledger: Ledger

    @property
    def numeric_names(self) -> list[str]:
        """The columns of numbers that are not part of the time."""
        return [self.table.names[p] for p in self.table.holding("number") if p not in self.time_parts.values()]

    @cached_property
    def value_columns(self) -> list[int]:
        extras = [name for name in (self.options.labels, *(self.options.controls or ())) if name]
        taken = {*self.time_parts.values(), *(self.groups.columns if self.groups else ())}
        return value_columns(
            self.table, taken | {self.table.position(name) for name in extras}, long_form=self.groups is not None
        )


def open_source(cells: Cells, options: ReadOptions) -> Source:
    ledger = Ledger(cells.line_word, doubts=list(cells.doubts))
    layout = lay_out(cells, options, ledger)
    table, shape = reshape(layout.table, options.shape, ledger)
    named = [name for name in (options.value, options.labels, *(options.controls or ())) if name]
    taken = {position for name in named if (position := table.lookup(name)) is not None}
    if shape != "columns" and (options.time or "").lower() != "none":
        parts = {"date": 0}
    else:
        parts = (
            detect_time_columns(table, taken)
            if options.time is None
            else parts_of(table, table.positions(options.time))
        )
    ids = detect_id_columns(table, list(parts.values()), taken) if options.id is None else table.positions(options.id)
    return Source(
        cells=cells,
        layout=layout,
        table=table,
        shape=shape,
        options=options,
        time_parts=parts,
        groups=group_rows(table, ids),
        ledger=ledger,
    )
