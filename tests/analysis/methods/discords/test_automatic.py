import numpy as np
import pytest

from analysis import run

TIME = np.arange(4000)


@pytest.fixture
def beats(random):
    return np.sin(2 * np.pi * TIME / 80) + 0.5 * np.sin(4 * np.pi * TIME / 80) + random.normal(0, 0.05, 4000)


@pytest.mark.parametrize(
    ("change", "word"),
    [
        (lambda part: part[::-1], ("shape", "match")),
        (lambda part: part + np.random.default_rng(1).normal(0, 0.25, 80), ("noisier",)),
        (lambda part: np.convolve(np.pad(part, 3, "edge"), np.ones(7) / 7, "valid"), ("smoother",)),
    ],
)
def test_it_finds_the_stretch_and_says_why(make_series, beats, change, word):
    beats[2500:2580] = change(beats[2500:2580])
    beats[[100, 900]] = beats[1500:1700] = np.nan
    (finding,) = run("discords", make_series(beats)).findings
    assert 2400 < finding.index < 2580
    assert any(each in finding.note for each in word)


def test_a_stuck_sensor_is_a_flatline_and_no_discord(make_series, beats):
    beats[2000:2300] = beats[2000]
    assert [(each.kind, each.index, each.length) for each in run("discords", make_series(beats)).findings] == [
        ("flatline", 2000, 300)
    ]


def test_findings_are_sought_after_the_normal_part(make_series, beats):
    beats[[500, 3000]] += 2, 4
    assert [round(each.index, -3) for each in run("discords", make_series(beats), normal_until=1000).findings] == [3000]


@pytest.mark.parametrize("settings", [{}, {"normal_until": 500}])
def test_nothing_stands_out_in_white_noise(make_series, random, settings):
    assert not any(run("discords", make_series(random.normal(size=1500)), **settings).findings for _ in range(10))


def test_a_regime_that_fills_much_of_the_series_is_not_a_row_of_odd_stretches(make_series, random):
    time = np.arange(1200)
    values = random.normal(np.where(time < 500, 1, 3) * np.sin(2 * np.pi * time / 16), 0.1)
    (turn,) = run("discords", make_series(values)).findings
    assert turn.index <= 500 <= turn.index + turn.length
