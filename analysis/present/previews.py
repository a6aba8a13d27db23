"""The input, the result and the ledger of a reading as tables to look at."""

import numpy as np
import pandas as pd

from ..core.series import Series
from ..reading.formats.cells import Cells
from ..reading.ledger import Ledger

_MOST_COLUMNS = 60


def raw_preview(cells: Cells, rows: int) -> pd.DataFrame:
    """The first rows as the file has them, under column numbers."""
    names = cells.names or ()
    columns = {
        f"{number}: {names[number - 1]}" if number <= len(names) else str(number): column[:rows].to_pylist()
        for number, column in enumerate(cells.columns[:_MOST_COLUMNS], start=1)
    }
    lines = cells.lines[:rows]
    for line, words in cells.comments.items():
        if line <= lines[-1]:
            columns["1"][int(np.searchsorted(lines, line))] = " ".join(["#", *words])
    return pd.DataFrame({cells.line_word.capitalize(): lines, **columns})


def series_preview(series: Series, line_word: str, rows: int) -> pd.DataFrame:
    """The first points, each with the first line that it came from."""
    points = np.arange(min(rows, len(series)))
    frame = pd.DataFrame({"Time": series.timeline.labels(points), "Value": series.values[points]})
    if series.source:
        early = series.source.points < rows
        lines = pd.Series(series.source.lines[early]).groupby(series.source.points[early]).first()
        frame[f"From {line_word}"] = lines.astype("Int64")
    return frame


def ledger_table(ledger: Ledger) -> pd.DataFrame:
    """Every row that was not taken as it stood, in the order of the file."""
    word = ledger.line_word.capitalize()
    parts = [pd.DataFrame({word: each.lines, "What": each.fate, "Why": each.reason}) for each in ledger.entries]
    return pd.concat(parts).sort_values(word, kind="stable")
