"""The guesses of the reader that the analyst can overrule."""

from dataclasses import dataclass, replace

from ..core.settings import Choice, Number, Settings, Several, Text, setting
from .context_options import ContextOptions

SEPARATORS = {
    "comma": "Comma",
    "semicolon": "Semicolon",
    "tab": "Tab",
    "pipe": "Vertical bar",
    "space": "Spaces",
    "wide-space": "Two or more spaces",
    "none": "None: one column",
}
AGGREGATES = {"mean": "Mean", "sum": "Sum", "last": "Last value", "count": "Count of rows"}
DATE_ORDERS = {"day-first": "Day first", "month-first": "Month first", "year-first": "Year first"}

_COLUMN = Text("a column's name or 1-based number")


@dataclass(frozen=True, kw_only=True)
class _TableOptions(Settings):
    """None everywhere means: detect it."""

    time: str | None = setting(
        None,
        _COLUMN,
        "Time column",
        "The column with the times; several (year,month) when the date is split; none for the order of the rows.",
    )
    value: str | None = setting(
        None, _COLUMN, "Value column", "The column to analyse, or the row's label in a table with one series per row."
    )
    sheet: str | None = setting(None, Text("a sheet's name or 1-based number"), "Sheet", "The sheet of a workbook.")
    period: tuple[float, ...] | None = setting(
        None, Several(Number(2, 1e9)), "Seasonal periods", "Seasonal periods in points, such as 24,168, or none."
    )
    table: int | None = setting(None, Number(1, 10_000, 1), "Table", "Which of several stacked tables, from 1.")
    header: int | None = setting(
        None, Number(0, 10**7, 1), "Header line", "The line that holds the column names; 0 when there is none."
    )
    shape: str | None = setting(
        None,
        Choice({"columns": "One series per column", "rows": "One series per row", "grid": "One series in a grid"}),
        "Shape",
        "Whether time runs down the rows, across the columns, or both ways as in a year-by-month grid.",
    )
    id: str | None = setting(
        None, _COLUMN, "Series id column", "In a long table, the columns that say which series a row is of, or none."
    )
    series: str | None = setting(None, Text("a label"), "Series", "In a long table, the id of the series to analyse.")
    separator: str | None = setting(None, Choice(SEPARATORS), "Separator", "What stands between the cells of a line.")
    encoding: str | None = setting(
        None, Text("an encoding's name"), "Encoding", "The text encoding, such as utf-8 or cp1250."
    )
    decimal: str | None = setting(
        None,
        Choice({"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}),
        "Decimal mark",
        "The mark before the decimals; the other one then groups thousands.",
    )
    missing: tuple[float, ...] | None = setting(
        None,
        Several(Number(-float("inf"), float("inf"))),
        "Numbers that mean missing",
        "Codes such as -9999 that stand for a missing value, or none to keep every number.",
    )
    date_order: str | None = setting(
        None, Choice(DATE_ORDERS), "Date order", "Whether 01/02/2024 is 1 February (day first) or 2 January."
    )
    time_as: str | None = setting(
        None,
        Choice(
            {
                "counter": "Plain numbers",
                "year": "Years",
                "digits": "Digits of a date: 20240131",
                "excel": "Excel day numbers",
                "epoch-seconds": "Seconds since 1970",
                "epoch-milliseconds": "Milliseconds since 1970",
                "epoch-microseconds": "Microseconds since 1970",
                "epoch-nanoseconds": "Nanoseconds since 1970",
            }
        ),
        "Numbers in the time column are",
        "What the numbers in a numeric time column stand for.",
    )
    timezone: str | None = setting(
        None,
        Text("a zone's name"),
        "Time zone",
        "A zone such as Europe/Berlin: that of times written without an offset, and the one to show times in. "
        "none takes times without an offset as they stand.",
    )
    frequency: str | None = setting(
        None, Text("a frequency"), "Frequency", "The spacing of the points: daily, monthly, 15 minutes and so on."
    )
    aggregate: str | None = setting(
        None, Choice(AGGREGATES), "Combine rows by", "How rows that fall on the same point become one value."
    )
    start: str | None = setting(None, Text("a time"), "From", "Leave out what is earlier, such as 2020 or 2020-03-15.")
    end: str | None = setting(None, Text("a time"), "To", "Leave out what is later; 2020-03 keeps all of March.")
    labels: str | None = setting(
        None, _COLUMN, "Labels column", "A column that marks known anomalies with 1, true or yes."
    )
    controls: tuple[str, ...] | None = setting(
        None, Several(_COLUMN), "Control columns", "Other columns that help to explain the series."
    )


@dataclass(frozen=True, kw_only=True)
class ReadOptions(ContextOptions, _TableOptions):
    def without_context(self) -> "ReadOptions":
        """The options that the table and the values depend on."""
        return replace(self, **dict.fromkeys(ContextOptions.specs()))
