from dataclasses import replace

import numpy as np
import pytest
from sklearn.metrics import precision_recall_fscore_support

from analysis import load_sample, run
from analysis.core.hooks import no_memo, no_progress
from analysis.methods.points.esd import remove_extremes
from analysis.methods.points.windows import window_centres
from analysis.methods.registry import method_named, registered
from analysis.workflow.evaluation import accuracy, best_threshold, flagged_points, plant_spikes, sweep

REAL_TIME = [name for name, method in registered().items() if method.real_time]


def indices(result):
    return sorted(finding.index for finding in result.findings)


def test_generalised_esd_agrees_with_r(reference):
    for case in reference.cases("esd", "generalized_esd"):
        series, steps = reference.series(case), case["steps"]
        removed = remove_extremes(series.values, len(steps), "both", robust=False)
        np.testing.assert_allclose(removed.statistics, [step["R"] for step in steps], rtol=1e-8)
        np.testing.assert_allclose(removed.critical_values(0.05, "both"), [step["lambda"] for step in steps], rtol=1e-8)
        result = run("esd", series, max_share=(len(steps) + 0.5) / len(series))
        assert indices(result) == sorted(step["index0"] for step in steps if step["outlier"])
        assert len(run("grubbs", series).findings) == (steps[0]["R"] > steps[0]["lambda"])


def test_seasonal_hybrid_esd_agrees_with_r(reference):
    cases = [
        c
        for c in reference.cases("esd", "shesd")
        if "error" not in c and "last" not in c["id"] and "max" not in c["id"]
    ]
    assert len(cases) == 10
    for case in cases:
        given = dict(part.rstrip(")").split(" = ") for part in case["call"].split(", ")[1:])
        direction = {'"both"': "both", '"neg"': "down"}.get(given.get("direction"), "up")
        settings = {"max_share": given.get("max_anoms", 0.1), "long_term_period": given.get("longterm_period")}
        assert indices(run("s-h-esd", reference.series(case), direction=direction, **settings)) == sorted(
            set(case["index0"])
        ), case["id"]


def test_robust_removals_equal_the_obvious_loop(random):
    values = random.standard_t(2, 61).round(1)
    rest, expected = values.copy(), []
    for _ in range(25):
        distances = np.abs(rest - np.median(rest))
        expected.append(distances.max() / (1.4826 * np.median(distances)))
        rest = np.delete(rest, len(rest) - 1 - np.lexsort((-rest[::-1], -distances[::-1].round(9)))[0])
    np.testing.assert_allclose(remove_extremes(values, 25, "both", robust=True).statistics[:8], expected[:8])


@pytest.mark.parametrize("two_sided", [False, True])
@pytest.mark.parametrize("centre", [np.mean, np.median])
def test_windows_equal_the_obvious_loop(two_sided, centre, random, make_series):
    values = np.where(random.random(60) < 0.2, np.nan, random.standard_t(2, 60))
    windows = (
        np.r_[values[max(0, t - 2) : t], values[t + 1 : t + 3]] if two_sided else values[max(0, t - 4) : t]
        for t in range(60)
    )
    expected = np.array([centre(w[np.isfinite(w)]) if np.isfinite(w).any() else np.nan for w in windows])
    np.testing.assert_allclose(window_centres(values, 2, two_sided=two_sided, median=centre is np.median), expected)
    name, settings = "tswm" if two_sided else "oswm", {"k": 2, "centre": centre.__name__, "decompose": False}
    for extra, limit in (({"alpha": 1}, np.nanstd(values, ddof=1)), ({"threshold": 2}, 2)):
        assert (
            indices(run(name, make_series(values), **settings, **extra))
            == np.flatnonzero(np.abs(values - expected) > limit).tolist()
        )


@pytest.fixture
def spiked(make_series, random):
    values = 10 * np.sin(2 * np.pi * np.arange(600) / 24) + random.normal(0, 0.5, 600)
    return make_series(values + 60 * (np.arange(600) == 400), (24,))


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        *((name, {}) for name, method in registered().items() if method.threshold),
        *(("three-sigma", {"model": model}) for model in ("arima", "ets")),
        ("forecast-band", {"forecaster": "prophet"}),
    ],
)
def test_every_detector_finds_and_replaces_a_glaring_spike(name, settings, spiked):
    if settings.get("forecaster"):
        pytest.importorskip("prophet")
    result = run(name, spiked, **settings)
    assert flagged_points(result)[400]
    assert abs(result.cleaned[400] - (spiked.values[400] - 60)) < 20  # Within the season's swing, which some ignore.
    assert len(result.findings) < 30


def test_the_mixture_names_the_feature_behind_a_flag(spiked):
    first = run("gaussian-mixture", spiked).findings[0]
    assert (first.score, first.note.startswith("Most unusual in its")) == (pytest.approx(1), True)


@pytest.mark.parametrize("name", REAL_TIME)
def test_the_future_changes_no_earlier_verdict(name, spiked, random):
    whole, threshold = spiked.values.copy(), {method_named(name).threshold: 1.5}
    whole[[100, 250, 251]] = np.nan
    first = run(name, replace(spiked, values=whole), **threshold)
    for now in (240, 408, 504) if "seasonal" in name else (101, 251, 401, 517):
        changed = run(name, replace(spiked, values=np.r_[whole[:now], random.normal(1e6, 1e4, 600 - now)]), **threshold)
        for part in (flagged_points, lambda result: result.scores, lambda result: result.expected):
            np.testing.assert_array_equal(part(changed)[:now], part(first)[:now])
    assert flagged_points(first)[:504].any()


@pytest.mark.parametrize("name", REAL_TIME)
def test_real_time_detectors_recover_after_a_shift(name, spiked):
    flagged = flagged_points(run(name, replace(spiked, values=spiked.values + 40 * (np.arange(600) >= 200))))
    assert flagged[260:].sum() < 15
    assert flagged[400]


def test_accuracy_is_scikit_learns_with_the_thesis_conventions(random):
    flagged, truth, nothing = random.random(200) < 0.3, random.random(200) < 0.2, np.zeros(200, bool)
    expected = precision_recall_fscore_support(truth, flagged, average="binary")[:3]
    assert tuple(vars(accuracy(flagged, truth)).values()) == pytest.approx(expected)
    assert [accuracy(*pair).f1 for pair in ((nothing, nothing), (flagged, nothing), (nothing, truth))] == [1, 0, 0]


def test_the_best_threshold_beats_the_default_and_planted_spikes_are_found():
    series = load_sample("shop_sales")
    truth = np.isin(np.arange(731), [72, 216, 327, 534])
    best = best_threshold(sweep(method_named("tswm"), series, {}, truth, no_memo, no_progress))
    assert (
        accuracy(flagged_points(run("tswm", series, alpha=best)), truth).f1
        > accuracy(flagged_points(run("tswm", series, alpha=1)), truth).f1
    )
    planted, where = plant_spikes(series)
    assert accuracy(flagged_points(run("auto", planted)), where).recall > 0.6
