from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.statespace.sarimax import SARIMAX

from analysis import SettingError, load_sample, run, to_series
from analysis.models.arima.coefficients import coefficient_table
from analysis.models.arima.fitting import fit_arima, regress, regress_each
from analysis.models.arima.model import Model, Order
from analysis.models.arima.search import Search
from analysis.models.arima.settings import ModelSettings
from analysis.models.arima.setup import model_series
from analysis.models.arima.terms import Disturbance, Regressor
from analysis.models.arima.whitening import Whitener
from analysis.prepare.gaps import fill_gaps
from analysis.regressors.monthly import calendar_effect
from analysis.signal.diagnostics.residuals import residual_tests


@pytest.mark.parametrize("gap_count", [0, 7, 100])
@pytest.mark.parametrize(
    "order", [Order(2, 0, 1), Order(0, 0, 3), Order(3, 1, 0), Order(1, 0, 1, 2, 0, 1, 4), Order(1, 1, 1, 1, 1, 1, 7)]
)
def test_likelihood_and_smoothing_are_those_of_the_kalman_filter(order, gap_count, random):
    model = Model.from_free(order, random.uniform(-0.7, 0.7, sum(order.counts)))
    values, column = random.normal(size=(2, 300))
    values[random.choice(np.arange(20, 299), gap_count, replace=False)] = np.nan
    fit = regress(values, (Regressor("x", column),), model, np.empty(0))
    noise, gaps = values - fit.weights[0] * column, np.flatnonzero(np.isnan(values))
    seasonal = (*order[3:6], order.period if order.period > 1 else 0)
    oracle = SARIMAX(noise, order=order[:3], seasonal_order=seasonal, use_exact_diffuse=True).smooth(
        [*model.coefficients, fit.variance]
    )
    assert fit.log_likelihood == pytest.approx(oracle.llf_obs[order.lost :].sum(), abs=1e-5)
    whitener, smoothed = Whitener(model, 300, gaps), oracle.smoother_results
    np.testing.assert_allclose(
        whitener.interpolate(np.nan_to_num(noise)[:, None])[gaps, 0], smoothed.smoothed_forecasts[0, gaps], atol=1e-6
    )
    loading = oracle.model["design"][0]
    variances = np.einsum("i,ijt,j->t", loading, smoothed.smoothed_state_cov, loading)[gaps]
    np.testing.assert_allclose(whitener.gap_variances() * fit.variance, variances, rtol=1e-5)


def test_fits_and_forecasts_agree_with_r(reference):
    regressors = {
        "lakehuron_trend": {"trend": np.arange(1875.0, 1985) - 1920},
        "ukdriverdeaths_xreg": {
            "law": reference.values("seatbelts_law"),
            "log_petrol": np.log(reference.values("seatbelts_petrolprice")),
        },
    }
    for case in reference.cases("arima", "fits"):
        series = replace(reference.series(case), controls=regressors.get(case["id"], {}))
        settings = ModelSettings(
            order=case["order"], seasonal_order=case["seasonal_order"], drift="drift" in case["coef"]
        )
        modelled = model_series(series, settings)
        table = coefficient_table(modelled).replace({"mean": "intercept"}).set_index("Term")
        assert table["Estimate"].to_dict() == pytest.approx(case["coef"], abs=1e-3, rel=1e-3), case["id"]
        assert table["Standard error"].to_dict() == pytest.approx(case["se"], rel=0.01), case["id"]
        # R starts differenced models from a wide prior, which shifts its likelihood a little.
        assert (modelled.log_likelihood, modelled.criterion("aicc")) == pytest.approx(
            (case["loglik"], case["aicc"]), abs=0.02
        )
        means, errors = (part[-12:] for part in modelled.expectation(12))
        np.testing.assert_allclose(means, case["forecast"]["mean"], rtol=1e-3, err_msg=case["id"])
        # forecast::Arima corrects its variance for degrees of freedom.
        correction = np.sqrt(case["sigma2"] / modelled.fit.variance) / modelled.scale if case["call"][0] == "A" else 1
        np.testing.assert_allclose(errors * correction, case["forecast"]["se"], rtol=2e-3, err_msg=case["id"])


def test_the_search_finds_rs_model_or_a_better_one(reference):
    worse = []
    for case in reference.cases("arima", "auto_arima"):
        values = reference.series(case).values
        scale = np.nanstd(values)
        fit = Search(period=case["frequency"]).choose(values / scale)
        assert (fit.order.d, fit.order.D) == (case["order"][1], case["seasonal_order"][1])
        if fit.criterion("aicc") + 2 * fit.whitener.count * np.log(scale) > case["aicc"] + 0.1:
            worse.append(case["id"])
    assert worse == ["ukdriverdeaths_log"]


def test_an_estimated_rate_agrees_with_r(reference):
    (case,) = reference.cases("arima", "transfer_function")
    events = ["pulse@11", "pulse@12", "pulse@83", "pulse@68", "decay@68"]
    modelled = model_series(
        reference.series(case), ModelSettings(order=(0, 1, 1), seasonal_order=(0, 1, 1), interventions=events)
    )
    names = ["ma1", "sma1", "Dec96", "Jan97", "Dec02", "I911-MA0", "I911.1-MA0", "I911.1-AR1"]
    table = coefficient_table(modelled)
    np.testing.assert_allclose(table["Estimate"], [case["coef"][name] for name in names], atol=1e-3)
    np.testing.assert_allclose(table["Standard error"], [case["se"][name] for name in names], rtol=0.01)


def test_a_delayed_gradual_step_is_recovered(make_series, random):
    ramp = np.pad(3 * (1 - 0.8 ** np.arange(1, 98)) / 0.2, (103, 0))
    result = run(
        "chen-liu",
        make_series(ramp + random.normal(0, 0.3, 200)),
        interventions="gradual@100@3",
        types=(),
        order="0,0,0",
    )
    assert (result.findings[0].index, result.findings[0].size) == (103, pytest.approx(3, abs=0.2))
    assert result.details.fit.terms[-1].rate == pytest.approx(0.8, abs=0.02)


def test_gap_filling_agrees_with_r(reference):
    """imputeTS is wrong in the first cycles and for models with a mean; the Kalman filter test covers those."""
    case = reference.case("cleaning", "imputets", "airgap/kalman_auto_arima")
    filled = fill_gaps(reference.series(case), "arima")
    np.testing.assert_allclose(filled.values[case["index0"][4:]], case["values"][4:], rtol=1e-5)
    assert (filled.spread > 0).sum() == 13


def test_residual_tests_agree_with_r(reference):
    names = {
        "box_pierce": "Box-Pierce",
        "ljung_box": "Ljung-Box",
        "ljung_box_squares": "McLeod-Li",
        "jarque_bera": "Jarque-Bera",
    }
    names |= {"turning_point": "Turning points", "rank": "Rank", "difference_sign": "Difference sign"}
    checked = 0
    for case in reference.cases("arima", "residual_tests"):
        if name := names.get(case["id"].split("/")[1]):
            outcomes = residual_tests(reference.values(case["series"]), 24, 2 * ("fitdf" in case["call"]))
            ours = next(each for each in outcomes if each.test == name)
            assert (ours.statistic, ours.p_value) == pytest.approx((case["statistic"], case["p_value"]), rel=1e-7), (
                case["id"]
            )
            checked += 1
    assert checked == 14


def test_calendar_effects():
    timeline = to_series(pd.Series(range(12), pd.date_range("2018", periods=12, freq="MS"))).timeline
    assert calendar_effect("trading-day", timeline)[:2].tolist() == [23 - 2.5 * 8, 0]
    assert calendar_effect("easter", timeline)[2:4].tolist() == [1, 0]  # Easter fell on 1 April.


def test_a_model_that_cannot_be_fitted_falls_back_and_says_so(make_series, random):
    result = run("chen-liu", make_series(random.normal(size=16), (12,)), order="2,1,2", seasonal_order="1,1,1")
    assert "is used in its place" in result.notes[0]


def test_pmdarima_as_the_engine():
    result = run("chen-liu", load_sample("nile"), engine="pmdarima", differencing_test="kpss")
    assert (result.findings[0].kind, result.findings[0].index) == ("LS", 28)


@pytest.mark.parametrize("event", ["step", "ramp@1900", "step@1850", "step@1871", "step@1900@soon"])
def test_a_bad_event_gets_a_sentence(event):
    with pytest.raises(SettingError):
        run("chen-liu", load_sample("nile"), interventions=event)


def test_sharing_columns_among_regressions_changes_none(random):
    values = random.normal(size=200).cumsum()
    values[[5, 90]] = np.nan
    fit = fit_arima(values, Order(1, 1, 1))
    alternatives = [
        (Disturbance("AO", 50), Disturbance("LS", 120)),
        (Disturbance("LS", 120), Disturbance("TC", 50), Disturbance("AO", 51)),
    ]
    for shared, terms in zip(regress_each(fit, alternatives), alternatives, strict=True):
        alone = regress(values, terms, fit.model, fit.free)
        assert (*shared.weights, shared.log_likelihood) == pytest.approx((*alone.weights, alone.log_likelihood))
