"""Which column holds the values, and what its cells come to."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.errors import ReadError
from ...core.wording import counted, listed, quoted
from ..formats.cells import Cells, matches, spread_sample
from ..ledger import Ledger
from ..options import ReadOptions
from ..tables.table import Table
from ..vocabulary import date_part, name_words, names_a_counter, names_a_date
from .numbers import detect_decimal, parse_numbers
from .sentinels import detect_sentinels

_TRUE = "true|t|yes|y|x|ja|oui|si|sí|wahr|vrai|anomaly|anomalous|outlier|abnormal"
_CALENDAR = ("year", "quarter", "month", "week", "day", "day of year", "hour")


@dataclass(frozen=True, eq=False)
class Values:
    numbers: Floats
    decimal: str
    sentinels: tuple[float, ...]


def value_columns(table: Table, taken: set[int], *, long_form: bool) -> list[int]:
    """The numeric columns in order, with those that only number, date or identify the rows moved last."""
    numbers = [position for position in table.holding("number") if position not in taken]
    if table.column_lines is not None:
        return numbers
    # In a long table the descriptive columns come first, and the one that matters says so.
    named = [p for p in numbers if long_form and name_words(table.heading(p))[-1:] in (["value"], ["wert"], ["valeur"])]
    return sorted(numbers[:30], key=lambda p: (p not in named, _describes_rows(table, p))) + numbers[30:]


def identifies_rows(table: Table, position: int) -> bool:
    """Whether a column only numbers or dates the rows."""
    heading = table.heading(position)
    if date_part(heading) in _CALENDAR or names_a_date(heading) or name_words(heading)[-1:] == ["id"]:
        return True
    if not names_a_counter(heading) or len(head := parse_numbers(table.columns[position][:200]).values) <= 2:
        return False
    steps = np.diff(head)
    decimal_years = 1600 < head[0] < 2200 and np.all((steps > 0) & (steps <= 0.26))
    return bool(decimal_years or np.all(np.abs(steps) == 1))


def _describes_rows(table: Table, position: int) -> bool:
    heading, column = table.heading(position), table.columns[position]
    if identifies_rows(table, position):
        return True
    constant = len(column) > 2 and len(set(spread_sample(column, 2000).to_pylist())) == 1
    return constant and not {"value", "y"} & set(name_words(heading)) and len(column.unique()) == 1


def read_values(
    table: Table, position: int, lines: Ints, cells: Cells, preamble: str, options: ReadOptions, ledger: Ledger
) -> Values:
    column, name = table.columns[position], quoted(table.names[position])
    decimal = options.decimal
    if decimal is None:
        decimal, doubt = detect_decimal(
            column, [table.columns[p] for p in table.holding("number")[:50] if p != position], cells
        )
        ledger.doubts.extend([doubt] if doubt else [])
    parsed = parse_numbers(column, decimal, typed=cells.typed)
    numbers = parsed.values
    sentinels = detect_sentinels(numbers, preamble) if options.missing is None else options.missing
    for code in sentinels:
        coded = numbers == code
        numbers[coded] = np.nan
        ledger.record("missing", f"{code:g} in {name} was taken for a missing value", lines[coded])
    if np.isnan(numbers).all():
        example = next((cell for cell in column[:1000].to_pylist() if cell), None)
        others = [quoted(table.names[p]) for p in table.holding("number") if p != position]
        raise ReadError(
            f"{name} holds no numbers{f', only cells such as {quoted(example)}' if example else ''}. "
            + (f"Columns with numbers are {listed(others)}." if others else "Oddscope needs a column of numbers.")
        )
    if parsed.unreadable.any():
        example = quoted(column[int(parsed.unreadable.argmax())].as_py())
        ledger.record("unreadable", f"not a number in {name}, such as {example}", lines[parsed.unreadable])
    if parsed.below_limit:
        ledger.remarks.append(f"{counted(parsed.below_limit, 'value')} like “<1” in {name} read as half the limit.")
    return Values(numbers, decimal, tuple(sentinels))


def read_labels(table: Table, position: int) -> Floats:
    """1 for a row that is marked as an anomaly, else 0."""
    column = table.columns[position]
    return np.where(matches(column, _TRUE) | (np.nan_to_num(parse_numbers(column).values) != 0), 1.0, 0.0)
