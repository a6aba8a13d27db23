"""One HTML file that needs nothing else: what was found, what was decided, and how."""

import datetime
import platform
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from ..core.errors import OddscopeError
from ..core.findings import Result, headline
from ..core.hooks import Memo, Progress, new_memo, no_progress, part_of
from ..core.lazy import lazy_import
from ..core.series import Series
from ..core.wording import counted, number, setting_words
from ..methods.decomposition.decompose import decompose, decomposition_words
from ..methods.decomposition.settings import DecompositionSettings
from ..methods.registry import method_named
from ..models.arima.coefficients import coefficient_table
from ..prepare.settings import Preparation
from ..prepare.transforms import transformed
from ..signal.calendar_periods import periods_words
from ..workflow.cleaning.treating import apply_recipe
from ..workflow.decisions import CleaningSettings
from ..workflow.recipe import DECOMPOSITION, Recipe, chosen_settings, run_as_chosen
from ..workflow.review import review_list, review_table
from .figures import arima, cleaning, decomposition, discords, impact, results
from .figures import breaks as changepoints
from .impact_words import effect_table, paragraph, verdict
from .words import cleaning_words, findings_in_words, overview_words, series_words

jinja2 = lazy_import("jinja2")
plotly_offline = lazy_import("plotly.offline")

_MOST_ROWS = 100
_LIBRARIES = ("oddscope", "numpy", "pandas", "scipy", "statsmodels", "pmdarima", "scikit-learn", "stumpy", "plotly")
_CHARTS = {
    "scan": cleaning.overview_figure,
    "changepoints": changepoints.segments_figure,
    "segmentation": changepoints.segments_figure,
    "ssa-heterogeneity": changepoints.detection_figure,
} | dict.fromkeys(("discords", "matrix-profile", "hot-sax", "brute-force"), discords.profile_figure)
_TITLES = {
    "auto": "Outliers",
    "changepoints": "Breaks",
    "discords": "Odd stretches",
    "chen-liu": "ARIMA with outliers",
    DECOMPOSITION: "Decomposition",
}


@dataclass
class _Section:
    title: str
    answer: str
    about: str = ""
    figure: go.Figure | None = None
    tables: list[pd.DataFrame] = field(default_factory=list)
    notes: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)


def report(series: Series, recipe: Recipe | None = None, /, *, title: str = "") -> str:
    """The report on a series as HTML. `title` names the data, such as its file."""
    return report_html(series, recipe or Recipe(), title, new_memo())


def report_html(series: Series, recipe: Recipe, title: str, memo: Memo, progress: Progress = no_progress) -> str:
    detector = CleaningSettings.from_values(recipe.cleaning).method
    names, sections = list(dict.fromkeys(["scan", *recipe.analyses, detector])), []
    cleaned = apply_recipe(series, recipe, memo, part_of(progress, 0, len(names) + 1))
    for done, name in enumerate(names):
        sections.append(_section(name, series, recipe, memo, part_of(progress, done + 1, len(names) + 1)))
    items = review_list(cleaned.series, [cleaned.detected], recipe._decisions)
    # Decisions come first, so that a long table never cuts one off.
    decided = [item for item in items if item.decision]
    tables = [review_table(part, cleaned) for part in (decided, [item for item in items if not item.decision]) if part]
    decisions = _Section(
        "Cleaning and decisions",
        cleaning_words(cleaned),
        "What the detector flagged was treated unless the analyst rejected it; lasting shifts stay unless removed. "
        f"The analyst made {counted(len(decided), 'decision')}.",
        cleaning.before_after_figure(cleaned, [item.finding for item in items]),
        [pd.concat(tables)] if tables else [],
        cleaned.notes,
        cleaned.settings.values(),
    )
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters |= {"chart": _chart, "cell": _cell, "setting": setting_words}
    return environment.from_string(Path(__file__).with_name("report.html").read_text(encoding="utf-8")).render(
        series=series,
        title=title,
        date=datetime.date.today().isoformat(),
        summary=[series_words(series), sections[0].answer, decisions.answer],
        season=periods_words(series.periods, series.timeline) or "none",
        sections=[sections[0], decisions, *sections[1:]],
        reading=recipe.reading,
        most_rows=max(_MOST_ROWS, len(decided)),
        versions={"Python": platform.python_version(), **_versions()},
        plotly=plotly_offline.get_plotlyjs(),
    )


def analysis_title(name: str) -> str:
    return _TITLES.get(name) or method_named(name).title


def _section(name: str, series: Series, recipe: Recipe, memo: Memo, progress: Progress) -> _Section:
    title = analysis_title(name)
    try:
        if name != DECOMPOSITION:
            return _of_result(title, run_as_chosen(name, series, recipe, memo, progress), series)
        settings = chosen_settings(recipe, DecompositionSettings, name)
        parts = decompose(series, settings, memo, progress)
    except OddscopeError as error:
        return _Section(title, f"This analysis could not be made. {error}")
    about = "The series as a trend, seasons and what is left over."
    figure = decomposition.components_figure(parts)
    return _Section(title, decomposition_words(parts), about, figure, [], tuple(parts.notes), settings.values())


def _of_result(title: str, result: Result, series: Series) -> _Section:
    answer, about = headline(result.series, result.findings), method_named(result.method).summary
    tables = [findings_in_words(result).drop(columns="Index")] if result.findings else []
    if result.method == "impact":
        confidence = result.settings["confidence"]
        answer, about = verdict(result.details), paragraph(result.details, confidence)
        figure, tables = impact.impact_figure(result.details, confidence), [effect_table(result.details)]
    elif result.method == "chen-liu":
        preparation = Preparation.from_values({name: result.settings[name] for name in Preparation.specs()})
        figure = arima.effects_figure(result, transformed(series, preparation))
        tables.append(coefficient_table(result.details))
    else:
        figure = _CHARTS.get(result.method, results.result_figure)(result)
    if result.method == "scan":
        answer = f"{overview_words(result)} {result.summary['newest']}"
    return _Section(title, answer, about, figure, tables, result.notes, result.settings)


def _chart(figure: go.Figure) -> str:
    """At the width of a printed page. Plotly writes `<` in its data as an escape, so text cannot end the script."""
    figure = go.Figure(figure.to_dict()).update_layout(template="plotly_white", width=700, font={"size": 11})
    return str(figure.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False}))


def _cell(value: Any) -> str:
    return "" if pd.isna(value) else number(value, 5) if isinstance(value, float) else str(value)


def _versions() -> dict[str, str]:
    """Oddscope itself is missing when it runs from a checkout that was not installed."""
    return {name: each.version for name in _LIBRARIES for each in metadata.distributions(name=name)}
