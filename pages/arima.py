"""Outliers and known events within an ARIMA model, the model's checks, and its forecasts."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from analysis import Result, Series
from analysis.core.findings import headline
from analysis.core.series import fingerprint
from analysis.core.wording import counted, number
from analysis.methods.arima_outliers.chen_liu import METHOD as CHEN_LIU
from analysis.methods.arima_outliers.chen_liu import ChenLiuSettings
from analysis.methods.arima_outliers.holdout import LEAST_TRAINING, compare, forecast
from analysis.methods.arima_outliers.statistics import default_critical_value
from analysis.models.arima.coefficients import coefficient_table
from analysis.models.arima.setup import LONGEST_HORIZON, Modelled
from analysis.present.figures import arima as figures
from analysis.present.figures.diagnostics import correlogram_figure
from analysis.signal.diagnostics.correlation import correlogram
from analysis.signal.diagnostics.residuals import default_lags, residual_tests, verdict
from components.arima_events import known_events, pin_or_remove
from components.caching import cached
from components.charts import chart, time_chart
from components.controls import Controls
from components.sections import sections
from components.shell import page
from components.state import Workspace
from components.tables import findings_list, table
from components.text import answer, notes
from components.work import remembered, run_method


def render(space: Workspace) -> None:
    parts = {"Outliers": _outliers, "Model": _model, "Residuals": _residuals, "Forecast": _forecast}
    sections(space, "arima", parts)


def _controls(space: Workspace, series: Series) -> Controls:
    in_use = {"cval": default_critical_value(len(series)), "controls": tuple(series.controls)}
    return Controls(ChenLiuSettings, space.chosen("chen-liu"), "chen-liu", in_use)


def _outliers(space: Workspace, series: Series) -> None:
    top, controls = st.container(), _controls(space, series)
    picture, choices = st.columns([3, 1])
    with choices:
        controls.number("cval", 2, 8)
        controls.show("types")
        with st.expander("More settings"):
            controls.show("delta", "sigma", "discard")
    listing = st.container()
    known_events(series.timeline, controls.chosen)
    with picture:
        result = run_method("chen-liu", series, space)
        time_chart(series.timeline, partial(figures.effects_figure, result, space.view()), "effects")
        notes([f"The model is {result.summary['model']}.", *result.notes])
    with top:
        answer(headline(result.series, result.findings))
    with listing:
        findings_list(result, "t")
        pin_or_remove(result, controls.chosen)


def _model(space: Workspace, series: Series) -> None:
    top, controls = st.container(), _controls(space, series)
    listing, choices = st.columns([3, 1])
    with choices:
        controls.show("order", "seasonal_order", "criterion", "drift")
        if series.controls:
            controls.select_several("controls", {name: name for name in series.controls})
        if series.frequency == "monthly":
            controls.show("calendar")
        with st.expander("More settings"):
            controls.show("engine", "differencing_test")
    with listing:
        result = run_method("chen-liu", series, space)
        with st.container(horizontal=True):
            for key, name in {"loglik": "Log-likelihood", "aic": "AIC", "aicc": "AICc", "bic": "BIC"}.items():
                better = "Higher" if key == "loglik" else "Lower"
                st.metric(
                    name,
                    f"{result.summary[key]:,.2f}",
                    help=f"{better} is better, among models with the same differences.",
                )
        _coefficients(result.details)
        scale = "Coefficients are on the transformed scale." if result.settings["power"] is not None else ""
        notes(
            [
                f"A p below 0.05 says that a term is needed. {scale}",
                "Regressors are chosen on the Data page, as controls.",
            ]
        )
    with top:
        answer(f"{_name(result)}.")


def _coefficients(modelled: Modelled) -> None:
    """Weights near 1 stand beside effects in the series' units, so each number gets its own decimals."""
    frame = coefficient_table(modelled)
    mixed = {name: frame[name].map(number, na_action="ignore") for name in ("Estimate", "Standard error")}
    columns = dict.fromkeys(mixed, st.column_config.TextColumn(alignment="right"))
    table(frame.assign(**mixed), column_config=columns | {"p": st.column_config.NumberColumn(format="%.4f")})


def _name(result: Result) -> str:
    return f"{result.summary['model']} with {counted(len(result.findings), 'effect')}"


def _residuals(space: Workspace, series: Series) -> None:
    modelled: Modelled = run_method("chen-liu", series, space).details
    residuals, order = modelled.residuals[np.isfinite(modelled.residuals)], modelled.fit.order
    if len(residuals) < 10 or modelled.fit.variance < 1e-15:
        answer("The model leaves too little over for its residuals to be tested.")
        return
    fitted = sum(order.counts)
    lags = default_lags(len(residuals), order.period, fitted)
    key = ("residual tests", fingerprint(series), space.settings(CHEN_LIU))
    outcomes, gram = remembered(
        "Testing", key, lambda _: (residual_tests(residuals, lags, fitted), correlogram(residuals, series.periods))
    )
    first, stop, others = verdict(outcomes).partition(". ")
    answer(first + stop)
    st.markdown(others)
    time_chart(series.timeline, partial(figures.residuals_figure, modelled), "residuals")
    left, right = st.columns(2)
    with left:
        chart(correlogram_figure(gram.acf, gram.acf_band, "Autocorrelation"), "residual-acf")
        chart(figures.histogram_figure(residuals), "histogram")
    with right:
        chart(correlogram_figure(gram.pacf, gram.pacf_band, "Partial autocorrelation"), "residual-pacf")
        chart(figures.quantile_figure(residuals), "quantiles")
    rows = [
        (each.test, each.checks, each.statistic, each.p_value, "passed" if each.p_value >= 0.05 else "failed")
        for each in outcomes
    ]
    table(pd.DataFrame(rows, columns=["Test", "Checks", "Statistic", "p", "At 5%"]))
    notes([f"The first three use {lags} lags and {lags - fitted} degrees of freedom."])


def _forecast(space: Workspace, series: Series) -> None:
    top, view = st.container(), space.view()
    picture, choices = st.columns([3, 1])
    usual = int(min(max(12, *series.periods, 0), len(series) // 4))
    longest = min(LONGEST_HORIZON, max(3 * usual, 2))
    horizon = choices.slider(
        "Points ahead", 1, longest, max(usual, 1), key=f"horizon-{longest}", persist_state="session"
    )
    with picture:
        result = run_method("chen-liu", series, space)
        key = ("forecast", fingerprint(series), space.settings(CHEN_LIU), horizon)
        ahead = remembered("Forecasting", key, lambda _: forecast(result.details, view, horizon))
        chart(figures.forecast_figure(result.series, ahead), "forecast")
        held = (
            " Regressors are held at their last value." if result.settings["controls"] != () and series.controls else ""
        )
        notes([f"Shifts stay and temporary changes go on fading. The intervals assume no new outliers.{held}"])
    with top:
        when = series.timeline.extended(horizon).when(-1)
        low, high = (number(edge[-1]) for edge in ahead.intervals[95])
        answer(f"{number(ahead.middle[-1])} {when}, probably between {low} and {high}.")
    kept, current = space.chosen("kept_models"), space.chosen("preparation") | space.chosen("chen-liu")
    name = f"{len(kept) + 1}. {_name(result)}"
    choices.button(
        "Keep this model", help="To compare it with others that you try.", on_click=kept.update, args=({name: current},)
    )
    if kept:
        choices.button("Forget kept models", on_click=kept.clear)
    if series.observed < horizon + LEAST_TRAINING:
        notes([f"The series is too short to test a forecast of {counted(horizon, 'point')} on its own past."])
    else:
        _held_out(space, result, kept | ({} if current in kept.values() else {"Current model": current}), horizon)


def _held_out(space: Workspace, result: Result, models: dict[str, Any], horizon: int) -> None:
    st.markdown(f"**Had the last {counted(horizon, 'point')} been unknown**")
    series = space.reading().series
    key, preparation = ("holdout", fingerprint(series), repr(models), horizon), dict(space.chosen("preparation"))
    comparison = remembered("Comparing models", key, partial(compare, series, models, preparation, horizon, cached))
    picture, listing = st.columns([3, 2])
    with picture:
        chart(figures.holdout_figure(result.series, comparison.forecasts), "holdout")
    with listing:
        table(comparison.errors)
        notes(["Lower is better.", *comparison.notes])


if __name__ == "__main__":
    page("ARIMA with outliers", render)
