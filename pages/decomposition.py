"""What a series is made of: trend and seasons, its gaps, and its statistical character."""

from contextlib import suppress
from functools import partial

import pandas as pd
import streamlit as st

from analysis import Series
from analysis.core.series import fingerprint
from analysis.methods.decomposition.decompose import decompose, decomposition_words, multiplies_by_default
from analysis.methods.decomposition.diagnostics import diagnose
from analysis.methods.decomposition.settings import DecompositionSettings
from analysis.models.normal.explaining import effect_sizes, explained
from analysis.models.normal.fitting import normal_of
from analysis.models.normal.model import Normal
from analysis.models.normal.words import calendar_words, normal_notes
from analysis.prepare.gaps import compare_fills, fill_gaps
from analysis.prepare.settings import FILLS
from analysis.present.figures import decomposition as figures
from analysis.present.figures.diagnostics import correlogram_figure, periodogram_figure
from analysis.present.figures.normal import curve_figure, effects_figure, normal_figure
from analysis.present.normal_words import effects_table, normal_words
from analysis.present.words import fill_words
from analysis.signal.calendar_periods import period_words
from analysis.signal.decomposition.ssa import default_window
from analysis.signal.diagnostics.stationarity import DIFFERENCING_TESTS
from analysis.workflow.recipe import chosen_settings
from components.caching import cached
from components.charts import chart, time_chart
from components.controls import Controls
from components.normal_controls import (
    calendar_controls,
    driver_controls,
    driver_suggestions,
    event_editor,
    limit_controls,
)
from components.preparation import preparation_controls
from components.sections import sections
from components.shell import page
from components.state import Workspace
from components.tables import table
from components.text import answer, notes
from components.work import StoppedError, remembered, watched


def render(space: Workspace) -> None:
    parts = {"What is normal": _normal, "Trend and seasons": _components, "Gaps": _gaps, "Diagnostics": _diagnostics}
    sections(space, "decomposition", parts)


def _normal(space: Workspace, series: Series) -> None:
    top, analysed = st.container(), space.view().series
    picture, choices = st.columns([3, 1])
    with picture:
        normal = watched("Modelling", ("normal", fingerprint(analysed)), partial(normal_of, analysed, cached))
        explanations = cached(("explained", fingerprint(analysed)), lambda: explained(normal))
        time_chart(series.timeline, partial(normal_figure, normal, explanations), "normal")
        said = [calendar_words(normal), *normal_notes(normal)] if series.timeline.dated else normal_notes(normal)
        notes(
            dict.fromkeys(
                [*said, *([f"All of this describes the {analysed.name}."] if analysed.name != series.name else [])]
            )
        )
    with top:
        answer(normal_words(normal))
    with choices:
        if series.timeline.dated:
            calendar_controls(space, normal)
        driver_controls(space, "drivers")
        suggestions = st.container()
        with st.expander("Possible values"):
            limit_controls(space, normal)
    with st.expander("Your events: promotions, strikes, maintenance", expanded=bool(series.context.events)):
        event_editor(space)
    _effects(normal)
    with suggestions, suppress(StoppedError):
        driver_suggestions(space, normal)


def _effects(normal: Normal) -> None:
    if sizes := effect_sizes(normal):
        st.markdown("**Each effect**", help="What it adds on average to the points that it touches.")
        picture, listing = st.columns(2)
        with picture:
            chart(effects_figure(sizes), "effect sizes")
        with listing:
            table(effects_table(sizes))
    if curves := normal.effects.curves:
        st.markdown("**Each driver**", help="What it adds to a typical point, against its usual value.")
        for first in range(0, len(curves), 2):
            for column, curve in zip(st.columns(2), curves[first : first + 2], strict=False):
                with column:
                    chart(curve_figure(normal, curve), f"curve-{curve.name}")


def _components(space: Workspace, series: Series) -> None:
    top = st.container()
    picture, choices = st.columns([3, 1])
    preparation = space.preparation()
    in_use = {
        "window": default_window(len(series), series.periods),
        "multiplicative": cached(
            ("multiplies", fingerprint(series), preparation), lambda: multiplies_by_default(series, preparation)
        ),
    }
    controls = Controls(DecompositionSettings, space.chosen("decomposition"), "decomposition", in_use)
    with choices:
        controls.show("method", "fence", "multiplicative")
        if controls.current("method") == "stl" and series.periods:
            controls.show("robust", "season_window")
        if controls.current("method") == "ssa":
            controls.number("window", 2, len(series) // 2)
            controls.show("components", "groups")
    with picture:
        settings = chosen_settings(space.recipe(), DecompositionSettings, "decomposition")
        key = ("parts", fingerprint(series), settings)
        parts = watched("Decomposing", key, partial(decompose, series, settings, cached))
        space.note_analysis("decomposition")
        time_chart(series.timeline, partial(figures.components_figure, parts), "components")
        notes([*parts.notes, *([f"Groups in use: {parts.groups}"] if parts.groups else [])])
    with top:
        answer(decomposition_words(parts))
    with choices:
        strengths = {"Trend": parts.trend_strength}
        strengths |= {
            period_words(p, series.timeline).capitalize(): value for p, value in parts.season_strengths.items()
        }
        for name, value in strengths.items():
            st.progress(value, f"{name}: strength {value:.2f}")
    if parts.ssa:
        spectrum, correlations = st.columns(2)
        with spectrum:
            st.markdown("**Spectrum**", help="A cycle shows as a pair of equal values; noise as a slowly falling tail.")
            chart(figures.spectrum_figure(parts.ssa), "spectrum")
        with correlations:
            st.markdown("**W-correlations**", help="Components in one bright block belong in one group.")
            chart(figures.w_correlation_figure(parts.ssa), "w-correlations")
    for period in (period for period in series.periods if len(series) > 2 * period):
        title = f"Each point of the cycle ({period_words(period, series.timeline)}) over time"
        # Folded on a long series, where drawing it again would slow the sliders down.
        with (fold := st.expander(title, len(series) <= 2000, key=f"cycle-{period}", on_change="rerun")):
            if fold.open:
                chart(figures.subseries_figure(parts, period), f"subseries-{period}")


def _gaps(space: Workspace, series: Series) -> None:
    top, view = st.container(), space.view()
    key = fingerprint(view.series)
    trial = remembered("Trying each way to fill gaps", ("fill trial", key), partial(compare_fills, view.series))
    with top:
        answer(fill_words(series, trial))
    picture, choices = st.columns([3, 1])
    controls = preparation_controls(space)
    with choices:
        controls.select("fill", FILLS, placeholder="each method's own way")
        st.button("Use the recommended way", on_click=controls.chosen.update, args=({"fill": trial.best},))
        table(pd.DataFrame({"Way": [FILLS[how] for how in trial.errors], "Mean error": trial.errors.values()}))
        st.caption(f"Measured by hiding {trial.hidden:,} known values in stretches like the real gaps.")
    with picture:
        how = controls.current("fill") or trial.best
        filled = remembered("Filling gaps", ("fill with spread", how, key), lambda _: fill_gaps(view.series, how))
        time_chart(series.timeline, partial(figures.fill_figure, view, filled), "fill")
        notes([f"Shown: {FILLS[how]}. A filled point is marked in every export and is never reported as an outlier."])


def _diagnostics(space: Workspace, series: Series) -> None:
    seen, fill = space.view().series, space.preparation().fill
    found = remembered("Testing", ("diagnostics", fingerprint(seen), fill), lambda _: diagnose(seen, fill))
    answer(found.stationarity.verdict)
    notes([f"All of this describes the {seen.name}." * (seen.name != series.name) + f" {found.memory}"])
    tests, gram = found.stationarity, found.correlogram
    with st.container(horizontal=True):
        st.metric("Dickey-Fuller p", f"{tests.adf_p:.3f}", help="Below 0.05: the series is pulled back to a level.")
        st.metric("KPSS p", tests.kpss_words, help="Below 0.05: the level moves.")
        meaning = "0.5 is a random walk. Above it moves persist, below it they reverse."
        st.metric("Hurst exponent, R/S", f"{found.hurst_by_range:.2f}", help=meaning)
        st.metric("Hurst exponent, lags", f"{found.hurst_by_lags:.2f}", help=meaning)
    left, right = st.columns(2)
    with left:
        chart(correlogram_figure(gram.acf, gram.acf_band, "Autocorrelation"), "acf")
        chart(periodogram_figure(*found.periodogram, series.periods), "periodogram")
    with right:
        chart(correlogram_figure(gram.pacf, gram.pacf_band, "Partial autocorrelation"), "pacf")
        meaning = "How often to take differences before the series keeps to a level, by each pair of tests."
        st.markdown("**Differences needed**", help=meaning)
        rows = [(DIFFERENCING_TESTS[test], *counts) for test, counts in found.differences.items()]
        table(pd.DataFrame(rows, columns=["Tests", "Ordinary", "Seasonal"]))


if __name__ == "__main__":
    page("Decomposition", render)
