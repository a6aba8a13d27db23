from itertools import combinations, pairwise

import numpy as np
import pytest
import ruptures
from scipy.signal import lfilter

from analysis import load_sample, run, to_series
from analysis.methods.breaks.search import KINDS, Cost, binary_segmentation, optimal, optimal_count


def breaks(result):
    return sorted(finding.index for finding in result.findings)


def test_agrees_with_r(reference):
    for case in reference.cases("changepoints", "cases"):
        values = reference.values(case["series"])
        values = (values - values.mean()) / (values.std(ddof=1) if case["standardized"] else 1)
        kind = {"mean": "mean", "var": "variance", "meanvar": "both"}[case["change_in"]]
        # R's binary segmentation keeps one point more than its `minseglen` before a break.
        shortest = case["minseglen"] + (case["method"] == "BinSeg")
        cost = Cost.of(kind, values, shortest=shortest, length_weight=case["penalty"] == "MBIC")
        most = {"BinSeg": 10, "AMOC": 1}.get(case["method"])
        found = binary_segmentation(cost, case["pen_value"], most) if most else optimal(cost, case["pen_value"])
        assert found == case["index0"], case["id"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_pruning_changes_nothing(kind, seed):
    random = np.random.default_rng(seed)
    values = random.poisson(np.repeat(random.uniform(1, 9, 8), random.integers(2, 15, 8))) + (
        kind != "counts"
    ) * random.normal(0, 0.3)
    values = values + (kind != "counts") * random.normal(0, 0.3, len(values))
    cost = Cost.of(kind, values, shortest=int(random.integers(3, 7)), length_weight=seed % 2, slope_price=3.0)
    penalty, best = random.uniform(1, 12), [0.0] + [np.inf] * len(cost)
    for now in range(cost.shortest, len(best)):
        best[now] = min(best[start] + cost.whole(start, now) + penalty for start in range(now - cost.shortest + 1))

    def total(found):
        return sum(cost.whole(*pair) for pair in pairwise([0, *found, len(cost)]))

    found = optimal(cost, penalty)
    assert total(found) + penalty * (len(found) + 1) == pytest.approx(best[-1])
    allowed = (
        pair for pair in combinations(range(len(cost)), 2) if min(np.diff([0, *pair, len(cost)])) >= cost.shortest
    )
    assert total(optimal_count(cost, 2)) == pytest.approx(min(map(total, allowed)))


def test_costs_are_those_of_ruptures_and_numpy(random):
    values = random.normal(size=300) + np.repeat([0, 2, -1], 100)
    assert (
        optimal(Cost.of("mean", values, shortest=2), 9)
        == ruptures.KernelCPD(min_size=2).fit(values).predict(pen=9)[:-1]
    )
    assert Cost.of("trend", values).whole(50, 130) == pytest.approx(
        np.polyfit(np.arange(80), values[50:130], 1, full=True)[1][0]
    )


@pytest.mark.parametrize(
    ("settings", "make", "words"),
    [
        ({"cost": "mean"}, lambda late, random: 4 * late + random.normal(size=300), "Level from"),
        ({"cost": "variance"}, lambda late, random: (1 + 4 * late) * random.normal(size=300), "Spread from"),
        (
            {"cost": "both", "search": "binary"},
            lambda late, random: (1 + 3 * late) * random.normal(3, 1, 300),
            "spread from",
        ),
        ({"cost": "trend", "breaks": 1}, lambda late, random: 2 * late.cumsum() + random.normal(size=300), "lope from"),
        ({"cost": "counts"}, lambda late, random: random.poisson(1 + 6 * late), "Level from"),
        (
            {"cost": "robust", "search": "single"},
            lambda late, random: 9 * late + random.standard_cauchy(300),
            "Level from",
        ),
        (
            {"component": "adjusted"},
            lambda late, random: 9 * late + 20 * np.sin(np.arange(300) * np.pi / 3) + random.normal(size=300),
            "Level",
        ),
    ],
)
def test_each_cost_finds_its_kind_of_break(settings, make, words, random):
    (finding,) = run("segmentation", to_series(make(np.arange(300) >= 180, random)), penalty=4, **settings).findings
    assert abs(finding.index - 180) <= 3
    assert words in finding.note


@pytest.mark.parametrize("memory", [0, 0.7, "trend and season"])
def test_the_default_is_quiet_without_a_break(memory, random):
    alarms = 0
    for n in (100, 300, 1000) * 10:
        noise = random.normal(size=n)
        values = (
            noise + np.linspace(0, 20, n) + 4 * np.sin(np.arange(n) * np.pi / 6)
            if isinstance(memory, str)
            else lfilter([1], [1, -memory], noise)
        )
        values[random.choice(n, 3)] += random.choice([-8, 8], 3)
        alarms += bool(run("changepoints", to_series(values)).findings)
    assert alarms <= 3


@pytest.mark.parametrize("signs", [np.ones(21), (-1) ** np.arange(21), np.sign(np.sin(np.arange(1, 22) ** 2))])
def test_the_default_finds_twenty_steps(signs, random):
    found = breaks(run("changepoints", to_series(np.repeat(np.cumsum(3 * signs), 476) + random.normal(size=9996))))
    np.testing.assert_allclose(found, 476 * np.arange(1, 21), atol=3)


def test_the_default_on_the_nile_a_change_of_spread_and_office_hours(random):
    assert breaks(run("changepoints", load_sample("nile"))) == [28]
    assert breaks(run("changepoints", to_series(random.normal(size=400) * np.repeat([1, 4], 200)))) == pytest.approx(
        [200], abs=5
    )
    assert breaks(run("changepoints", to_series(9.0 * (np.arange(1000) % 48 < 20) + random.normal(size=1000)))) == []
