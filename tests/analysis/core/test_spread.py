import numpy as np
import pytest
from scipy.stats import median_abs_deviation

from analysis.core.spread import above_zero, as_unit, robust_or_plain_spread, robust_spread


def test_the_robust_spread_is_scipys(random):
    values = random.standard_t(3, 500)
    assert robust_spread(values) == pytest.approx(median_abs_deviation(values, scale="normal"), rel=1e-3)


def test_the_standard_deviation_stands_in_where_most_values_are_equal():
    assert robust_or_plain_spread(np.array([0.0, 0, 0, 0, 5])) == 2


def test_a_zero_spread_can_be_divided_by():
    assert (as_unit(0), as_unit(1e-9)) == (1, 1e-9)
    nothing, something, usual = np.array([0.0, 1e-9, 6]) / above_zero(np.array([0.0, 0, 2]))
    assert (nothing, usual) == (0, 3)
    assert 1e50 < something < np.inf
