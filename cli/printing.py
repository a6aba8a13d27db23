"""How the commands print: JSON lines for programs, tables for people, progress on standard error."""

import json
import math
import sys
import time
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from ..analysis.core.wording import counted, listed, number, setting_words
from ..analysis.methods.method import AnyMethod

Record: TypeAlias = dict[str, Any]


class SeriesCounter:
    """A terminal gets one line that is rewritten, and a log gets a line every few seconds."""

    def __init__(self, total: int) -> None:
        self.total, self._done, self._shown = total, 0, time.monotonic()

    def clear(self) -> None:
        if self.total > 1 and sys.stderr.isatty():
            print("\r" + " " * 40, end="\r", file=sys.stderr)

    def advance(self) -> None:
        self._done += 1
        live, last = sys.stderr.isatty(), self._done == self.total
        if self.total > 1 and (live or last or time.monotonic() - self._shown > 3):
            end = "" if live and not last else "\n"
            print(f"{self._done:,} of {self.total:,} series done", end=end, file=sys.stderr, flush=True)
            self._shown = time.monotonic()


def as_json(record: Record) -> None:
    print(json.dumps(_json_safe(record)), flush=True)


def as_text(record: Record, show: Callable[[Record], None]) -> None:
    heading = ": ".join(record[key] for key in ("file", "column", "error") if key in record)
    if "error" in record:
        print(heading, file=sys.stderr)
        return
    print(heading)
    show(record)
    print("".join(f"  Note: {note}\n" for note in record["notes"]))


def method(described: AnyMethod) -> None:
    print(f"{described.name}: {described.summary}")
    for key, spec in described.settings.specs().items():
        print(f"  {key}={setting_words(spec.default)} ({spec.domain})\n      {spec.help}")
    print()


def reading(record: Record) -> None:
    for key in list(record)[2:-1]:
        print(f"  {key:<12} {setting_words(record[key])}")


def findings(record: Record) -> None:
    print(f"  {record['headline']}")
    if record["findings"]:
        print(f"  {'kind':<12}{'index':>8}{'length':>8}  {'time':<26}{'size':>12}{'score':>10}")
    for row in record["findings"]:
        sizes = f"{number(row['size']):>12}{number(row['score'], 3):>10}"
        print(f"  {row['kind']:<12}{row['index']:>8}{row['length']:>8}  {row['time']!s:<26}{sizes}  {row['note']}")
    for key, value in record["summary"].items():
        if key == "explained":
            names = Counter(each["name"] for each in value)
            value = listed([f"{name} ({count:,})" for name, count in names.most_common()]) or None
        if value is not None:
            print(f"  {key}: {setting_words(value)}")


def cleaning(record: Record) -> None:
    print(f"  {counted(record['replaced'], 'value')} changed, {counted(record['filled'], 'gap')} filled")
    for key in ("output", "report"):
        if key in record:
            print(f"  written to {record[key]}")


def _json_safe(value: Any) -> Any:
    """JSON has no NaN or infinity."""
    if isinstance(value, Mapping):
        return {key: _json_safe(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_json_safe(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
