"""The commands that print or write: arguments in, analysis called, text out."""

import argparse
import os
import re
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from ..analysis import OddscopeError, Recipe, SettingError, findings_table
from ..analysis.core.findings import headline
from ..analysis.core.hooks import new_memo
from ..analysis.core.series import Series
from ..analysis.core.settings import Switch
from ..analysis.core.threads import use_one_blas_thread
from ..analysis.methods.defaults import DEFAULT_DETECTOR
from ..analysis.methods.registry import registered
from ..analysis.prepare.settings import Preparation
from ..analysis.present.report import report_html
from ..analysis.present.tables import FORMATS, file_bytes, file_stem, with_typed_times
from ..analysis.reading.context_options import CalendarCode, EventList, Limit
from ..analysis.reading.formats.loading import load_cells
from ..analysis.reading.options import ReadOptions
from ..analysis.reading.reader import file_content, with_events_read
from ..analysis.reading.source import open_source
from ..analysis.workflow.batch import Outcome, Place, for_each, places, taken
from ..analysis.workflow.cleaning.treating import apply_recipe
from ..analysis.workflow.decisions import CleaningSettings
from ..analysis.workflow.recipe import run_as_chosen
from . import printing
from .printing import Record

_METAVARS: dict[type, str] = {CalendarCode: "CODE", EventList: "FILE", Limit: "NUMBER", Switch: "true|false"}


def run_command(argv: Sequence[str], serving: argparse.ArgumentParser) -> int:
    arguments = _parser(serving).parse_args(argv)
    use_one_blas_thread()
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
    reading.set_defaults(method=None, set=[], jobs=1, scheduler=None)
    running = add("run", _run, "print one method's findings")
    running.add_argument("method", metavar="METHOD", help="one of those that `oddscope methods` lists")
    cleaning = add("clean", _clean, "write each series with outliers and gaps replaced")
    cleaning.add_argument("-o", "--output", metavar="FOLDER", required=True, type=Path, help="where to write")
    cleaning.add_argument("--method", help=f"the method to clean with (default: the recipe's, or {DEFAULT_DETECTOR})")
    cleaning.add_argument("--format", choices=FORMATS, default="csv", help="of the cleaned series (default: csv)")
    cleaning.add_argument("--report", action="store_true", help="write an HTML report too")
    for sub in (running, cleaning):
        sub.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="a setting of the method")
        sub.add_argument("--jobs", type=int, default=1, metavar="N", help="processes to use; -1 for one per core")
        sub.add_argument("--scheduler", metavar="ADDRESS", help="send the work to this Dask cluster")
    for sub in (reading, running, cleaning):
        sub.add_argument("files", metavar="FILE", nargs="+")
        sub.add_argument("--recipe", metavar="FILE", help="the choices saved from the dashboard; flags overrule it")
        sub.add_argument("--all", action="store_true", help="every series of a wide or long table, not only one")
        group = sub.add_argument_group("reading (each is detected when left out)")
        for name, spec in ReadOptions.specs().items():
            choices = f" One of {spec.domain}." if hasattr(spec.domain, "options") else ""
            metavar = _METAVARS.get(type(spec.domain))
            group.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, help=spec.help + choices)
    return parser


def _methods(arguments: argparse.Namespace) -> int:
    for name, method in registered().items():
        if arguments.json:
            printing.as_json({"method": name, "about": method.summary, "settings": method.settings().values()})
        else:
            printing.method(method)
    return 0


def _read(arguments: argparse.Namespace) -> int:
    return _for_each_series(arguments, _described, printing.reading)


def _run(arguments: argparse.Namespace) -> int:
    return _for_each_series(arguments, _found, printing.findings)


def _clean(arguments: argparse.Namespace) -> int:
    used = {str(Path(file).resolve()).casefold() for file in arguments.files}

    def write(record: Record) -> None:
        stem = file_stem(record["file"])
        if arguments.all:
            stem += "_" + re.sub(r"[^\w-]+", "_", record["column"]).strip("_")[:50]
        for key, ending in (("output", f"cleaned{{}}.{arguments.format}"), ("report", "report{}.html")):
            if key in record:
                names = (arguments.output / f"{stem}_{ending.format(f'_{n}' * (n > 1))}" for n in count(1))
                target = next(path for path in names if str(path.resolve()).casefold() not in used)
                used.add(str(target.resolve()).casefold())
                record[key] = _written(target, record[key])

    return _for_each_series(arguments, partial(_cleaned, arguments.format, arguments.report), printing.cleaning, write)


def _written(target: Path, content: bytes) -> str:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(content)
    except OSError as error:
        raise OddscopeError(f"{target} cannot be written: {error.strerror}. Choose another folder.") from None
    return str(target)


def _described(recipe: Recipe, place: Place, series: Series) -> Record:
    observed = series.values[~series.gaps]
    (start,), (end,) = series.timeline.stamps(slice(1)), series.timeline.stamps(slice(-1, None))
    return {
        "column": series.name,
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


def _found(recipe: Recipe, place: Place, series: Series) -> Record:
    started = time.perf_counter()
    result = run_as_chosen(recipe.cleaning["method"], series, recipe)
    seconds = time.perf_counter() - started
    return {
        "column": series.name,
        "method": result.method,
        "settings": result.settings,
        "headline": headline(result.series, result.findings),
        "findings": findings_table(result).to_dict("records"),
        "summary": result.summary,
        "notes": series.notes + result.notes,
        "seconds": round(seconds, 4),
    }


def _cleaned(form: str, with_report: bool, recipe: Recipe, place: Place, series: Series) -> Record:
    """The files' content goes back to be written, since a worker may be on another machine."""
    memo = new_memo()
    cleaning = apply_recipe(series, recipe, memo)
    table = cleaning.table()
    return {
        "column": series.name,
        "output": file_bytes(with_typed_times(table, series.time, form), form),
        **(
            {"report": report_html(series, recipe, Path(place.file).name, memo).encode(errors="replace")}
            if with_report
            else {}
        ),
        "replaced": int(cleaning.changed.sum()),
        "filled": int((table["action"] == "gap filled").sum()),
        "notes": series.notes + cleaning.detected.notes + cleaning.notes,
    }


def _recipe(arguments: argparse.Namespace) -> Recipe:
    """The saved choices with the flags laid over them."""
    recipe = Recipe.load(arguments.recipe) if arguments.recipe else Recipe()
    flags = {name: value for name in ReadOptions.specs() if (value := getattr(arguments, name)) is not None}
    settings: dict[str, Any] = {}
    for assignment in arguments.set:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise SettingError(f"--set takes NAME=VALUE, not “{assignment}”.")
        settings[name.strip().replace("-", "_")] = value
    if "controls" in settings and not arguments.controls:
        # A method's controls are columns, which have to be read; it then uses all that were.
        flags["controls"], settings["controls"] = settings["controls"], None
    method = arguments.method or CleaningSettings.from_values(recipe.cleaning).method
    shared = {name: value for name, value in settings.items() if name in Preparation.specs()}
    saved = {
        name: value for name, value in recipe.reading.items() if not (arguments.all and name in ("value", "series"))
    }
    return replace(
        recipe,
        reading=with_events_read(saved | flags),
        preparation={**recipe.preparation, **shared},
        methods={**recipe.methods, method: {**recipe.methods.get(method, {}), **settings}},
        cleaning={**recipe.cleaning, "method": method},
    )


def _series(
    arguments: argparse.Namespace, recipe: Recipe, progress: printing.SeriesCounter
) -> Iterator[Outcome[Series]]:
    for file in arguments.files:
        try:
            options = ReadOptions.from_values(recipe.reading)
            source = open_source(load_cells(file_content(file), options), options)
            chosen = places(file, source, options.value, options.series) if arguments.all else [Place(file)]
        except OddscopeError as error:
            yield Outcome(Place(file), error=str(error))
        else:
            progress.total += len(chosen) - 1
            yield from taken(source, chosen)


def _for_each_series(
    arguments: argparse.Namespace,
    work: Callable[[Recipe, Place, Series], Record],
    show: Callable[[Record], None],
    finish: Callable[[Record], None] = lambda record: None,
) -> int:
    """Runs `work` on every series, whatever becomes of the others. The status is 1 if any failed."""
    if not arguments.jobs:
        raise SettingError("--jobs takes a number of processes, or -1 for one per core.")
    recipe, progress, status = _recipe(arguments), printing.SeriesCounter(len(arguments.files)), 0
    series = _series(arguments, recipe, progress)
    for outcome in for_each(partial(work, recipe), series, jobs=arguments.jobs, scheduler=arguments.scheduler):
        place = outcome.place
        record: Record = {"file": place.file, **({"column": place.name} if place.name else {})}
        try:
            if outcome.result is None:
                raise OddscopeError(outcome.error)
            finish(done := record | outcome.result)
            record = done
        except OddscopeError as error:
            record["error"], status = str(error), 1
        progress.clear()
        printing.as_json(record) if arguments.json else printing.as_text(record, show)
        progress.advance()
    return status
