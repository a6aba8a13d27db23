import numpy as np

from analysis.signal.interpolation import fill_around, fill_seasonal


def test_agrees_with_r(reference):
    for case in reference.cases("cleaning", "na_interp"):
        series = reference.series(case)
        forward, back = (np.log, np.exp) if "lambda" in case["call"] else (np.array, np.array)
        filled = back(fill_seasonal(forward(series.values), series.periods))
        tolerance = (0.05 if series.periods else 1e-8) * np.nanstd(series.values)
        np.testing.assert_allclose(filled[case["index0"]], case["values"], rtol=0, atol=tolerance, err_msg=case["id"])


def test_a_gap_over_a_peak_gets_its_peak_back():
    truth = 0.1 * np.arange(120) + 5 * np.sin(2 * np.pi * np.arange(120) / 12)
    holed = np.where((np.arange(120) > 48) & (np.arange(120) < 55), np.nan, truth)
    np.testing.assert_allclose(fill_seasonal(holed, [12]), truth, atol=0.01)


def test_a_wild_season_gives_way_to_a_straight_line():
    assert fill_around(np.array([1, np.nan, 3]), np.array([0, 50.0, 0])).tolist() == [1, 2, 3]
