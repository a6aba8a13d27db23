"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Floats, Mask
from ...core.wording import quoted
from ..formats.cells import Cells, Column, distinct, matches, spread_sample
from ..patterns import is_number
from ..vocabulary import MISSING

_MARKS = {"point": (".", ","), "comma": (",", ".")}
_PLAIN = r"-?(?:[0-9]+{0}?[0-9]*|{0}[0-9]+)(?:e[-+]?[0-9]+)?"
_DECORATED = re.compile(r"(\D*?)([.,]?\d(?:[\d.,'’ ]*\d)?[.,]?(?:[eE][-+]?\d+)?)(.*)")
_MULTIPLES = {"k": 1e3, "K": 1e3, "M": 1e6, "B": 1e9, "bn": 1e9, "T": 1e12}
_FOOTNOTE = re.compile(r"\*+|\([a-z]\)|\[\w\]|(?<= )[bcdefprsu]{1,2}$|^[epr]$")


@dataclass(frozen=True, eq=False)
class Numbers:
    values: Floats
    unreadable: Mask
    """Cells that hold something, but neither a number nor a mark for missing."""
    below_limit: int = 0


def detect_decimal(column: Column, others: Sequence[Column], cells: Cells) -> tuple[str, str | None]:
    """The decimal mark, and a doubt when nothing but numbers like `1,234` speak for it."""
    sample = spread_sample(column, 5000)
    if mark := _proven_decimal(sample, typed=cells.typed):
        return mark, None
    unclear = sample.filter(matches(sample, r"\D*[0-9]{1,3}[.,][0-9]{3}\D*")).to_pylist()
    if not unclear or (cells.typed and "." in unclear[0]):
        return "point", None
    proofs = Counter(_proven_decimal(spread_sample(other, 200), typed=cells.typed) for other in others[:50])
    if proofs["point"] != proofs["comma"]:
        return max(_MARKS, key=lambda mark: proofs[mark]), None
    written = "point" if "." in unclear[0] else "comma"
    whole = [int(cell) for cell in sample.filter(matches(sample, "[0-9]{1,3}")).to_pylist()]
    # 987 beside 1.012 speaks for thousands, and 3 beside 2,875 for decimals.
    if any(whole):
        groups = np.median(whole) >= 100 and (_leading(unclear) < 100 or written == "comma")
    else:
        groups = written == "comma" and cells.separator != "semicolon"
    if written == "point" and cells.separator == "comma":
        groups = False
    mark = written if not groups else "point" if written == "comma" else "comma"
    if mark == written == "point" and cells.separator != "semicolon":
        return mark, None
    reading = "thousands" if groups else "decimals"
    return mark, f"In {quoted(unclear[0])} the {written} was taken to mark {reading}. If not, set the decimal mark."


def detect_decimal_mark(column: Column) -> str:
    """The decimal mark of a column on its own, such as one of times."""
    return _proven_decimal(spread_sample(column, 500), typed=False) or "point"


def _leading(cells: Sequence[str]) -> float:
    return float(np.median([int(re.findall(r"\d+", cell)[0]) for cell in cells]))


def _proven_decimal(sample: Column, *, typed: bool) -> str | None:
    votes = {}
    for name, (decimal, group) in _MARKS.items():
        d, g = f"[{decimal}]", f"[{group}]"
        proof = (
            f"[0-9]*{d}(?:[0-9]{{1,2}}|[0-9]{{4,}})|(?:0?|[0-9]{{4,}}){d}[0-9]+"
            f"|[0-9]{{1,3}}(?:[{group} '’\u00a0\u202f][0-9]{{2,3}})+{d}[0-9]*"
            f"|[0-9]{{1,3}}(?:{g}[0-9]{{2,3}})+{g}[0-9]{{3}}"
        )
        votes[name] = int(matches(sample, f"[^0-9.,]*(?:{proof})(?:e[-+]?[0-9]+)?[^0-9.,]*").sum())
    if typed and votes["comma"]:
        return "comma"
    return max(votes, key=lambda name: votes[name]) if any(votes.values()) else None


def parse_numbers(column: Column, decimal: str = "point", *, typed: bool = False) -> Numbers:
    mark = _MARKS[decimal][0]
    if mark == "." and (quick := _all_plain(column)) is not None:
        return Numbers(quick, np.zeros(len(column), bool))
    values = np.full(len(column), np.nan)
    plain = matches(column, _PLAIN.format(f"[{mark}{'.' * typed}]"))
    texts = column if plain.all() else column.filter(plain)
    values[plain] = pc.cast(texts if mark == "." else pc.replace_substring(texts, ",", "."), pa.float64()).to_numpy()
    rest = np.flatnonzero(~plain)
    rest = rest[~matches(column.take(rest), MISSING)]
    cells, which = distinct(column.take(rest))
    parsed = [_parse_decorated(cell, decimal) for cell in cells]
    units: Counter[str] = Counter()
    for (_, unit), count in zip(parsed, np.bincount(which), strict=True):
        units[unit] += int(count) * bool(unit)
    # 5 kg and 500 g cannot share a column; and in a column of plain numbers, `12abc` is a slip.
    usual, count = units.most_common(1)[0] if units else ("", 0)
    allowed = ("", usual) if count >= plain.sum() / 4 or not usual.isalpha() else ("",)
    values[rest] = np.array([value if unit in allowed else np.nan for value, unit in parsed])[which]
    unreadable = np.isinf(values)
    unreadable[rest] |= np.isnan(values[rest])
    values[unreadable] = np.nan
    below = np.array([cell.startswith("<") for cell in cells], dtype=bool)[which] & ~unreadable[rest]
    return Numbers(values, unreadable, int(below.sum()))


def _all_plain(column: Column) -> Floats | None:
    """The usual case, several times faster than matching each cell."""
    try:
        values = np.array(pc.cast(column, pa.float64()).to_numpy())
    except pa.ArrowInvalid:
        return None
    return values if np.isfinite(values).all() else None


def _parse_decorated(cell: str, decimal: str) -> tuple[float, str]:
    """The value of a cell with signs, grouping or a unit, and that unit."""
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-")
    match = _DECORATED.fullmatch(text) if is_number(cell) else None
    if not match:
        return math.nan, ""
    prefix, digits, suffix = match[1], match[2], _FOOTNOTE.sub("", match[3])
    mark, group = _MARKS[decimal]
    whole, _, fraction = digits.partition(mark)
    if re.search(f"[{group} '’]", whole):
        if not re.fullmatch(f"\\d{{1,3}}(?:[{group} '’]\\d{{2,3}})*[{group} '’]\\d{{3}}", whole):
            return math.nan, ""
        whole = re.sub(r"\D", "", whole)
    if not re.fullmatch(r"\d*(?:[eE][-+]?\d+)?", fraction):
        return math.nan, ""
    value = float(f"{whole}.{fraction}" if fraction else whole)
    if "-" in prefix or suffix.endswith("-") or ("(" in prefix and suffix.endswith(")")):
        value = -value
    elif "<" in prefix:
        # The usual stand-in for a value below a reporting limit.
        value /= 2
    unit = suffix.strip(" )-")
    if unit in _MULTIPLES and not suffix.startswith(" "):
        return value * _MULTIPLES[unit], ""
    return value, unit or prefix.strip(" +-(<>≤≥~='")
