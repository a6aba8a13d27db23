"""Findings as a table, and any table as the bytes of a file."""

import io
import re
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from ..core.errors import UnsuitableSeriesError
from ..core.findings import Result
from ..core.hooks import Progress, no_progress
from ..core.lazy import lazy_import

xlsxwriter = lazy_import("xlsxwriter")

FORMATS = {"csv": "CSV", "xlsx": "Excel", "parquet": "Parquet"}
_EXCEL_ROWS = 2**20 - 1
_ROWS_AT_ONCE = 50_000
_FORMULA = re.compile(r"[=@\t\r]|[-+](?![-\d.,:%' \u00a0]*(?:[eE][-+]?\d+)?$)(?![$€£]?[\d.,]+ ?[$€£]?$)")


def findings_table(result: Result) -> pd.DataFrame:
    """One row for each finding, strongest first."""
    findings = result.findings
    points = np.array([finding.index for finding in findings], dtype=np.int64)
    return pd.DataFrame(
        {
            "kind": [finding.kind.value for finding in findings],
            "index": points,
            "length": [finding.length for finding in findings],
            "time": result.series.timeline.stamps(points),
            "size": [finding.size for finding in findings],
            "score": [finding.score for finding in findings],
            "note": [finding.note for finding in findings],
            "peak": np.array([finding.peak for finding in findings], dtype=np.int64),
            "sensitivity": pd.Series([finding.sensitivity for finding in findings], dtype=np.float64),
        }
    )


def as_text(cell: str) -> str:
    """For CSV: an apostrophe keeps a spreadsheet from running what starts like a formula. Numbers stay as they are."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def file_stem(name: str) -> str:
    """What the files made from this one are named after."""
    return Path(name.removesuffix(".gz")).stem


def file_bytes(table: pd.DataFrame, form: str, progress: Progress = no_progress) -> bytes:
    """The same bytes of CSV on every system, with numbers in their shortest exact form."""
    buffer = io.BytesIO()
    if form == "csv":
        guarded = {name: _guarded(table[name]) for name in table.select_dtypes(["object", "str"])}
        safe = table.assign(**guarded).rename(columns=as_text)
        for start in range(0, max(len(safe), 1), _ROWS_AT_ONCE):
            text = safe.iloc[start : start + _ROWS_AT_ONCE].to_csv(index=False, header=not start, lineterminator="\n")
            buffer.write(text.encode(errors="replace"))
            progress(start / max(len(safe), 1))
    elif form == "parquet":
        table.to_parquet(buffer, index=False)
    else:
        require_excel_size(len(table))
        _write_workbook(table, buffer, progress)
    return buffer.getvalue()


def with_typed_times(table: pd.DataFrame, series_time: pd.Index, form: str) -> pd.DataFrame:
    """Real times where the format has them. Excel has no time zones, so those stay text with their offset."""
    zoned = getattr(series_time, "tz", None) is not None
    early = isinstance(series_time, pd.DatetimeIndex) and series_time[0].year < 1901
    return table if form == "csv" or (form == "xlsx" and (zoned or early)) else table.assign(time=series_time)


def require_excel_size(rows: int) -> None:
    if rows > _EXCEL_ROWS:
        raise UnsuitableSeriesError(f"A sheet holds at most {_EXCEL_ROWS:,} rows. Choose CSV or Parquet.")


def _guarded(column: pd.Series) -> pd.Series:
    suspect = column.astype("str").str.match(r"[-+=@\t\r]").fillna(False).astype(bool)
    return column.mask(suspect, column[suspect].map(as_text)) if suspect.any() else column


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and a float can need 17."""

    def __format__(self, specification: str) -> str:
        return repr(float(self))


def _write_workbook(table: pd.DataFrame, buffer: io.BytesIO, progress: Progress) -> None:
    options = {"strings_to_formulas": False, "strings_to_urls": False, "default_date_format": "yyyy-mm-dd hh:mm:ss"}
    with xlsxwriter.Workbook(buffer, options | {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.set_column(0, table.shape[1] - 1, 19)
        sheet.freeze_panes(1, 0)
        for row, cells in enumerate(chain([table.columns], table.itertuples(index=False))):
            progress(row / (len(table) + 1))
            for column, cell in enumerate(cells):
                if isinstance(cell, str):
                    if cell:
                        sheet.write_string(row, column, cell)
                elif not pd.isna(cell):
                    sheet.write(row, column, _Exact(cell) if isinstance(cell, float) else cell)
