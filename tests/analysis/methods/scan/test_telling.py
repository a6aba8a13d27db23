"""The words of a finding are true of the data."""

import re

import numpy as np
import pandas as pd
import pytest

from analysis import Kind, run, to_series
from analysis.signal.calendar_periods import lasting_words


def figures(note):
    return [float(each.replace(",", "")) for each in re.findall(r"-?\d[\d,]*(?:\.\d+)?", note.replace("\u2212", "-"))]


def only_finding(values):
    (finding,) = run("scan", to_series(values)).findings
    return finding


def test_a_fall_is_a_drop(random):
    values = random.normal(100, 1, 300)
    values[120] = 50
    finding = only_finding(values)
    assert (finding.kind, finding.words) == (Kind.AO, "drop")
    assert figures(finding.note) == pytest.approx([50, 100, -50], abs=1)


@pytest.mark.parametrize("method", ["scan", "changepoints"])
def test_quoted_levels_are_those_beside_the_break(method, random):
    values = 1000 * np.exp(np.arange(200) / 60 + random.normal(0, 0.005, 200)) * np.where(np.arange(200) < 150, 1, 0.6)
    finding = next(each for each in run(method, to_series(values)).findings if each.index == 150)
    before, after = figures(finding.note)[:2]
    assert values[140:150].min() <= before <= values[140:150].max()
    assert values[150:160].min() <= after <= values[150:160].max()


def test_steady_growth_has_no_shift(random):
    assert not run("scan", to_series(1000 * np.exp(np.cumsum(random.normal(0.015, 0.005, 200))))).findings


def test_a_slope_comes_in_calendar_units(random):
    days = pd.date_range("2022-01-01", periods=600)
    finding = only_finding(pd.Series(np.maximum(np.arange(600) - 300, 0) * 2 + random.normal(0, 5, 600), days))
    assert (finding.kind, finding.words) == (Kind.CHANGEPOINT, "change in slope")
    assert finding.note.endswith("a month.")
    assert figures(finding.note) == pytest.approx([0, 61], abs=3)


def test_a_change_in_spread_is_called_that(random):
    findings = run("scan", to_series(random.normal(0, np.where(np.arange(1000) < 500, 1, 5)))).findings
    assert [each.words for each in findings] == ["change in spread"]
    assert figures(findings[0].note) == pytest.approx([1, 5], rel=0.15)


def test_a_collapse_with_a_slow_recovery_is_one_story(random):
    values = random.normal(100, 1, 400)
    values[200:] -= 70 * np.exp(-np.arange(200) / 35)
    finding = only_finding(values)
    assert (finding.kind, finding.index) == (Kind.TC, 200)
    assert "recovers slowly" in finding.note


def test_at_the_end_it_is_too_early_to_tell(random):
    values = random.normal(size=300)
    values[-2:] += 15
    assert "too early to tell a spike from a shift" in only_finding(values).note


@pytest.mark.parametrize(
    ("step", "points", "words"),
    [("W", 8, "8 weeks"), ("h", 105, "about 4.5 days"), ("h", 3, "3 hours"), ("MS", 25, "about 2 years")],
)
def test_a_length_is_told_as_a_person_would(step, points, words):
    timeline = to_series(pd.Series(np.arange(200.0), pd.date_range("2001-01-01", periods=200, freq=step))).timeline
    assert lasting_words(points, timeline) == words
