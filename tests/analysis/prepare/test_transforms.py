import numpy as np
import pandas as pd
import pytest
from scipy import special

from analysis import Recipe, UnsuitableSeriesError, clean, load_sample, run
from analysis.prepare.settings import Preparation
from analysis.prepare.transforms import transformed
from analysis.signal.boxcox import BoxCox, guerrero_power
from analysis.workflow.evaluation import flagged_points


def test_guerrero_agrees_with_r(reference):
    for case in reference.cases("arima", "differencing_and_boxcox")["cases"]:
        if "boxcox_lambda" in case:
            power = guerrero_power(reference.values(case["series"]), case["frequency"])
            assert power == pytest.approx(case["boxcox_lambda"], abs=2e-4), case["id"]


@pytest.mark.parametrize("power", [-1, 0, 0.3, 2])
def test_box_cox_is_scipys_and_comes_back_in_any_units(power, random):
    values = random.lognormal(size=50)
    np.testing.assert_allclose(BoxCox.suited_to(values, power).forward(values), special.boxcox(values, power))
    for scaled in (values * 1e-9, values * 1e12):
        box_cox = BoxCox.suited_to(scaled, power)
        np.testing.assert_allclose(box_cox.backward(box_cox.forward(scaled)), scaled, rtol=1e-9)


def test_changes_are_those_of_pandas():
    series = load_sample("msft").with_periods((5,))
    prices = pd.Series(series.values)
    returns = np.log(prices / prices.shift())
    expected = {
        "difference": prices.diff(),
        "seasonal-difference": prices.diff(5),
        "log-return": returns,
        "volatility": returns.rolling(21).std() * 252**0.5,
    }
    for name, values in expected.items():
        np.testing.assert_allclose(transformed(series, Preparation(transform=name)).series.values, values, atol=1e-12)


def test_results_return_to_the_original_units():
    series = load_sample("shop_sales")
    result = run("tsoutliers", series, transform="box-cox")
    first, untouched = result.findings[0], ~flagged_points(result) & ~series.gaps
    assert result.cleaned[untouched].tolist() == series.values[untouched].tolist()
    assert first.size == pytest.approx(series.values[first.index] - result.cleaned[first.index])
    assert set(np.flatnonzero(result.band.excludes(series.values))) == {finding.index for finding in result.findings}


def test_what_cannot_be_undone_is_said():
    result = run("tsoutliers", load_sample("msft"), transform="log-return")
    assert result.series.name == "log-return of close"
    assert "cannot be undone" in result.notes[0]
    assert clean(load_sample("msft"), Recipe(preparation={"transform": "log-return"}))["action"][0] == "left empty"


@pytest.mark.parametrize(("transform", "bad"), [("log", 0), ("box-cox", -1), ("log-return", 0), ("volatility", -2)])
def test_zeros_and_negatives_are_explained(make_series, transform, bad):
    with pytest.raises(UnsuitableSeriesError, match="1 such value, the first at 2"):
        transformed(make_series([1, 2, bad, 4, 5]), Preparation(transform=transform))
