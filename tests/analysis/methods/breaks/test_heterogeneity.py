import numpy as np
import pytest

from analysis import HeterogeneityMonitor, load_sample, run, to_series
from analysis.methods.breaks.heterogeneity import Windows, detection_functions, heterogeneity_matrix
from sample_data.generate import WAVES, wave

PAPER = Windows(100, 100, 50, 2)


def test_agrees_with_r(reference):
    (case,) = reference.cases("ssa", "hmatr")
    # Rssa's base stretch is one point longer than its B, and it leaves out the last test stretch.
    matrix = heterogeneity_matrix(
        reference.values(case["series"]), Windows(case["B"] + 1, case["T"], case["L"], case["neig"])
    )
    np.testing.assert_allclose(matrix.T[:-1], case["matrix"], atol=1e-8)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("frequency", [0, 0.0428, 0.1468, 0.2962]),
        ("amplitude", [0, 0.0186, 0.0491, 0.0703]),
        ("phase", [0.0008, 0.0392, 0.1215, 0.2161]),
        ("outlier", [0, 0.4012, 0.5470, 0.6223]),
    ],
)
def test_the_papers_tables(change, expected):
    functions = detection_functions(wave(change), PAPER)
    for name in ("row", "diagonal"):
        assert functions[name][300:331:10].round(4).tolist() == expected


def test_functions_and_strides_are_slices_of_the_matrix(random):
    values, windows = random.normal(size=150), Windows(30, 30, 20, 3)
    matrix, functions = heterogeneity_matrix(values, windows), detection_functions(values, windows)
    slices = {"row": matrix[0], "column": matrix[:, 0], "symmetric": matrix.diagonal(), "diagonal": matrix.diagonal(30)}
    for name, expected in slices.items():
        np.testing.assert_allclose(functions[name], np.pad(expected, (150 - len(expected), 0), constant_values=np.nan))
    for stride in (4, 25):
        np.testing.assert_allclose(heterogeneity_matrix(values, windows, stride), matrix[::stride, ::stride])


@pytest.mark.parametrize(("base", "test"), [(30, 20), (20, 45)])
def test_updates_equal_a_full_recomputation(base, test, random):
    values = random.normal(size=140)
    monitor = HeterogeneityMonitor(values[:45], base=base, test=test, window=10, rank=2)
    for value in values[45:]:
        monitor.update(value)
    np.testing.assert_allclose(monitor.matrix, heterogeneity_matrix(values, Windows(base, test, 10, 2)), atol=1e-10)


@pytest.mark.parametrize("change", WAVES)
def test_each_scenario_is_caught_soon_after_its_change(change):
    (finding,) = run("ssa-heterogeneity", load_sample(f"wave_{change}")).findings
    assert 300 <= finding.index <= 350


def test_an_unchanging_wave_rarely_crosses_the_threshold(random):
    waves = (to_series(np.sin(np.arange(500) * np.pi / 5) + random.normal(0, 0.5, 500)) for _ in range(8))
    assert sum(bool(run("ssa-heterogeneity", each).findings) for each in waves) <= 1


def test_a_season_longer_than_the_base_is_no_change(make_series, random):
    time = np.arange(1680)
    values = random.normal(8 * np.sin(2 * np.pi * time / 24) - 6 * (time % 168 >= 120))
    assert run("ssa-heterogeneity", make_series(values, (24,))).findings
    assert not run("ssa-heterogeneity", make_series(values, (24, 168))).findings
