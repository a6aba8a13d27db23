import numpy as np
import pytest
from statsmodels.tsa import stattools

from analysis import UnsuitableSeriesError
from analysis.core.arrays import bridge_gaps
from analysis.methods.decomposition.diagnostics import diagnose
from analysis.signal.diagnostics.correlation import correlogram
from analysis.signal.diagnostics.hurst import hurst_by_lags, hurst_by_rescaled_range
from analysis.signal.diagnostics.stationarity import differences_needed, kpss, kpss_statistic, stationarity


def test_differences_and_kpss_agree_with_r(reference):
    for case in reference.cases("arima", "differencing_and_boxcox")["cases"]:
        series = reference.series(case)
        values, seasonal = bridge_gaps(series.values), case.get("nsdiffs", 0)
        expected = (case["ndiffs_after_seasonal_diff"] if seasonal else case["ndiffs"], seasonal)
        assert differences_needed(values, case["frequency"]) == expected, case["id"]
        assert differences_needed(values, 1)[0] == case["ndiffs"], case["id"]
        ours, theirs = stationarity(series.values[~series.gaps]), case["kpss_tseries"]
        assert (ours.kpss_statistic, ours.kpss_p) == pytest.approx((theirs["statistic"], theirs["p_value"]), rel=1e-7)


def test_correlogram_is_that_of_statsmodels(random):
    values = np.convolve(random.normal(size=200), [1, 0.8, 0.3])
    ours = correlogram(values, [12])
    theirs = stattools.acf(values, nlags=len(ours.acf), alpha=0.05, result_object=True)
    np.testing.assert_allclose(ours.acf + ours.acf_band, theirs.confint[1:, 1], atol=1e-5)
    np.testing.assert_allclose(ours.pacf, stattools.pacf(values, len(ours.pacf), method="ywm")[1:], atol=1e-10)


@pytest.mark.parametrize("hurst", [0.3, 0.5, 0.8])
def test_hurst_of_fractional_brownian_motion(hurst, random):
    lags = np.arange(2000.0)
    covariance = (np.abs(lags + 1) ** (2 * hurst) - 2 * lags ** (2 * hurst) + np.abs(lags - 1) ** (2 * hurst)) / 2
    steps = np.linalg.cholesky(covariance[np.abs(np.subtract.outer(lags, lags)).astype(int)]) @ random.normal(
        size=(2000, 8)
    )
    # R/S is known to lean towards 0.5.
    for estimate, bias in ((hurst_by_lags, 0.04), (hurst_by_rescaled_range, 0.1)):
        assert np.mean([estimate(path) for path in steps.cumsum(axis=0).T]) == pytest.approx(hurst, abs=bias)


def test_one_plain_verdict(make_series, random):
    noise = random.normal(size=400)
    level, walk = diagnose(make_series(noise), None), diagnose(make_series(noise.cumsum()), None)
    assert level.stationarity.verdict.endswith("it is stationary.")
    assert walk.stationarity.verdict.endswith("it is not stationary.")
    assert set(level.differences.values()) == {(0, 0)}
    assert set(walk.differences.values()) == {(1, 0)}


@pytest.mark.parametrize("n", [20, 21, 29, 45])
def test_short_and_exact_series(make_series, random, n):
    for values in (random.normal(size=n), np.arange(n) % 4, np.arange(n) == 5, np.arange(n) ** 2):
        assert diagnose(make_series(values, (4,)), None).stationarity.verdict
    with pytest.raises(UnsuitableSeriesError, match="straight line"):
        diagnose(make_series(np.arange(n) / 10), None)


@pytest.mark.parametrize("lags", [0, 1, 7])
def test_the_quick_kpss_statistic_is_that_of_statsmodels(lags, random):
    values = random.normal(size=150).cumsum()
    assert kpss_statistic(values, lags) == pytest.approx(kpss(values, lags)[0], rel=1e-12)
