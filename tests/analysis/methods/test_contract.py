"""What every registered method promises, whatever it does."""

from dataclasses import replace

import numpy as np
import pytest

from analysis import UnsuitableSeriesError, findings_table, methods
from analysis.methods.registry import method_named
from analysis.workflow.evaluation import flagged_points
from benchmarks.awkward import AWKWARD

pytestmark = pytest.mark.parametrize("name", methods())


def run(name, series):
    """With few draws where a method samples, since none of this depends on their number."""
    method = method_named(name)
    return method.run(series, method.settings(**{"draws": 100} if "draws" in method.settings.specs() else {}))


def places(result):
    return sorted((finding.kind, finding.index, finding.length) for finding in result.findings)


@pytest.fixture(scope="module")
def series(make_series):
    """On a grid of 1/1024, so that adding 1e12 rounds nothing."""
    time = np.arange(300)
    values = 20 + 4 * np.sin(2 * np.pi * time / 12) + np.random.default_rng(3).normal(0, 0.5, 300)
    values[[130, 220]] += 9, -9
    values[[0, 70, 71, 72, 160, 299]] = np.nan
    return make_series(np.round(values * 1024) / 1024, (12,))


def assert_sound(result):
    series = result.series
    for finding in result.findings:
        assert 0 <= finding.index <= len(series) - finding.length
        assert np.isfinite([finding.size, finding.score]).all()
        assert finding.score >= 0
    assert len(findings_table(result)) == len(result.findings)
    assert not any(series.gaps[each.index : each.index + each.length].all() for each in result.findings)
    assert not (flagged_points(result) & series.gaps).any()
    if method_named(result.method).threshold:
        assert np.isfinite(result.cleaned).all()
        assert len(result.scores) == len(result.expected) == len(series)
    if result.band and method_named(result.method).threshold:
        np.testing.assert_array_equal(result.band.excludes(series.values), flagged_points(result))


def test_repeats_and_leaves_its_input_alone(name, series):
    before = series.values.copy()
    first, second = run(name, series), run(name, series)
    assert_sound(first)
    assert first.findings == second.findings
    np.testing.assert_array_equal(series.values, before)


def test_units_and_level_change_no_flag(name, series):
    plain = places(run(name, series))
    assert places(run(name, replace(series, values=series.values * 1e-9))) == plain
    assert places(run(name, replace(series, values=series.values + 1e12))) == plain


def test_awkward_series_give_a_result_or_a_reason(name, make_series):
    short = {f"{n} points": np.random.default_rng(n).normal(size=n) for n in range(1, 31)}
    for kind, values in (AWKWARD | short).items():
        try:
            result, reason = run(name, make_series(values, (4,) if len(values) % 3 == 1 else ())), None
        except UnsuitableSeriesError as error:
            result, reason = None, str(error)
        assert result or reason.endswith("."), kind
        if result:
            assert_sound(result)
        if result and kind in ("constant", "perfect line"):
            assert not result.findings, kind
        if result and kind == "zeros, then activity" and result.cleaned is not None:
            assert np.median(result.cleaned[values > 0]) > 0.8 * np.median(values[values > 0]), kind
