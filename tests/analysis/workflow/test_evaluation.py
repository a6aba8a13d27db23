import numpy as np
import pytest

from analysis import Finding, Kind, Result
from analysis.methods.registry import method_named
from analysis.workflow.evaluation import labelled_points, overlap_with_labels, ranked_by_f1, seen_so_far, voted_points


def mask(*points):
    return np.isin(np.arange(10), points)


def spike(index, length=1):
    return Finding(kind=Kind.AO, index=index, length=length, size=1, score=1)


def test_a_click_sets_a_label_or_takes_it_back(make_series):
    series = make_series(np.arange(10), labels=mask(2, 5))
    np.testing.assert_array_equal(labelled_points(series, ["5", "7", "99"]), mask(2, 7))
    np.testing.assert_array_equal(series.labels, mask(2, 5))


def test_votes_and_ranking():
    flags = {"eager": mask(1, 2, 3, 4), "right": mask(2, 3), "shy": mask(3)}
    np.testing.assert_array_equal(voted_points(flags, 2), mask(2, 3))
    ranking = ranked_by_f1(flags, mask(2, 3))
    assert [(title, round(each.f1, 2)) for title, each in ranking.items()] == [
        ("right", 1),
        ("eager", 0.67),
        ("shy", 0.67),
    ]


def test_overlap_with_labels():
    assert overlap_with_labels([spike(0, 3), spike(8)], mask(2, 3, 4, 5)) == (1, 0.25)


@pytest.mark.parametrize(("name", "expected"), [("stl-online", [3, 8]), ("seasonal-iqr-online", [3])])
def test_a_replay_shows_only_what_was_decided_by_then(make_series, name, expected):
    result = Result(series=make_series(np.arange(20), (4,)), findings=(spike(3), spike(8), spike(10)))
    assert [each.index for each in seen_so_far(method_named(name), result, 10).findings] == expected
