import numpy as np
import pytest

from analysis import load_sample, run
from analysis.core.hooks import no_progress
from analysis.prepare.gaps import compare_fills


def test_the_recommendation_suits_the_series(make_series, random):
    assert compare_fills(load_sample("shop_sales"), no_progress).best != "linear"
    trial = compare_fills(make_series(random.normal(size=600).cumsum(), (12,)), no_progress)
    # On a random walk the straight line is the best there is, and the model of normal comes to the same.
    assert trial.best in ("linear", "normal")
    assert trial.errors["normal"] == pytest.approx(trial.errors["linear"], rel=0.05)


def test_a_method_respects_the_chosen_fill():
    series = load_sample("shop_sales")
    before, after = np.flatnonzero(series.gaps)[[0, -1]] + [-1, 1]
    line = np.linspace(series.values[before], series.values[after], 6)[1:-1]
    np.testing.assert_allclose(run("tsoutliers", series, fill="linear").cleaned[series.gaps], line)
    assert np.abs(run("tsoutliers", series).cleaned[series.gaps] - line).max() > 10
