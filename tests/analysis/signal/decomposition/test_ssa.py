import numpy as np
import pytest

from analysis import SettingError
from analysis.signal.decomposition.ssa import automatic_groups, parse_groups, ssa


def test_agrees_with_r(reference):
    for case in reference.cases("ssa", "ssa"):
        decomposed = ssa(reference.series(case).values, case["L"], 30)
        np.testing.assert_allclose(decomposed.singular_values, case["singular_values"], rtol=1e-8)
        np.testing.assert_allclose(decomposed.w_correlations()[:12, :12], case["wcor"], atol=1e-8)
        for group in case["reconstruction"]:
            np.testing.assert_allclose(decomposed.reconstruct(group["index0"]), group["values"], rtol=1e-8, atol=1e-9)


def test_the_truncated_form_equals_the_obvious_one(random):
    values = np.sin(np.arange(1600) / 5) + np.arange(1600) / 500 + random.normal(size=1600)
    left, singular, right = np.linalg.svd(np.array([values[k : k + 1001] for k in range(600)]), full_matrices=False)
    flipped = np.fliplr(left[:, :3] * singular[:3] @ right[:3])
    decomposed = ssa(values, 600, 10)
    np.testing.assert_allclose(decomposed.singular_values, singular[:10], rtol=1e-8)
    np.testing.assert_allclose(
        decomposed.reconstruct([0, 1, 2]), [flipped.diagonal(1000 - k).mean() for k in range(1600)], atol=1e-7
    )


def test_automatic_groups_find_trend_season_and_an_unknown_cycle(random):
    time = np.arange(600)
    truth = {
        np.inf: 10 + time / 50,
        12: 2 * np.sin(np.pi * time / 6) + np.cos(np.pi * time / 3),
        7: np.sin(2 * np.pi * time / 7),
    }
    decomposed = ssa(sum(truth.values()) + random.normal(0, 0.3, 600), 168, 30)
    groups = automatic_groups(decomposed, [12])
    assert sorted(groups) == pytest.approx([7, 12, np.inf], rel=0.01)
    for period, expected in zip(sorted(groups), sorted(truth), strict=True):
        assert np.std(decomposed.reconstruct(groups[period]) - truth[expected]) < 0.1


def test_manual_groups():
    assert parse_groups("1, 4; 2 - 3;", 5) == [[0, 3], [1, 2]]
    for text in ("0", "6", "a", "3-1", "1;1"):
        with pytest.raises(SettingError):
            parse_groups(text, 5)
