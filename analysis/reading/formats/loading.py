"""Tells the format from the content, since file names lie."""

import gzip
import io
import re
import zipfile
import zlib
from dataclasses import replace

from ...core.errors import ReadError
from ...core.wording import listed, quoted
from ..options import ReadOptions
from . import limits
from .cells import Cells
from .columnar import parquet_cells
from .decoding import decode
from .delimited import delimited_cells
from .records import json_cells, looks_like_json
from .workbook import check_sheet_extent, workbook_cells

_GZIP, _ZIP, _OLD_EXCEL, _PARQUET = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
# A workbook's XML is several times wordier than the same table as CSV.
_XML_OVERHEAD = 4


def load_cells(content: bytes, options: ReadOptions) -> Cells:
    limits.check_bytes(len(content))
    try:
        content = unpacked(content)
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError) as error:
        raise ReadError(f"The archive cannot be unpacked ({error}). Download or save it again.") from None
    if content.startswith((_ZIP, _OLD_EXCEL)):
        return workbook_cells(content, options.sheet)
    if content.startswith(_PARQUET):
        return parquet_cells(content)
    text, encoding, guessed = decode(content, options.encoding)
    if not text or text.isspace():
        raise ReadError("The file is empty. Choose a file with a column of numbers.")
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|%PDF)", text[:100], re.IGNORECASE):
        raise ReadError("This is a web page or a document, not a table. Save the data as CSV or as an Excel workbook.")
    cells = json_cells(text) if looks_like_json(text) else delimited_cells(text, options.separator)
    doubts = [f"The text is not UTF-8 and was read as {encoding}. If names look garbled, set the encoding."] * guessed
    return replace(cells, encoding=encoding, doubts=[*cells.doubts, *doubts])


def unpacked(content: bytes) -> bytes:
    """The content of a gzip file or of a zip file with one member. A workbook stays packed."""
    if content.startswith(_GZIP):
        with gzip.open(io.BytesIO(content)) as packed:
            content = packed.read(limits.MAX_BYTES + 1)
        limits.check_bytes(len(content))
    # Twice, since the one member may be a workbook, which is a zip file too.
    for _ in range(2):
        if not content.startswith(_ZIP):
            return content
        archive = zipfile.ZipFile(io.BytesIO(content))
        size = sum(member.file_size for member in archive.infolist())
        if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
            limits.check_bytes(size // _XML_OVERHEAD)
            check_sheet_extent(archive)
            return content
        limits.check_bytes(size)
        names = [name for name in archive.namelist() if not name.endswith("/") and not name.startswith("__MACOSX")]
        if len(names) != 1:
            raise ReadError(f"The archive holds {listed([quoted(n) for n in names])}. Unpack it and choose one file.")
        content = archive.read(names[0])
    if content.startswith(_ZIP):
        raise ReadError("The archive holds further archives. Unpack it and choose one file.")
    return content
