"""From bytes to text with plain line ends."""

import codecs
import re

from ...core.errors import ReadError
from ...core.lazy import lazy_import

charset_normalizer = lazy_import("charset_normalizer")

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
]
_INVISIBLE = ("\ufeff", "\u200b", "\u200e", "\u200f", "\x00", "\x1a")


def decode(content: bytes, encoding: str | None) -> tuple[str, str, bool]:
    """The text, its encoding, and whether that encoding is a guess."""
    guessed = False
    if encoding is None:
        encoding = _marked_encoding(content)
        if encoding is None:
            encoding, guessed = _code_page(content), True
    try:
        text = content.decode(encoding, errors="replace")
    except (LookupError, UnicodeError):
        raise ReadError(f"“{encoding}” is not a text encoding. Try utf-8, utf-16 or cp1252.") from None
    head = text[:4096]
    if len(re.findall("[\x00-\x08\x0e-\x19\x1c-\x1f]", head)) > max(2, len(head) // 50):
        raise ReadError("This file is not a table. Save the data as CSV, Excel, Parquet or JSON.")
    for char in _INVISIBLE:
        text = text.replace(char, "")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, encoding, guessed


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4 > head[1 - offset :: 2].count(0):
            return encoding
    if content.isascii():
        return "utf-8"
    # A few damaged bytes among good UTF-8 do not make another encoding.
    text = content.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd")
    return "utf-8" if damaged * 4 <= len(text) - len(text.encode("ascii", errors="ignore")) else None


def _code_page(content: bytes) -> str:
    # Digits tell the detector nothing, so it sees only the words around other bytes.
    first = next(re.finditer(rb"[\x80-\xff]", content)).start()
    pieces = re.split(rb"[\r\n\t,;\"]", content[max(0, first - 200) : first + 1_000_000])
    words = b" ".join(dict.fromkeys(piece for piece in pieces if not piece.isascii()))[:20_000]
    latin = not re.search(rb"[\x80-\xff]{4}", words) and len(re.findall(rb"[\x80-\xff]{2}", words)) * 4 < len(words)
    candidates = charset_normalizer.from_bytes(
        words, cp_isolation=_CODE_PAGES[:2] if latin else _CODE_PAGES, threshold=0.5
    )
    best = candidates.best()
    # On a few words the detector's margins are noise; the commonest code page gets the benefit of the doubt.
    if best is None or any("cp1252" in each.could_be_from_charset and each.chaos <= best.chaos for each in candidates):
        return "cp1252"
    return str(best.encoding)
