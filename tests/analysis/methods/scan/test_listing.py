"""What is on the list, and what is not."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from analysis import Kind, load_sample, run, to_series
from analysis.core.hooks import new_memo
from analysis.methods.scan.method import METHOD as SCAN
from analysis.methods.scan.similar import context_of, lookalikes


def bursts(random, n=3000):
    return random.normal(10, 0.3, n) + (random.random(n) < 0.03) * random.uniform(10, 30, n)


@pytest.mark.parametrize("sample", ["shop_sales", "nyc_flights", "nile", "ecg"])
def test_a_finding_is_listed_from_its_own_sensitivity_on(sample):
    series, memo = load_sample(sample), new_memo()
    lists = {at: SCAN.run(series, SCAN.settings(sensitivity=at), memo=memo).findings for at in range(11)}
    assert lists[10]
    for at, findings in lists.items():
        assert findings == tuple(each for each in lists[10] if each.sensitivity <= at)


def test_an_incident_has_a_start_an_end_and_a_peak(random):
    values = random.normal(size=2000)
    values[700:720] += np.interp(np.arange(20), [0, 12, 19], [14, 30, 14])
    (finding,) = run("scan", to_series(values)).findings
    assert (finding.index, finding.length, finding.peak) == (700, 20, 700 + values[700:720].argmax())


def test_only_the_exceptional_burst_is_listed(random):
    values = bursts(random)
    values[1700] = 150
    result = run("scan", to_series(values))
    assert [each.peak for each in result.findings] == [1700]
    assert any("habit" in note for note in result.notes)


def test_a_busy_summer_is_no_finding(random):
    days = pd.date_range("2022-01-01", "2023-12-31")
    level = 100 + 400 * np.exp(-(((days.day_of_year - 200) / 45) ** 2))
    assert not run("scan", to_series(pd.Series(level * random.normal(1, 0.08, len(days)), days))).findings


def test_a_shift_has_no_spikes_beside_it(random):
    for at in (150, 300, 520):
        values = random.normal(size=600) + 15 * (np.arange(600) >= at)
        assert [(each.kind, each.index) for each in run("scan", to_series(values)).findings] == [(Kind.LS, at)]


def test_in_a_series_of_zeros_the_bursts_are_the_news(random):
    values = np.zeros(1000)
    for start in (200, 650):
        values[start : start + 6] = random.uniform(40, 60, 6)
    assert sorted((each.index, each.length) for each in run("scan", to_series(values)).findings) == [(200, 6), (650, 6)]


def test_a_launch_is_the_news(random):
    values = np.append(np.zeros(300), random.poisson(50, 200))
    assert [(each.kind, each.index) for each in run("scan", to_series(values)).findings] == [(Kind.LS, 300)]


def test_a_spike_keeps_its_size_where_most_values_are_missing(random):
    values = np.where(random.random(3000) < 0.9, np.nan, random.normal(50, 2, 3000))
    values[[0, 1500, -1]] = 50, 90, 50
    (finding,) = run("scan", to_series(values)).findings
    assert (finding.peak, finding.size) == (1500, pytest.approx(40, abs=4))


def test_bursts_and_heartbeats_are_not_cut_into_pieces(random):
    assert not run("changepoints", to_series(bursts(random))).findings
    assert len(run("changepoints", load_sample("ecg")).findings) <= 2


def test_lookalikes_are_the_nearest_earlier_stretches(random):
    values, bump = random.normal(size=2000), np.array([12.0, 20, 25, 15, 12])
    for start, size in ((300, 0.4), (900, 0.9), (1500, 1), (1800, 0.95)):
        values[start : start + 5] += size * bump
    result = run("scan", to_series(values))
    finding = next(each for each in result.findings if each.index == 1500)
    close, far = lookalikes(result, finding)
    assert (close.index, close.finding.index, far.index) == (900, 900, 300)
    query = values[context_of(finding, 2000)]
    for each in (close, far):
        assert each.likeness == pytest.approx(1 - np.std(query - each.values) / np.std(query), abs=1e-6)
    assert all(one.score >= other.score for one, other in pairwise(result.findings))


def test_a_huge_typo_does_not_hide_what_is_certain(random):
    values = random.normal(100, 1, 1000)
    values[[300, 700]] = 100_000, 82
    assert [each.index for each in run("scan", to_series(values)).findings] == [300, 700]
