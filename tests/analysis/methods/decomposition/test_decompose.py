from dataclasses import replace

import numpy as np
import pytest

from analysis import UnsuitableSeriesError, load_sample
from analysis.methods.decomposition.decompose import decompose
from analysis.methods.decomposition.settings import DecompositionSettings


@pytest.mark.parametrize("method", ["stl", "classical", "ssa"])
@pytest.mark.parametrize("extra", [{}, {"multiplicative": True}, {"transform": "box-cox"}, {"transform": "difference"}])
def test_components_add_up_and_gaps_are_no_outliers(method, extra):
    parts = decompose(load_sample("shop_sales"), DecompositionSettings(method=method, fence=0.5, **extra))
    combine = np.prod if "multiplicative" in extra else np.sum
    np.testing.assert_allclose(combine(list(parts.components.values()), axis=0), parts.filled, atol=1e-9)
    np.testing.assert_array_equal(np.where(parts.series.gaps, np.nan, parts.filled), parts.series.values)
    outside = parts.band.excludes(parts.remainder)
    assert outside[327]
    assert not outside[parts.series.gaps].any()
    assert parts.season_strengths[7] > 0.6


def test_classical_factors_are_the_textbook_ones():
    parts = decompose(load_sample("airpassengers"), DecompositionSettings(method="classical", multiplicative=True))
    values = parts.series.values
    ratios = values[6:-6] / np.convolve(values, np.r_[0.5, np.ones(11), 0.5] / 12, "valid")
    means = ratios.reshape(-1, 12).mean(axis=0)
    np.testing.assert_allclose(parts.components["Season (yearly)"][6:18], means / means.mean())


@pytest.mark.parametrize("method", ["stl", "classical"])
def test_fewer_than_two_periods_give_a_trend_and_a_reason(method):
    parts = decompose(replace(load_sample("nile"), periods=(60,)), DecompositionSettings(method=method))
    assert list(parts.components) == ["Trend", "Remainder"]
    assert "more than twice" in parts.notes[0]


def test_a_constant_gets_a_reason(make_series):
    with pytest.raises(UnsuitableSeriesError, match="Every value is the same"):
        decompose(make_series(np.ones(40)), DecompositionSettings())
