"""JSON and JSON Lines, in the layouts that APIs and pandas write."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from ...core.errors import ReadError
from ..patterns import is_datum
from .cells import Cells, columns_of
from .limits import check_shape

_Rows: TypeAlias = tuple[list[str] | None, Sequence[Sequence[Any]]]
# Numbers stay text, to keep every digit.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, strict=False)


# Not JSON, but common in JSON that people paste or edit.
_REMARK_LINE = re.compile(r"^[ \t]*(?://|#|```).*", re.MULTILINE)
_LAST_COMMA = re.compile(r'("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])')


def looks_like_json(text: str) -> bool:
    return bool(
        re.match(r'\s*(\{\s*["}]|\[\s*([\[{"\]]|null|NaN|-?[\d.e+-]+\s*[,\]]))', _REMARK_LINE.sub("", text[:5000]))
    )


def _decode(text: str) -> Any:
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data" and "```" not in text:
            raise
        return _DECODER.decode(_LAST_COMMA.sub(r"\1", _REMARK_LINE.sub("", text)))


def json_cells(text: str) -> Cells:
    try:
        document = _decode(text)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":
            return _json_lines(text)
        raise ReadError(
            f"The JSON is damaged at line {error.lineno}, column {error.colno} ({error.msg}). "
            "Mend it or export it again."
        ) from None
    except RecursionError:
        raise ReadError("The JSON is nested too deeply to be a table. Export the series on its own.") from None
    tables = list(_tables_in(document))
    if not tables:
        raise ReadError("The JSON holds no list of values. Export a list of records, or one list for each column.")
    return _cells(*max(tables, key=lambda table: (len(table[1]), len(table[1][0]))))


def _json_lines(text: str) -> Cells:
    check_shape(text.count("\n"))
    records, lines, broken = [], [], []
    for number, line in enumerate(text.split("\n"), start=1):
        if line.strip() and not _REMARK_LINE.match(line):
            try:
                records.append(_decode(line.strip().removesuffix(",")))
                lines.append(number)
            except (json.JSONDecodeError, RecursionError):
                broken.append(number)
    if len(broken) >= len(records):
        raise ReadError(f"The JSON is damaged at line {broken[0]}. Write one document, or one record on each line.")
    return replace(_cells(*_list_rows(records)), lines=np.array(lines), line_word="line", broken_lines=broken)


def _cells(names: list[str] | None, rows: Sequence[Sequence[Any]]) -> Cells:
    lines = np.arange(1, len(rows) + 1)
    return Cells(columns=columns_of(rows), lines=lines, line_word="record", names=names, typed=True)


def _tables_in(node: Any, depth: int = 0) -> Iterator[_Rows]:
    """Every way in which a part of the document can be read as a table."""
    if not node or depth > 8 or not isinstance(node, list | dict):
        return
    children = list(node.values()) if isinstance(node, dict) else node
    if isinstance(node, list):
        yield _list_rows(node)
    elif isinstance(node.get("columns"), list) and isinstance(node.get("data"), list) and node["data"]:
        rows = _list_rows(node["data"])[1]
        names, index = list(map(str, node["columns"])), node.get("index")
        if isinstance(index, list):
            names, rows = ["time", *names], [[key, *row] for key, row in zip(index, rows, strict=False)]
        yield names, rows
        return
    elif all(map(is_datum, list(node)[:20])):
        keys, rows = _list_rows(children)
        yield ["time", *(keys or ["value"])], [[key, *row] for key, row in zip(node, rows, strict=True)]
        return
    elif all(isinstance(child, dict) and child and all(map(is_datum, list(child)[:20])) for child in children):
        index = list(dict.fromkeys(key for child in children for key in child))
        yield ["time", *node], [[key, *(child.get(key) for child in children)] for key in index]
    else:
        lists = {key: child for key, child in node.items() if _is_plain_list(child)}
        longest = max(map(len, lists.values()), default=0)
        if columns := {key: child for key, child in lists.items() if len(child) == longest}:
            yield list(columns), list(zip(*columns.values(), strict=True))
        children = [child for key, child in node.items() if key not in lists]
    for child in children[:50]:
        yield from _tables_in(child, depth + 1)


def _is_plain_list(node: Any) -> bool:
    return isinstance(node, list) and bool(node) and not isinstance(node[0], list | dict)


def _list_rows(items: list[Any]) -> _Rows:
    if not any(isinstance(item, dict) for item in items):
        return None, [item if isinstance(item, list) else [item] for item in items]
    records = [dict(_flattened(item)) if isinstance(item, dict) else {} for item in items]
    names = list(dict.fromkeys(name for record in records for name in record))
    check_shape(len(records), len(names))
    return names, [[record.get(name) for name in names] for record in records]


def _flattened(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif not isinstance(value, list):
            yield prefix + key, value
