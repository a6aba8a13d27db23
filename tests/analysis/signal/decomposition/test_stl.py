import numpy as np

from analysis.signal.decomposition.stl import mstl, stl


def tolerance(case, series):
    """In standard deviations of the series. R's robust weights use a misplaced median."""
    return (0.07 if "robust = TRUE" in case["call"] else 1e-8) * series.values.std()


def test_stl_agrees_with_r(reference):
    for case in reference.cases("cleaning", "stl"):
        series = reference.series(case)
        parts = stl(series.values, 12, window=None if "periodic" in case["id"] else 11, robust=case["outer"] > 0)
        for ours, theirs in ((parts.season, case["seasonal"]), (parts.trend, case["trend"])):
            np.testing.assert_allclose(ours, theirs, rtol=0, atol=tolerance(case, series), err_msg=case["id"])


def test_mstl_agrees_with_r(reference):
    for case in reference.cases("cleaning", "mstl"):
        series = reference.series(case)
        parts = mstl(series.values, series.periods, robust="robust" in case["id"])
        ours = {"Trend": parts.trend, "Remainder": parts.remainder}
        ours |= {f"Seasonal{period}": part for period, part in parts.seasons.items()}
        for name, theirs in case["components"].items():
            pair = (ours[name][case["index0"]], theirs["at_index0"]) if "index0" in case else (ours[name], theirs)
            np.testing.assert_allclose(*pair, rtol=0, atol=tolerance(case, series), err_msg=case["id"])


def test_a_period_need_not_be_whole():
    season = np.sin(2 * np.pi * np.arange(500) / 12.5)
    np.testing.assert_allclose(mstl(season + 0.01 * np.arange(500), [12.5], robust=False).season, season, atol=0.02)
