"""Each analysis as a section of the report. The type of a result's details says how it is shown."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeGuard, TypeVar

import pandas as pd
import plotly.graph_objects as go

from ..core.errors import OddscopeError
from ..core.findings import Result, headline
from ..core.hooks import Memo, Progress
from ..core.series import Series
from ..methods.breaks.describing import Segments
from ..methods.breaks.structure import Structure
from ..methods.decomposition.decompose import decompose, decomposition_words
from ..methods.decomposition.settings import DecompositionSettings
from ..methods.discords.common import Profile
from ..methods.impact.method import Impact
from ..methods.registry import method_named
from ..methods.scan.method import Overview
from ..models.arima.coefficients import coefficient_table
from ..models.arima.setup import Modelled
from ..prepare.settings import Preparation
from ..prepare.transforms import transformed
from ..workflow.recipe import DECOMPOSITION, Recipe, chosen_settings, run_as_chosen
from .figures import arima, breaks, cleaning, decomposition, discords, impact, results
from .impact_words import effect_table, paragraph, verdict
from .normal_words import explained_table
from .words import findings_in_words, overview_words

D = TypeVar("D")


@dataclass
class Section:
    title: str
    answer: str
    about: str = ""
    figure: go.Figure | None = None
    tables: list[pd.DataFrame] = field(default_factory=list)
    notes: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)


def analysis_title(name: str) -> str:
    if name == DECOMPOSITION:
        return "Decomposition"
    method = method_named(name)
    return method.heading or method.title


def section_of(name: str, series: Series, recipe: Recipe, memo: Memo, progress: Progress) -> Section:
    title = analysis_title(name)
    try:
        if name != DECOMPOSITION:
            return _of_result(title, run_as_chosen(name, series, recipe, memo, progress), series)
        settings = chosen_settings(recipe, DecompositionSettings, name)
        parts = decompose(series, settings, memo, progress)
    except OddscopeError as error:
        return Section(title, f"This analysis could not be made. {error}")
    about = "The series as a trend, seasons and what is left over."
    figure = decomposition.components_figure(parts)
    return Section(title, decomposition_words(parts), about, figure, [], tuple(parts.notes), settings.values())


def _of_result(title: str, result: Result, series: Series) -> Section:
    answer, about = headline(result.series, result.findings), method_named(result.method).summary
    tables = [findings_in_words(result).drop(columns="Index")] if result.findings else []
    if _holds(result, Impact):
        confidence = result.settings["confidence"]
        answer, about = verdict(result.details), paragraph(result.details, confidence)
        figure, tables = impact.impact_figure(result.details, confidence), [effect_table(result.details)]
    elif _holds(result, Modelled):
        preparation = Preparation.from_values({name: result.settings[name] for name in Preparation.specs()})
        figure = arima.effects_figure(result, transformed(series, preparation))
        tables.append(coefficient_table(result.details))
    elif _holds(result, Overview):
        answer = f"{overview_words(result)} {result.details.newest}"
        figure = cleaning.overview_figure(result)
        if result.details.explained:
            tables.append(explained_table(result.details.explained, result.series))
    elif _holds(result, Segments):
        figure = breaks.segments_figure(result)
    elif _holds(result, Structure):
        figure = breaks.detection_figure(result)
    elif _holds(result, Profile):
        figure = discords.profile_figure(result)
    else:
        figure = results.result_figure(result)
    return Section(title, answer, about, figure, tables, result.notes, result.settings)


def _holds(result: Result, details: type[D]) -> TypeGuard[Result[D]]:
    return isinstance(result.details, details)
