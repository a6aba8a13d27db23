"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from typing import Any

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...core.errors import ReadError
from ...core.wording import listed, quoted
from ..patterns import is_datum
from ..vocabulary import fold
from .cells import Cells, columns_of
from .limits import check_shape


def workbook_cells(content: bytes, wanted: str | None) -> Cells:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in sheets]
        visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        candidates = [_named_sheet(names, wanted)] if wanted else visible or names
        rows = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in candidates}
    except CalamineError as error:
        raise ReadError(
            f"The workbook cannot be opened ({error}). If it has a password, remove it; otherwise save it again."
        ) from None
    if not any(rows.values()):
        raise ReadError("The sheet is empty. Choose another sheet or file.")
    amounts = {name: _amount_of_data(sheet) for name, sheet in rows.items()}
    # Covers and notes come first and hold little; appendices come last and may hold much.
    name = next(name for name in rows if rows[name] and amounts[name] >= max(amounts.values()) / 4)
    return Cells(
        columns=columns_of(rows[name]),
        lines=np.arange(1, len(rows[name]) + 1),
        line_word="row",
        typed=True,
        sheet=name,
        sheets=names,
    )


def check_sheet_extent(archive: zipfile.ZipFile) -> None:
    """One value in a far corner of a sheet would make the library allocate the whole rectangle."""
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            with archive.open(name) as sheet:
                declared = re.search(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"', sheet.read(4096))
            if declared and len(declared[1]) > 1 and int(declared[2]) > 10_000:
                used = re.findall(rb'<c r="([A-Z]+)(\d+)"[^>/]*>', archive.read(name)) or [(b"A", b"1")]
                letters = max((column for column, _ in used), key=lambda column: (len(column), column))
                width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
                check_shape(int(used[-1][1]), width)


def _named_sheet(names: list[str], wanted: str) -> str:
    for name in sorted(names, key=lambda name: name != wanted):
        if fold(name) == fold(wanted):
            return name
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise ReadError(f"There is no sheet {quoted(wanted)}. The sheets are {listed([quoted(n) for n in names])}.")


def _amount_of_data(rows: list[list[Any]]) -> int:
    stride = len(rows) // 200 + 1
    return stride * sum(not isinstance(cell, str) or is_datum(cell) for row in rows[::stride] for cell in row)
