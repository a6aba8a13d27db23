import numpy as np
import pytest
from scipy.signal import lfilter

from analysis import run, to_series
from analysis.workflow.evaluation import flagged_points
from benchmarks.awkward import AWKWARD

TIME = np.arange(900)
WAVE = np.sin(2 * np.pi * TIME / 24)
KINDS = {
    "white": lambda random: random.normal(size=900),
    "autocorrelated": lambda random: lfilter([1], [1, -0.9], random.normal(size=900)),
    "random walk": lambda random: random.normal(0.3, 1, 900).cumsum(),
    "two seasons and a trend": lambda random: 9 * WAVE + 5 * np.sin(TIME / 9.3) + TIME / 20 + random.normal(size=900),
    "growing season": lambda random: (5 + TIME / 30) * (3 + WAVE) * np.exp(random.normal(0, 0.03, 900)),
    "growing noise": lambda random: random.normal(size=900) * np.exp(TIME / 500),
    "counts": lambda random: random.poisson(12 + 9 * WAVE).astype(float),
    "rare counts": lambda random: random.poisson(0.4, 900).astype(float),
    "rounded": lambda random: np.round(random.normal(20, 0.5, 900)),
    "short": lambda random: random.normal(size=25),
}


def found(values, **settings):
    return {(each.kind, each.index, each.length) for each in run("auto", to_series(values), **settings).findings}


@pytest.mark.parametrize("kind", KINDS)
def test_silent_on_clean_data(kind, random):
    assert sum(bool(found(KINDS[kind](random))) for _ in range(15)) <= 2


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in ("short", "rare counts", "rounded")])
def test_spikes_runs_and_shifts_are_told_apart(kind, random):
    values = KINDS[kind](random)
    size = 10 * np.std(np.diff(values - np.roll(values, 24))[100:700]) / np.sqrt(2)
    values[[200, 400, 401, 402]] += size
    values[600:] += size
    values[[300, 301, 302, 500]] = np.nan
    assert found(values) == {("AO", 200, 1), ("AO", 400, 3), ("LS", 600, 1)}


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("constant", set()),
        ("perfect line", set()),
        ("constant with one spike", {("AO", 80, 1)}),
        ("mostly zeros", set()),
        ("zeros, then activity", {("LS", 140, 1)}),
        ("spike at the first point", {("AO", 0, 1)}),
        ("spike at the last point", {("AO", 199, 1)}),
        ("two adjacent spikes", {("AO", 90, 2)}),
    ],
)
def test_awkward_series(kind, expected):
    assert found(AWKWARD[kind]) == expected


def test_a_spike_in_a_very_short_series_and_a_huge_one():
    assert found([5.1, 4.9, 5.0, 50.0, 5.2, 4.8, 5.1, 5.0]) == {("AO", 3, 1)}
    assert found(AWKWARD["spike at the first point"] + 1e9 * (np.arange(200) == 77)) == {("AO", 0, 1), ("AO", 77, 1)}


def test_several_outliers_in_a_hundred_are_no_heavy_tail(random):
    values, planted = random.normal(size=400), random.integers(8, 29, 14).cumsum()
    values[planted] += 10
    assert found(values) == {("AO", index, 1) for index in planted}


def test_more_sensitivity_only_adds_flags(random):
    values = random.normal(size=1000)
    values[[100, 370, 610, 850]] = 4.2, 7, -8, 30
    flags = [flagged_points(run("auto", to_series(values), sensitivity=level)) for level in (0, 5, 10)]
    assert flags[0].sum() < flags[1].sum() < flags[2].sum()
    assert not (flags[0] & ~flags[1]).any()
    assert not (flags[1] & ~flags[2]).any()
