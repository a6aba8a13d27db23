"""One HTML file that needs nothing else: what was found, what was decided, and how."""

import datetime
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from ..core.hooks import Memo, Progress, new_memo, no_progress, part_of
from ..core.lazy import lazy_import
from ..core.series import Series
from ..core.wording import counted, number, setting_words
from ..methods.defaults import DEFAULT_OVERVIEW
from ..signal.calendar_periods import periods_words
from ..workflow.cleaning.treating import apply_recipe
from ..workflow.decisions import CleaningSettings
from ..workflow.recipe import Recipe
from ..workflow.review import review_list, review_table
from .figures import cleaning
from .sections import Section, section_of
from .words import cleaning_words, series_words

jinja2 = lazy_import("jinja2")
plotly_offline = lazy_import("plotly.offline")

_MOST_ROWS = 100
_LIBRARIES = ("oddscope", "numpy", "pandas", "scipy", "statsmodels", "pmdarima", "scikit-learn", "stumpy", "plotly")


def report(series: Series, recipe: Recipe | None = None, /, *, title: str = "") -> str:
    """The report on a series as HTML. `title` names the data, such as its file."""
    return report_html(series, recipe or Recipe(), title, new_memo())


def report_html(series: Series, recipe: Recipe, title: str, memo: Memo, progress: Progress = no_progress) -> str:
    detector = CleaningSettings.from_values(recipe.cleaning).method
    names, sections = list(dict.fromkeys([DEFAULT_OVERVIEW, *recipe.analyses, detector])), []
    cleaned = apply_recipe(series, recipe, memo, part_of(progress, 0, len(names) + 1))
    for done, name in enumerate(names):
        sections.append(section_of(name, series, recipe, memo, part_of(progress, done + 1, len(names) + 1)))
    items = review_list(cleaned.series, [cleaned.detected], recipe._decisions)
    # Decisions come first, so that a long table never cuts one off.
    decided = [item for item in items if item.decision]
    tables = [review_table(part, cleaned) for part in (decided, [item for item in items if not item.decision]) if part]
    decisions = Section(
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
    html: str = environment.from_string(Path(__file__).with_name("report.html").read_text(encoding="utf-8")).render(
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
    return html


def _chart(figure: go.Figure) -> str:
    """At the width of a printed page. Plotly writes `<` in its data as an escape, so text cannot end the script."""
    figure = go.Figure(figure.to_dict()).update_layout(template="plotly_white", width=700, font={"size": 11})
    return str(figure.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False}))


def _cell(value: Any) -> str:
    return "" if pd.isna(value) else number(value, 5) if isinstance(value, float) else str(value)


def _versions() -> dict[str, str]:
    """Oddscope itself is missing when it runs from a checkout that was not installed."""
    return {name: each.version for name in _LIBRARIES for each in metadata.distributions(name=name)}
