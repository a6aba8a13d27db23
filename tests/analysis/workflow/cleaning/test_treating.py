from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from analysis import Finding, Kind, Recipe, UnsuitableSeriesError, clean, load_sample, run, to_series
from analysis.workflow.cleaning.treating import apply_recipe
from analysis.workflow.decisions import TREATMENTS, Decision, marked
from analysis.workflow.review import review_list
from components.caching import cached

SEASON = 50 + 10 * np.sin(2 * np.pi * np.arange(400) / 20)
SPIKE, SHIFT = 105, 300


@pytest.fixture(scope="module")
def data():
    values = np.random.default_rng(1).normal(SEASON, 0.5)
    values[SPIKE] += 20
    values[SHIFT:] += 15
    values[40] = np.nan
    return pd.Series(values, pd.date_range("2024", periods=400), name="level")


@pytest.fixture(scope="module")
def series(data):
    return to_series(data)


def on(series, at, method="auto", **changes):
    finding = next(each for each in run(method, series).findings if each.index == at)
    return replace(Decision.about(series, finding, method), **{"verdict": "accepted"} | changes)


def cleaned(series, *decisions, **parts):
    return clean(series, Recipe(_decisions=decisions, **parts))


def test_by_default_spikes_and_gaps_go_and_shifts_stay(series):
    table = cleaned(series, on(series, SHIFT))
    assert table.query("action != 'kept'")["action"].to_dict() == {40: "gap filled", SPIKE: "outlier replaced"}
    assert table["flag"][[40, SPIKE, SHIFT]].tolist() == ["gap", "spike", "level shift"]
    assert table["cleaned"][SPIKE] == pytest.approx(SEASON[SPIKE], abs=1)


def test_each_treatment(series):
    def after(**changes):
        values = cleaned(series, on(series, SPIKE, **changes))["cleaned"]
        np.testing.assert_array_equal(values.drop([40, SPIKE]), np.delete(series.values, [40, SPIKE]))
        return values[SPIKE]

    assert after(treatment="interpolate") == pytest.approx(series.values[[SPIKE - 1, SPIKE + 1]].mean())
    assert after(treatment="clip") == run("auto", series).band.high[SPIKE]
    assert after(treatment="effect") == pytest.approx(series.values[SPIKE] - 20, abs=1.5)
    assert np.isnan(after(treatment="blank"))
    assert after(value=1.25) == 1.25
    assert after(verdict="rejected") == series.values[SPIKE]
    assert after(verdict="open", note="look") == after()


@pytest.mark.parametrize("method", ["auto", "chen-liu", "changepoints"])
def test_a_shift_is_removed_on_request(series, method):
    table = cleaned(series, on(series, SHIFT, method, treatment="effect"))
    np.testing.assert_allclose((table["original"] - table["cleaned"])[SHIFT:], 15, atol=1)
    assert set(table["action"][SHIFT:]) == {"effect removed"}
    assert set(table["action"][SPIKE + 1 : SHIFT]) == {"kept"}


def test_under_a_logarithm_a_shift_is_a_factor(series):
    table = cleaned(series, on(series, SHIFT, treatment="effect"), preparation={"transform": "log"})
    assert np.ptp((table["original"] / table["cleaned"])[SHIFT:]) < 1e-9


def test_a_marked_range_follows_the_season_and_not_its_own_values(data):
    spoilt = to_series(data + np.pad(3 * np.hanning(40), (160, 200)))
    table = cleaned(spoilt, replace(marked(spoilt, 160, 200), verdict="accepted"))
    np.testing.assert_allclose(table["cleaned"][160:200], SEASON[160:200], atol=1.6)


def test_decisions_outlive_sliders_and_a_longer_series(data, series):
    decisions = on(series, SPIKE, verdict="rejected"), replace(marked(series, 60, 61), verdict="accepted", value=7)
    longer = to_series(pd.concat([data[:20].shift(-20, freq="D"), data]))
    for sensitivity in (0, 10):
        table = cleaned(longer, *decisions, methods={"auto": {"sensitivity": sensitivity}})
        assert table["cleaned"][[SPIKE + 20, 80]].tolist() == [data.iloc[SPIKE], 7]


def test_decisions_on_a_counter_follow_its_numbers(data):
    counted = data.set_axis(pd.Index(range(1, 401), name="step"))
    decision = replace(marked(to_series(counted), 60, 61), verdict="accepted", value=7)
    assert cleaned(to_series(counted[10:]), decision).query("cleaned == 7")["time"].tolist() == [61]


def test_decisions_on_another_series_are_left_out_and_said_so(data, series):
    cleaning = apply_recipe(to_series(data.rename("other")), Recipe(_decisions=(on(series, SPIKE, value=0),)))
    assert cleaning.cleaned[SPIKE] > 40
    assert "Not applied: 1 decision" in cleaning.notes[0]


def test_changing_much_is_warned_of_and_changing_all_is_refused(series):
    assert "That is a lot" in apply_recipe(series, Recipe(_decisions=(on(series, SHIFT, treatment="effect"),))).notes[0]
    with pytest.raises(UnsuitableSeriesError, match="none is left"):
        cleaned(series, replace(marked(series, 0, 400), verdict="accepted"))


def test_of_overlapping_decisions_the_later_counts(data):
    raised = to_series(data + np.pad(3 * np.hanning(40), (160, 200)))
    effect = replace(marked(raised, 160, 200), verdict="accepted", treatment="effect")
    point = marked(raised, 180, 181)
    table = cleaned(raised, effect, replace(point, verdict="rejected"))
    assert table["action"][179:182].tolist() == ["effect removed", "kept", "effect removed"]
    table = cleaned(raised, replace(point, verdict="accepted", treatment="blank"), effect)
    assert table["action"][180] == "effect removed"


@pytest.mark.parametrize("naive", [False, True])
def test_each_of_the_two_hours_of_a_clock_change_can_be_decided_on(naive, random):
    times = pd.date_range("2024-10-25", periods=100, freq="h", tz="Europe/Berlin")
    local = to_series(pd.Series(random.normal(size=100), times.tz_localize(None) if naive else times))
    for at in (50, 51):
        table = cleaned(local, replace(marked(local, at, at + 1), verdict="accepted", value=77))
        assert table.query("cleaned == 77").index.tolist() == [at]
    assert local.timeline.between("2024-10-27 02:00", "2024-10-27 02:00") == slice(50, 52)


def test_gaps_can_stay(series):
    assert cleaned(series, cleaning={"fill_gaps": False})["action"][40] == "left empty"


def test_the_review_lists_an_event_once_with_all_who_found_it():
    series = load_sample("nile")
    (item,) = review_list(series, [run(name, series) for name in ("scan", "changepoints", "segmentation")], [])
    assert (item.finding.kind, item.methods) == (Kind.LS, ["scan", "changepoints", "segmentation"])


@pytest.mark.parametrize("transform", ["none", "log", "box-cox", "difference"])
@pytest.mark.parametrize("method", ["auto", "tswm", "chen-liu", "esd"])
def test_no_mix_of_decisions_loses_or_moves_a_value_unasked(series, method, transform):
    random, parts = np.random.default_rng(len(method + transform)), {"preparation": {"transform": transform}}
    shown = run("auto", series, transform=transform).series
    for _ in range(12):
        usual, decisions = str(random.choice(list(TREATMENTS))), []
        for _ in range(4):
            kind = Kind(random.choice(list(Kind)))
            start = int(random.choice([1, 38, SPIKE - 2, SPIKE, SHIFT, 390]))
            size, length = random.normal(0, 60), 1 if kind.lasts else int(random.integers(1, 6))
            finding = Finding(kind=kind, index=start, length=length, size=size, score=1)
            changes = {
                "verdict": random.choice(["accepted"] * 4 + ["rejected", "open"]),
                "treatment": random.choice([None, "effect", "effect", *TREATMENTS]),
                "value": random.choice([None] * 5 + [-3.0]),
            }
            decisions.append((replace(Decision.about(shown, finding, method), **changes), finding))
        recipe = Recipe(
            _decisions=[each for each, _ in decisions], cleaning={"method": method, "treatment": usual}, **parts
        )
        cleaning = apply_recipe(series, recipe, cached)
        flagged = cleaning.detected.cleaned != shown.values
        may_move, may_go = flagged.copy(), (flagged & (usual == "blank")) | np.isnan(cleaning.detected.cleaned)
        for decision, finding in decisions:
            if decision.verdict == "accepted":
                fades = finding.kind.lasts or finding.kind in (Kind.TC, Kind.IO)
                span = slice(finding.index, None if fades else finding.index + finding.length)
                may_move[span] = True
                may_go[span] |= (decision.treatment or usual) == "blank"
        assert np.isfinite(cleaning.cleaned[~may_go]).all(), decisions
        np.testing.assert_array_equal(cleaning.cleaned[~may_move], shown.values[~may_move])


def test_an_effect_goes_in_the_shape_that_its_method_gave_it(make_series, random):
    noise, rise = random.normal(50, 0.3, 200), np.pad(20 * (1 - 0.8 ** np.arange(1, 81)), (120, 0))
    series, settings = make_series(noise + rise), {"interventions": "gradual@120", "order": "0,0,0"}
    decision = Decision.about(series, run("chen-liu", series, **settings).findings[0], "chen-liu")
    accepted = replace(decision, verdict="accepted", treatment="effect")
    table = cleaned(series, accepted, methods={"chen-liu": settings}, cleaning={"method": "chen-liu"})
    np.testing.assert_allclose(table["cleaned"], noise, atol=0.5)
