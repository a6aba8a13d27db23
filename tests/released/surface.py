"""Everything that a program may rely on, as a list of facts about the code in hand.

At a release, `python -m tests.released.surface > tests/released/COMMIT/surface.json` pins them.
"""

import contextlib
import dataclasses
import enum
import inspect
import io
import json
import re
import tempfile
from pathlib import Path
from unittest import mock

import pandas as pd
import streamlit
from oddscope.cli import main
from streamlit.testing.v1 import AppTest

import analysis
from analysis.core.settings import Choice, Number, Several
from analysis.methods.decomposition.settings import DecompositionSettings
from analysis.methods.registry import registered
from analysis.present.own_table import own_table
from analysis.reading.options import ReadOptions
from analysis.workflow.cleaning.treating import apply_recipe
from analysis.workflow.decisions import CleaningSettings, Decision
from analysis.workflow.review import review_list, review_table
from analysis.workflow.saved_work import Upload
from components.state import read_upload

ROOT = Path(__file__).resolve().parents[2]
SALES = ROOT / "sample_data/shop_sales.csv"
CAMPAIGN = ROOT / "sample_data/campaign.csv"


def exported_names():
    for name in analysis.__all__:
        exported = getattr(analysis, name)
        yield name
        if inspect.isfunction(exported):
            yield from _arguments(name, exported)
        elif issubclass(exported, Exception):
            yield from (f"{name} is a {base.__name__}" for base in exported.__mro__[1:-1])
        else:
            yield from _members(name, exported)


def _members(name, exported):
    if issubclass(exported, enum.Enum):
        yield from (f"{name}.{member.name} = {member.value}" for member in exported)
    else:
        yield from _arguments(name, exported)
    fields = [field.name for field in dataclasses.fields(exported)] if dataclasses.is_dataclass(exported) else []
    for member in {*fields, *vars(exported)}:
        if not member.startswith("_") or member == "__len__":
            yield f"{name}.{member}"
            if callable(function := getattr(exported, member, None)):
                yield from _arguments(f"{name}.{member}", function)


def _arguments(name, function):
    """How each argument may be passed. The count of required ones is pinned, since one more breaks every call."""
    parameters = [each for each in inspect.signature(function).parameters.values() if not each.name.startswith("_")]
    required = 0
    for position, each in enumerate(parameters):
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"{name} takes {each.name} at position {position}"
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY):
            yield f"{name} takes {each.name} by name"
        if each.kind == each.VAR_KEYWORD:
            yield f"{name} takes any keyword"
        elif each.default is each.empty:
            required += 1
        else:
            yield f"{name} can do without {each.name}"
    yield f"{name} requires {required}"


def settings_classes():
    others = {
        "reading": ReadOptions,
        "cleaning": CleaningSettings,
        "decomposition": DecompositionSettings,
        "decision": Decision,
    }
    return {name: method.settings for name, method in registered().items()} | others


def accepted_values():
    """For each setting, its choices or the ends of its range."""
    return {
        owner: {name: _examples(spec.domain) for name, spec in settings.specs().items()}
        for owner, settings in settings_classes().items()
    }


def _examples(domain):
    if isinstance(domain, Several):
        return [",".join([each] * (domain.length or 1)) for each in _examples(domain.each)]
    if isinstance(domain, Number):
        return [str(domain.low), str(domain.high)]
    return list(domain.options) if isinstance(domain, Choice) else []


def _printed(*arguments):
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.suppress(SystemExit):
        main([*map(str, arguments)])
    return output.getvalue()


def flags():
    for command in ("", "methods", "read", "run", "clean"):
        usage = _printed(*command.split(), "--help")
        for flag in re.findall(r"(?:^  |, )(--?[a-z][a-z-]*)", usage, re.MULTILINE):
            yield " ".join(["oddscope", *command.split(), flag])
        for flag, choices in re.findall(r"^  (--[a-z-]+) {(.*?)}", usage, re.MULTILINE):
            yield from (f"oddscope {command} {flag} {choice}" for choice in choices.split(","))


def json_keys():
    with tempfile.TemporaryDirectory() as folder:
        calls = {
            "methods": ["methods"],
            "read": ["read", SALES],
            "clean": ["clean", SALES, "-o", folder, "--report"],
            "a failure": ["run", "no-such-method", SALES, "--all"],
        }
        calls |= {f"run {name}": ["run", name, CAMPAIGN] for name in analysis.methods()}
        for title, arguments in calls.items():
            record = json.loads(_printed(*arguments, "--json").splitlines()[0])
            yield from (f"{title}: {key}" for key in record)
            yield from (f"{title}: summary.{key}" for key in record.get("summary", ()))
            yield from (f"{title}: settings.{key}" for key in record.get("settings", ()))
            yield from (f"a finding: {key}" for finding in record.get("findings", ()) for key in finding)


def columns():
    upload = Upload.of(SALES.name, SALES.read_bytes())
    reading = read_upload(upload, ReadOptions())
    series = reading.series
    cleaning = apply_recipe(series, analysis.Recipe())
    tables = {
        "cleaned series": analysis.clean(series),
        "findings_table": analysis.findings_table(cleaning.detected),
        "findings": review_table(review_list(series, [cleaning.detected], ()), cleaning),
        "my table": pd.read_csv(io.BytesIO(own_table(upload.content, reading, cleaning, "csv"))),
        "my table as Parquet": pd.read_parquet(io.BytesIO(own_table(upload.content, reading, cleaning, "parquet"))),
    }
    for title, table in tables.items():
        yield from (f"{title}: {name} in column {position}" for position, name in enumerate(table))


def addresses():
    with mock.patch("streamlit.navigation", wraps=streamlit.navigation) as navigation:
        AppTest.from_file(ROOT / "app.py", default_timeout=60).run()
    return [f"/{page.url_path}" for pages in navigation.call_args.args[0].values() for page in pages]


FACTS = {each.__name__: each for each in (exported_names, flags, json_keys, columns, addresses)}

if __name__ == "__main__":
    facts = {name: sorted(set(collect())) for name, collect in FACTS.items()}
    print(json.dumps(facts | {"accepted_values": accepted_values()}, indent=1))
