import numpy as np
import pytest

from analysis import Recipe, clean, load_sample, run
from analysis.methods.registry import method_named

# R's robust STL misplaces the median of its weights, which moves points that lie right on the fence.
ON_THE_FENCE = {"gas": {310, 315, 319}, "gas_iterate1": {315}, "airgap": {18, 42}}
SETTINGS = {"lambda = 0": {"transform": "log"}, "auto": {"transform": "box-cox"}, "iterate = 1": {"passes": 1}}


@pytest.mark.parametrize(("function", "column"), [("tsoutliers", "replacements"), ("tsclean", "values")])
def test_agrees_with_r(reference, function, column):
    for case in reference.cases("cleaning", function):
        series = reference.series(case)
        result = run("tsoutliers", series, **next((s for text, s in SETTINGS.items() if text in case["call"]), {}))
        changed = {finding.index for finding in result.findings}
        if function == "tsclean":
            changed |= set(np.flatnonzero(series.gaps))
        disputed = changed ^ set(case["index0"])
        assert disputed == ON_THE_FENCE.get(case["id"], set()), case["id"]
        assert all(abs(result.scores[index] - 3) < 0.2 for index in disputed)
        errors = [abs(result.cleaned[i] - v) for i, v in zip(case["index0"], case[column], strict=True)]
        # A disputed point also moves the season around it, so there only the typical replacement can agree.
        error = np.median(errors) if disputed else max(errors, default=0)
        assert error <= (0.05 if series.periods else 1e-8) * np.nanstd(series.values), case["id"]
        if strength := case.get("first_pass_seasonal_strength"):
            assert result.summary["seasonal_strength"] == pytest.approx(strength, abs=0.002)


def test_finds_the_spikes_planted_in_a_sample():
    result = run("tsoutliers", load_sample("shop_sales"))
    table = clean(result.series, Recipe(cleaning={"method": "tsoutliers"}))
    replaced = table.iloc[sorted(finding.index for finding in result.findings[:4])]
    assert set(replaced["action"]) == {"outlier replaced"}
    assert replaced["time"].str[:10].tolist() == ["2023-03-14", "2023-08-05", "2023-11-24", "2024-06-18"]
    np.testing.assert_allclose(replaced["original"] - replaced["cleaned"], [75, -90, 130, -60], atol=21)
    assert table["action"].value_counts()["gap filled"] == 4


def test_a_lower_fence_flags_more_and_refits_nothing():
    method, series, fits = method_named("tsoutliers"), load_sample("shop_sales"), {}

    def memo(key, compute):
        return fits[key] if key in fits else fits.setdefault(key, compute())

    flags = [
        {finding.index for finding in method.run(series, method.settings(fence=fence), memo=memo).findings}
        for fence in (8, 3, 1)
    ]
    assert flags[0] < flags[1] < flags[2]
    assert len(fits) == 1


def test_rounding_is_no_outlier_but_a_spike_on_a_constant_is(make_series):
    assert run("tsoutliers", make_series(np.arange(100) * 0.1 + 7)).findings == ()
    spiked = np.where(np.arange(100) == 40, 9.0, 5.0)
    assert run("tsoutliers", make_series(spiked)).findings[0].index == 40
