import json
from dataclasses import replace

import numpy as np
import pytest

from analysis import load_sample, read, run
from analysis.core.hooks import no_memo, no_progress
from analysis.core.spread import robust_spread
from analysis.methods.arima_outliers.holdout import compare, forecast
from analysis.methods.arima_outliers.statistics import Scanner, single_pass
from analysis.models.arima.fitting import fit_arima, regress
from analysis.models.arima.model import Model, Order
from analysis.models.arima.terms import Disturbance, Trend
from analysis.prepare.settings import Preparation
from analysis.prepare.transforms import transformed
from benchmarks.chen_liu import agreement


def pairs(result):
    return {(finding.kind, finding.index) for finding in result.findings}


def test_building_blocks_agree_with_r(reference):
    for case in reference.cases("chen_liu", "building_blocks"):
        order = Order(*case["order"], *case["seasonal_order"], case["period"])
        model = Model(order, np.array([case["coef"][name] for name in order.names]))
        residuals = np.array(case["residuals"])
        assert robust_spread(residuals) == pytest.approx(case["mad_sigma"])
        for outlier in case["effects"]["mo"]:
            shape, expected = Disturbance(outlier["type"], 0), case["tstatistics"][outlier["type"]]
            sizes, t_values = single_pass(residuals, model, [shape], case["mad_sigma"])
            np.testing.assert_allclose(
                [sizes[0], t_values[0]], [expected["coefhat"], expected["tstat"]], rtol=1e-6, atol=1e-6
            )
            effect = replace(shape, index=outlier["index0"]).column(len(residuals), model) * outlier["coefhat"]
            np.testing.assert_allclose(effect, case["effects"]["values"][outlier["type"]], atol=1e-8)


@pytest.mark.parametrize("order", [Order(1, 0, 1, period=4), Order(0, 1, 1, 0, 1, 1, 4)])
@pytest.mark.parametrize("n", [60, 500])
def test_exact_statistics_equal_a_regression_for_each_date(order, n, random):
    values = random.normal(size=n)
    values[[9, 30]] = np.nan
    fit = fit_arima(values, order, (Trend(0),) * (not order.lost))
    fit = regress(values, fit.terms, Model(order, np.array([0.4, -0.5])), fit.free)
    shapes, added = [Disturbance(shape, 0) for shape in ("AO", "LS", "TC", "IO", "SLS")], Disturbance("TC", 20)
    scanner = Scanner(fit, shapes)
    scanner.add(added)
    for shape, lengths in zip(shapes, scanner.lengths(), strict=True):
        for date in (1, 2, 7, 21, n // 2 + 1, n - 1):
            joint = regress(values, (*fit.terms, added, replace(shape, index=date)), fit.model, fit.free)
            if lengths[date] or shape.shape != "SLS":
                assert lengths[date] == pytest.approx(
                    joint.weights[-1] / np.sqrt(joint.inverse_gram[-1, -1]), rel=1e-4, abs=1e-5
                )


def test_agreement_with_r_and_with_the_planted_truth(shared):
    scores = agreement(shared / "reference")
    assert scores["real series, fixed order: F1 against R"] >= 0.85
    for mode in ("fixed", "auto"):
        assert scores[f"simulated, {mode} order: F1 against the truth"] >= scores[f"simulated, {mode} order: R's F1"]


def test_none_of_rs_faults(reference):
    def on(name, **settings):
        return run("chen-liu", read(reference.folder / f"series/{name}.csv"), **settings)

    assert pairs(on("sim_ar1_edges")) == {("AO", 0), ("AO", 59), ("AO", 60), ("AO", 119)}
    assert on("hicp_nrgy00", transform="log", order="0,1,1", seasonal_order="0,1,1").findings
    assert on("ipi_italy", transform="log").findings
    planted = json.loads((reference.folder / "series.json").read_text())["sim_long_5000"]["planted"]
    assert len(pairs(on("sim_long_5000")) ^ {(each["type"], each["index0"]) for each in planted}) <= 1


def test_poland(shared):
    result = run("chen-liu", read(shared / "cases/poland_co2.csv", end="1986"), cval=4)
    assert {(kind, index + 1849) for kind, index in pairs(result)} == {
        ("AO", 1919),
        ("AO", 1929),
        ("LS", 1940),
        ("TC", 1945),
        ("LS", 1981),
    }
    assert result.summary["loglik"] == pytest.approx(-9.12, abs=0.005)
    errors = compare(
        read(shared / "cases/poland_co2.csv"), {"C = 4": {"cval": 4}}, {}, 34, no_memo, no_progress
    ).errors.set_index("Model")
    assert errors["RMSE"][["C = 4", "Naive"]].tolist() == pytest.approx([3.281, 3.225], abs=0.001)


@pytest.mark.parametrize("index", [0, 3, 12])
def test_a_spike_among_the_points_that_differencing_uses_up(index):
    series = load_sample("airpassengers")
    spiked = replace(series, values=series.values * np.where(np.arange(144) == index, 1.5, 1))
    first = run("chen-liu", spiked, transform="log", order="0,1,1", seasonal_order="0,1,1").findings[0]
    assert (first.kind, first.index) == ("AO", index)


@pytest.mark.parametrize("settings", [{}, {"sigma": "trimmed"}, {"sigma": "omit-one"}, {"discard": "bottom-up"}])
def test_each_type_is_found_and_carried_forward_by_its_shape(make_series, random, settings):
    time = np.arange(200)
    series = make_series(
        random.normal(size=200) + 8 * (time == 40) + 10 * (time >= 90) + 20 * 0.7 ** (time - 196.0) * (time >= 196)
    )
    result = run("chen-liu", series, cval=4, **settings)
    assert pairs(result) == {("AO", 40), ("LS", 90), ("TC", 196)}
    assert result.cleaned[100:190].tolist() == series.values[100:190].tolist()
    ahead = forecast(result.details, transformed(series, Preparation()), 20).middle
    np.testing.assert_allclose(ahead, 10 + 20 * 0.7 ** np.arange(4, 24), atol=0.6)


def test_the_last_points_type_is_undetermined(make_series, random):
    (finding,) = run("chen-liu", make_series(random.normal(size=80) + 9 * (np.arange(80) == 79)), cval=4).findings
    assert (finding.kind, finding.index, "undetermined" in finding.note) == ("AO", 79, True)


def test_pinning_and_removing():
    nile = load_sample("nile")
    assert pairs(run("chen-liu", nile)) == {("LS", 28), ("AO", 42)}
    assert pairs(run("chen-liu", nile, ignore="1913")) == {("LS", 28)}
    assert pairs(run("chen-liu", nile, cval=10, interventions="AO@1913")) == {("AO", 42)}


def test_long_periods_become_fourier_terms():
    series = load_sample("server_load")
    result = run("chen-liu", series)
    assert pairs(result) == {("LS", 706), *(("AO", index) for index in np.flatnonzero(series.labels))}
    assert "Fourier" in result.notes[0]
