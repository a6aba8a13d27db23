import numpy as np
import pytest
from scipy.signal import lfilter

from analysis import Kind, load_sample, run, to_series

TIME = np.arange(1500)
WAVE = 5 * np.sin(2 * np.pi * TIME / 24)
CLEAN = {
    "noise": lambda random: random.normal(size=1500),
    "memory": lambda random: lfilter([1], [1, -0.7], random.normal(size=1500)),
    "trend and season": lambda random: random.normal(0.02 * TIME + WAVE),
    "steep trend": lambda random: random.normal(0.3 * TIME + WAVE),
    "counts": lambda random: random.poisson(4, 1500),
    "growing swings": lambda random: np.exp(random.normal(TIME / 700 + WAVE / 20, 0.04)),
}


def listed(result):
    return [(finding.kind, finding.index, finding.length) for finding in result.findings]


@pytest.mark.parametrize("kind", CLEAN)
def test_a_clean_series_is_told_so(kind, random):
    assert sum(bool(run("scan", to_series(CLEAN[kind](random))).findings) for _ in range(8)) <= 1


def test_each_event_is_listed_once(random):
    values = random.normal(WAVE, 0.5)
    values[200:203] += 9
    values[500:560] = values[500]
    values[800:830] -= 6
    values[1100:] += 5
    found = sorted(listed(run("scan", to_series(values))), key=lambda event: event[1])
    assert found == [(Kind.AO, 200, 3), (Kind.FLATLINE, 500, 60), (Kind.TC, 800, 30), (Kind.LS, 1100, 1)]


def test_a_large_spike_in_a_noisy_part_outranks_a_small_one_in_a_quiet_part(random):
    values = random.normal(0, np.where(TIME < 750, 0.05, 1))
    values[[300, 1200]] = 2, 10
    series = to_series(values)
    assert [each.index for each in run("auto", series).findings][:2] == [300, 1200]
    assert next(each.index for each in run("scan", series).findings if each.kind == Kind.AO) == 1200


def test_it_says_whether_the_newest_points_look_wrong(random):
    values = random.normal(WAVE)
    assert not run("scan", to_series(values)).summary["newest_look_wrong"]
    values[-2] += 12
    assert run("scan", to_series(values)).summary["newest"] == "The newest points look wrong: spike at 1498."


def test_gaps_are_noted():
    assert "4 values (0.5%) are missing" in run("scan", load_sample("shop_sales")).notes[0]


def test_a_small_shift_does_not_hide_the_huge_spike_beside_it(make_series, random):
    values = random.normal(size=400) + 12 * (np.arange(400) >= 200)
    values[201] += 150
    spike, shift = run("scan", make_series(values)).findings
    assert (spike.kind, spike.size) == ("AO", pytest.approx(150, abs=15))
    assert (shift.kind, shift.size) == ("LS", pytest.approx(12, abs=1))
