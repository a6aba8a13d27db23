"""Which mark separates the cells of a line."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ..patterns import is_datum, is_number

MARKS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|"}
SPACES = {"wide-space": r"[ \t]{2,}|\t", "space": r"[ \t]+"}


def split_line(line: str, separator: str) -> list[str]:
    if separator == "none":
        cells = [line.strip().strip('"')]
    elif separator in SPACES:
        marked = re.sub(f'("[^"]*")|{SPACES[separator]}', lambda match: match[1] or "\t", line.strip())
        cells = split_line(marked, "tab")
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=MARKS[separator], skipinitialspace=True), [])
    else:
        cells = line.split(MARKS[separator])
    return [cell.strip() for cell in cells]


def detect_separator(lines: Sequence[str]) -> tuple[str, str | None]:
    """The separator that leaves the most text in cells of data, and a doubt if another fits as well."""
    with_digits = [line for line in lines if re.search(r"\d", line)] or list(lines)
    fits = {separator: _fit(with_digits, separator) for separator in (*MARKS, "none", *reversed(SPACES))}
    if not any(fits.values()):
        return max(MARKS, key=lambda name: sum(line.count(MARKS[name]) for line in lines)), None
    # max() keeps the first of equals, and spaces also occur inside cells, so they must win clearly.
    best = max(fits, key=lambda name: round(fits[name] * (0.97 if name in SPACES else 1), 2))
    one_number = sum(is_number(line.strip()) for line in with_digits) >= 0.8 * len(with_digits)
    if best == "comma" and one_number:
        return _comma_or_one_column(lines)
    if best == "none" and fits["space"] >= 0.9 * fits["none"]:
        # `1 234` is one number unless the first parts count the rows, and `2024-01-31 12` is not one time.
        apart = _counts_rows(with_digits, "space") if one_number else is_number(with_digits[-1].split()[-1])
        return ("space" if apart else "none"), None
    return best, None


def _fit(lines: Sequence[str], separator: str) -> float:
    rows = [split_line(line, separator) for line in lines]
    widths = Counter(map(len, rows))
    if separator != "none" and widths[1] >= len(rows) * 0.7:
        return 0.0
    shares = [sum(len(cell) for cell in row if is_datum(cell)) / max(1, sum(map(len, row))) for row in rows]
    evenness = widths.most_common(1)[0][1] / len(rows)
    return sum(shares) / len(rows) * (1 + evenness) / 2


def _comma_or_one_column(lines: Sequence[str]) -> tuple[str, str | None]:
    """`1,5` is two cells or one number: a header or a counter settles it."""
    data = [line for line in lines if is_datum(line.strip())]
    above = lines[: lines.index(data[0])] if data else lines
    if (above and "," in above[-1]) or _counts_rows(data, "comma") or any("." in line for line in data[:50]):
        thousands = all(re.fullmatch(r"-?\d{1,3}(,\d{3})*(\.\d+)?", line.strip()) for line in data)
        return ("none" if thousands and above and "," not in above[-1] else "comma"), None
    if above:
        return "none", None
    if any(line.count(",") > 1 for line in data):
        return "comma", None
    return "none", f"Lines such as “{data[0]}” were read as one number. If they are two columns, set the separator."


def _counts_rows(lines: Sequence[str], separator: str) -> bool:
    firsts = [cell for line in lines[:40] if (cell := split_line(line, separator)[0]).isdecimal()]
    steps = Counter(int(b) - int(a) for a, b in pairwise(firsts))
    return bool(steps) and 0 not in steps and steps.most_common(1)[0][1] >= 0.7 * steps.total()
