import numpy as np
import pytest

from analysis import UnsuitableSeriesError, read, run
from analysis.methods.discords.profile import matrix_profile
from analysis.methods.discords.sax import letters
from analysis.methods.discords.stretches import Stretches
from analysis.methods.discords.stumpy_engine import similar_stretches, stumpy_profile

ECG = {
    100: [(10753, 9.206), (10857, 3.970), (14511, 3.477)],
    125: [(10753, 9.519), (14467, 6.791), (12221, 5.115)],
    150: [(10792, 11.133), (14446, 7.424), (12511, 5.882)],
}


def discords(result):
    return [(finding.index, round(finding.score, 3)) for finding in result.findings if finding.kind == "discord"]


def by_definition(values, m, flat, rank, normalise, past_only):
    windows = np.lib.stride_tricks.sliding_window_view(np.where(flat, np.nan, values - np.nanmedian(values)), m)
    if normalise:
        windows = (windows - windows.mean(axis=1, keepdims=True)) / windows.std(axis=1, keepdims=True)
    distances, starts, profile = np.linalg.norm(windows[:, None] - windows, axis=2), np.arange(len(windows)), []
    for i, row in enumerate(distances):
        taken = [i]
        for j in np.argsort(row):
            if (
                len(taken) <= rank
                and np.isfinite(row[j])
                and all(abs(j - each) >= m for each in taken)
                and (j < i or not past_only)
            ):
                taken.append(starts[j])
        profile.append(row[taken[-1]] if len(taken) > rank else np.nan)
    return np.array(profile)


@pytest.mark.parametrize("method", ["matrix-profile", "hot-sax"])
def test_the_ecg(shared, method):
    series = read(shared / "cases/ecg.csv")
    assert {m: discords(run(method, series, window=m)) for m in ECG} == ECG


@pytest.mark.parametrize("seed", range(24))
def test_fast_paths_equal_the_definition(seed, make_series):
    random = np.random.default_rng(seed)
    n, m = random.integers(150, 260), int(random.integers(5, 20))
    values = (
        random.normal(size=n).cumsum() if seed % 2 else np.sin(np.arange(n) / 3) + random.normal(0, 0.2, n)
    ) + 1e9 * (seed % 3 == 0)
    flat = (np.arange(n) >= 60) & (np.arange(n) < 90) & (seed % 4 < 2)
    values[flat] = values[60]
    values[random.choice(np.arange(95, n), seed % 3)] = np.nan
    settings = {"normalise": seed % 5 > 0, "past_only": seed % 7 < 2}
    for rank in (1, 2):
        ours = matrix_profile(
            Stretches.of(values, m, normalise=settings["normalise"]), rank=rank, past_only=settings["past_only"]
        )
        np.testing.assert_allclose(ours, by_definition(values, m, flat, rank, **settings), atol=1e-6)
    answers = [
        discords(run(name, make_series(values), window=m, **settings))
        for name in ("brute-force", "matrix-profile", "hot-sax")
    ]
    assert answers[0] == answers[1] == answers[2] != []


def test_tiles_join_up_as_stumpy_has_it(random, make_series):
    values = random.normal(size=18_000).cumsum()
    values[9000] = np.nan
    stretches = Stretches.of(values, 50)
    exact = matrix_profile(stretches)
    np.testing.assert_allclose(exact, stumpy_profile(stretches, past_only=False, share=None), atol=1e-6)
    short = make_series(values[:2000])
    for settings in ({}, {"past_only": True}):
        assert discords(run("matrix-profile", short, engine="stomp", **settings)) == discords(
            run("matrix-profile", short, **settings)
        )
    rough, true = (run("matrix-profile", short, engine=engine).details.scores for engine in ("scrimp", "oddscope"))
    assert (rough >= true - 1e-6).all()
    assert np.median(rough / true) < 1.1
    assert similar_stretches(stretches, 700, 2)[0] == pytest.approx(stretches.neighbour(700))


def test_twins_hide_each_other_unless_told_otherwise(make_series, random):
    values = np.sin(2 * np.pi * np.arange(1000) / 25) + random.normal(0, 0.02, 1000)
    values[300:310] = values[700:710] = np.linspace(-1, 1, 10)
    values[500:505] += 0.4

    def top(**settings):
        return round(run("matrix-profile", make_series(values), window=25, **settings).findings[0].index, -2)

    assert (top(), top(past_only=True), top(neighbour=2, normal_until=600)) == (500, 300, 700)


def test_sax_words():
    stretches = Stretches.of(np.array([0, 0, 9, 9, 4, 5, 0, 1.0]), 6)
    assert letters(stretches, np.array([0]), 3, 3).tolist() == [[0, 2, 1]]


def test_brute_force_refuses_a_long_series_at_once(make_series, random):
    with pytest.raises(UnsuitableSeriesError, match="too slow"):
        run("brute-force", make_series(random.normal(size=20_000)), window=100)


def test_one_overflow_reading_does_not_make_the_rest_look_flat(make_series, random):
    values = random.normal(np.sin(np.arange(600) * np.pi / 12), 0.1)
    values[300] = 3e9
    assert len(run("matrix-profile", make_series(values), window=24).findings) == 3
