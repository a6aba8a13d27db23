"""The commands that print or write: arguments in, analysis called, text out."""

import argparse
import json
import math
import os
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from .analysis import OddscopeError, SettingError, cleaned_table, findings_table, read
from .analysis.export.tables import csv_bytes
from .analysis.findings import Result, headline
from .analysis.reading.options import ReadOptions
from .analysis.registry import DEFAULT_METHOD, method_named, registered
from .analysis.series import Series
from .analysis.wording import counted, number

Record: TypeAlias = dict[str, Any]


def run_command(argv: Sequence[str], serving: argparse.ArgumentParser) -> int:
    arguments = _parser(serving).parse_args(argv)
    if hasattr(sys.stdout, "reconfigure"):
        # A console that cannot show a column's name must not end the run.
        sys.stdout.reconfigure(errors="replace")
    try:
        return int(arguments.command(arguments))
    except OddscopeError as error:
        print(f"oddscope: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _parser(serving: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="oddscope",
        parents=[serving],
        description="Find what is odd in a time series. Without a command, opens the dashboard.",
    )
    commands = parser.add_subparsers(title="commands")

    def add(name: str, command: Callable[[argparse.Namespace], int], summary: str) -> argparse.ArgumentParser:
        # No abbreviations: a later option must not change what an existing script means.
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.add_argument("--json", action="store_true", help="print one JSON object per line")
        sub.set_defaults(command=command)
        return sub

    add("methods", _methods, "list every method with its settings and defaults")
    reading = add("read", _read, "show how each file is understood")
    running = add("run", _run, "print one method's findings")
    running.add_argument("method", metavar="METHOD", help="one of those that `oddscope methods` lists")
    cleaning = add("clean", _clean, "write each series with outliers and gaps replaced")
    cleaning.add_argument("-o", "--output", metavar="FOLDER", required=True, type=Path, help="where to write")
    cleaning.add_argument("--method", default=DEFAULT_METHOD, help="the method to clean with (default: %(default)s)")
    for sub in (running, cleaning):
        sub.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="a setting of the method")
    for sub in (reading, running, cleaning):
        sub.add_argument("files", metavar="FILE", nargs="+")
        group = sub.add_argument_group("reading (each is detected when left out)")
        for name, spec in ReadOptions.specs().items():
            choices = f" One of {spec.domain}." if hasattr(spec.domain, "options") else ""
            group.add_argument(f"--{name.replace('_', '-')}", help=spec.help + choices)
    return parser


def _methods(arguments: argparse.Namespace) -> int:
    for name, method in registered().items():
        if arguments.json:
            _print_json({"method": name, "about": method.summary, "settings": method.settings().values()})
            continue
        print(f"{name}: {method.summary}")
        for key, spec in method.settings.specs().items():
            print(f"  {key}={_shown(spec.default)} ({spec.domain})\n      {spec.help}")
        print()
    return 0


def _read(arguments: argparse.Namespace) -> int:
    def describe(file: str, series: Series) -> Record:
        observed = series.values[~series.gaps]
        (start,), (end,) = series.timeline.stamps(slice(1)), series.timeline.stamps(slice(-1, None))
        return {
            "n": len(series),
            "observed": series.observed,
            "start": start,
            "end": end,
            "frequency": series.frequency,
            "first_value": observed[0],
            "last_value": observed[-1],
            "periods": series.periods,
            "notes": series.notes,
        }

    def show(record: Record) -> None:
        for key in list(record)[2:-1]:
            print(f"  {key:<12} {_shown(record[key])}")

    return _for_each_file(arguments, describe, show)


def _run(arguments: argparse.Namespace) -> int:
    def find(file: str, series: Series) -> Record:
        started = time.perf_counter()
        result = _analyse(series, arguments)
        seconds = time.perf_counter() - started
        return {
            "method": result.method,
            "settings": result.settings,
            "headline": headline(result.series, result.findings),
            "findings": findings_table(result).to_dict("records"),
            "summary": result.summary,
            "notes": series.notes + result.notes,
            "seconds": round(seconds, 4),
        }

    def show(record: Record) -> None:
        print(f"  {record['headline']}")
        if record["findings"]:
            print(f"  {'kind':<12}{'index':>8}{'length':>8}  {'time':<26}{'size':>12}{'score':>10}")
        for row in record["findings"]:
            sizes = f"{number(row['size']):>12}{number(row['score'], 3):>10}"
            print(f"  {row['kind']:<12}{row['index']:>8}{row['length']:>8}  {row['time']!s:<26}{sizes}  {row['note']}")
        for key, value in record["summary"].items():
            if value is not None:
                print(f"  {key}: {_shown(value)}")

    return _for_each_file(arguments, find, show)


def _clean(arguments: argparse.Namespace) -> int:
    taken = {Path(file).resolve() for file in arguments.files}

    def write(file: str, series: Series) -> Record:
        result = _analyse(series, arguments)
        table = cleaned_table(result)
        stem = Path(Path(file).name.removesuffix(".gz")).stem
        names = (f"{stem}_cleaned{f'_{count}' * (count > 1)}.csv" for count in range(1, len(taken) + 2))
        target = next(path for name in names if (path := arguments.output / name).resolve() not in taken)
        taken.add(target.resolve())
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(csv_bytes(table))
        except OSError as error:
            raise OddscopeError(f"{target} cannot be written: {error.strerror}. Choose another folder.") from None
        actions = table["action"].value_counts()
        return {
            "output": str(target),
            "replaced": int(actions.get("outlier replaced", 0)),
            "filled": int(actions.get("gap filled", 0)),
            "notes": series.notes + result.notes,
        }

    def show(record: Record) -> None:
        print(f"  {counted(record['replaced'], 'outlier')} replaced, {counted(record['filled'], 'gap')} filled")
        print(f"  written to {record['output']}")

    return _for_each_file(arguments, write, show)


def _analyse(series: Series, arguments: argparse.Namespace) -> Result:
    method, settings = method_named(arguments.method), _settings(arguments)
    if "controls" in settings and not arguments.controls:
        settings["controls"] = tuple(series.controls)
    return method.run(series, method.settings.from_values(settings))


def _settings(arguments: argparse.Namespace) -> dict[str, Any]:
    settings = {}
    for assignment in getattr(arguments, "set", ()):
        name, equals, value = assignment.partition("=")
        if not equals:
            raise SettingError(f"--set takes NAME=VALUE, not “{assignment}”.")
        settings[name.strip().replace("-", "_")] = value
    return settings


def _for_each_file(
    arguments: argparse.Namespace, work: Callable[[str, Series], Record], show: Callable[[Record], None]
) -> int:
    """Runs `work` on every file, whatever becomes of the others. The status is 1 if any failed."""
    options = {name: getattr(arguments, name) for name in ReadOptions.specs()}
    # A method's controls are columns, which have to be read first.
    options["controls"] = options["controls"] or _settings(arguments).get("controls")
    status = 0
    for file in arguments.files:
        try:
            series = read(file, **options)
            record = {"file": file, "column": series.name, **work(file, series)}
        except OddscopeError as error:
            record, status = {"file": file, "error": str(error)}, 1
        if arguments.json:
            _print_json(record)
        elif "error" in record:
            print(f"{file}: {record['error']}", file=sys.stderr)
        else:
            print(f"{file}: {record['column']}")
            show(record)
            print("".join(f"  Note: {note}\n" for note in record["notes"]))
    return status


def _shown(value: Any) -> str:
    if isinstance(value, tuple | list):
        return ",".join(map(_shown, value)) or "none"
    return "auto" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def _print_json(record: Record) -> None:
    print(json.dumps(_json_safe(record)), flush=True)


def _json_safe(value: Any) -> Any:
    """JSON has no NaN or infinity."""
    if isinstance(value, Mapping):
        return {key: _json_safe(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_json_safe(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
