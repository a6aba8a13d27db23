"""Outliers and known events within an ARIMA model, the model's checks, and its forecasts."""

from functools import partial
from typing import Any

import streamlit as st

from analysis import Result, Series
from analysis.core.findings import headline
from analysis.core.series import fingerprint
from analysis.core.wording import counted, number
from analysis.methods.arima_outliers.checks import check_residuals
from analysis.methods.arima_outliers.chen_liu import METHOD as CHEN_LIU
from analysis.methods.arima_outliers.chen_liu import ChenLiuSettings
from analysis.methods.arima_outliers.holdout import can_compare, compare, forecast, horizons
from analysis.methods.arima_outliers.settings import outlier_defaults
from analysis.models.arima.coefficients import coefficient_table
from analysis.models.arima.setup import Modelled
from analysis.present.arima_words import forecast_words, model_words, residual_table
from analysis.present.figures import arima as figures
from analysis.present.figures.diagnostics import correlogram_figure
from analysis.signal.diagnostics.residuals import verdict
from components.caching import cached
from components.charts import chart, time_chart
from components.controls import Controls
from components.interventions import known_interventions, pin_or_remove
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
    in_use = {**outlier_defaults(series), "controls": tuple(series.controls)}
    return Controls(ChenLiuSettings, space.chosen(CHEN_LIU.name), CHEN_LIU.name, in_use)


def _outliers(space: Workspace, series: Series) -> None:
    top, controls = st.container(), _controls(space, series)
    picture, choices = st.columns([3, 1])
    with choices:
        controls.number("cval", 2, 8)
        controls.show("types")
        with st.expander("More settings"):
            controls.show("delta", "sigma", "discard")
    listing = st.container()
    known_interventions(series.timeline, controls.chosen)
    with picture:
        result = run_method(CHEN_LIU, series, space)
        time_chart(series.timeline, partial(figures.effects_figure, result, space.view()), "effects")
        notes([f"The model is {result.details.fit.order}.", *result.notes])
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
        result = run_method(CHEN_LIU, series, space)
        with st.container(horizontal=True):
            for key, name in {"loglik": "Log-likelihood", "aic": "AIC", "aicc": "AICc", "bic": "BIC"}.items():
                better = "Higher" if key == "loglik" else "Lower"
                value = result.details.log_likelihood if key == "loglik" else result.details.criterion(key)
                st.metric(
                    name,
                    f"{value:,.2f}",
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
        answer(f"{model_words(result)}.")


def _coefficients(modelled: Modelled) -> None:
    """Weights near 1 stand beside effects in the series' units, so each number gets its own decimals."""
    frame = coefficient_table(modelled)
    mixed = {name: frame[name].map(number, na_action="ignore") for name in ("Estimate", "Standard error")}
    columns = dict.fromkeys(mixed, st.column_config.TextColumn(alignment="right"))
    table(frame.assign(**mixed), column_config=columns | {"p": st.column_config.NumberColumn(format="%.4f")})


def _residuals(space: Workspace, series: Series) -> None:
    modelled = run_method(CHEN_LIU, series, space).details
    key = ("residual tests", fingerprint(series), space.settings(CHEN_LIU))
    check = remembered("Testing", key, lambda _: check_residuals(modelled))
    if check is None:
        answer("The model leaves too little over for its residuals to be tested.")
        return
    first, stop, others = verdict(check.outcomes).partition(". ")
    answer(first + stop)
    st.markdown(others)
    time_chart(series.timeline, partial(figures.residuals_figure, modelled), "residuals")
    gram = check.correlogram
    left, right = st.columns(2)
    with left:
        chart(correlogram_figure(gram.acf, gram.acf_band, "Autocorrelation"), "residual-acf")
        chart(figures.histogram_figure(check.residuals), "histogram")
    with right:
        chart(correlogram_figure(gram.pacf, gram.pacf_band, "Partial autocorrelation"), "residual-pacf")
        chart(figures.quantile_figure(check.residuals), "quantiles")
    table(residual_table(check))
    notes([f"The first three use {check.lags} lags and {check.freedom} degrees of freedom."])


def _forecast(space: Workspace, series: Series) -> None:
    top, view = st.container(), space.view()
    picture, choices = st.columns([3, 1])
    usual, longest = horizons(series)
    horizon = choices.slider("Points ahead", 1, longest, usual, key=f"horizon-{longest}", persist_state="session")
    with picture:
        # What is normal is not known for the future, so the model forecasts the seasons itself.
        result = run_method(CHEN_LIU, series, space, after_normal=False)
        key = ("forecast", fingerprint(series), space.settings(CHEN_LIU), horizon)
        ahead = remembered("Forecasting", key, lambda _: forecast(result.details, view, horizon))
        chart(figures.forecast_figure(result.series, ahead), "forecast")
        held = (
            " Regressors are held at their last value." if result.settings["controls"] != () and series.controls else ""
        )
        notes([f"Shifts stay and temporary changes go on fading. The intervals assume no new outliers.{held}"])
    with top:
        answer(forecast_words(series, ahead))
    kept, current = space.chosen("kept_models"), space.chosen("preparation") | space.chosen(CHEN_LIU.name)
    name = f"{len(kept) + 1}. {model_words(result)}"
    choices.button(
        "Keep this model", help="To compare it with others that you try.", on_click=kept.update, args=({name: current},)
    )
    if kept:
        choices.button("Forget kept models", on_click=kept.clear)
    if not can_compare(series, horizon):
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
