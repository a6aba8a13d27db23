from dataclasses import replace

import numpy as np
import pytest
from statsmodels.tsa.statespace.structural import UnobservedComponents

from analysis import OddscopeError, load_sample, run
from analysis.methods.impact.effects import measure
from analysis.methods.impact.settings import MODELS
from analysis.models.structural.states import Spreads, States
from benchmarks.impact import STUDIES, study

START = {"start": "2024-06-10", "draws": 300}


@pytest.fixture(scope="module")
def campaign():
    return load_sample("campaign")


def test_integrated_states_are_those_of_the_kalman_smoother(random):
    values = random.normal(size=60).cumsum()
    values[[7, 30, 31]] = np.nan
    states = States(np.nan_to_num(values)[:, None], ~np.isnan(values), np.empty((60, 0)), slope=True, error=True)
    integrated = states.integrate(Spreads(noise=0.5, level=0.3, slope=0.1, error=0.7, memory=0.6))
    oracle = UnobservedComponents(values, "lltrend", autoregressive=1)
    oracle.ssm.initialize_known(np.zeros(3), np.diag([100, 1, 0.49 / 0.64]))
    smoothed = oracle.smooth([0.25, 0.09, 0.01, 0.49, 0.6])
    assert -0.5 * (57 * np.log(2 * np.pi) + integrated.log_determinant + integrated.gram[0, 0]) == pytest.approx(
        smoothed.llf_obs.sum()
    )
    levels = np.array([integrated.draw(np.empty(0), random)[::3] for _ in range(4000)])
    np.testing.assert_allclose(levels.mean(axis=0), smoothed.smoothed_state[0], atol=0.06)
    np.testing.assert_allclose(levels.var(axis=0), smoothed.smoothed_state_cov[0, 0], rtol=0.12)


@pytest.mark.parametrize("name", STUDIES)
def test_rs_model_lands_inside_rs_interval(shared, name):
    _, low, high = STUDIES[name][2]
    assert low < study(shared / "cases/impact", name, "causalimpact")["average_effect"] < high


@pytest.mark.parametrize(
    "settings", [{}, {"trend": "linear"}, {"season": "fourier"}, {"drifting": True}, {"transform": "log"}]
)
def test_a_known_effect_is_recovered(campaign, settings):
    summary = run("impact", campaign, **START, **settings).summary
    assert summary["average_low"] < 30 < summary["average_high"]
    assert summary["average_effect"] == pytest.approx(30, abs=8)
    assert summary["inclusion"]["north"] > 0.9 > summary["inclusion"]["rainfall"]


def test_the_default_date_is_a_break_that_the_controls_do_not_share(campaign):
    assert run("impact", campaign, draws=100).settings["start"] == "2024-06-10T00:00:00"


@pytest.mark.parametrize("model", MODELS)
def test_every_model_repeats_exactly_and_has_its_checks(campaign, model):
    first, second = (run("impact", campaign, model=model, **START).summary for _ in range(2))
    assert first == second
    assert first["average_low"] < first["average_effect"] < first["average_high"]
    assert first["placebo_dates"] == 4


def test_verdict_p_value_and_interval_cannot_contradict_each_other(random):
    for _ in range(300):
        confidence = random.choice([0.8, 0.9, 0.95])
        paths = random.normal(random.normal(0, 1.2), 1, (random.integers(100, 300), 3))
        effect = measure(np.zeros(3), paths, confidence)
        assert (
            effect.significant
            == (effect.p_value <= 1 - confidence + 1e-12)
            == (not effect.average.low <= 0 <= effect.average.high)
        )


def test_the_relative_effect_keeps_its_sign_or_is_left_out(random):
    assert measure(np.full(3, -90.0), random.normal(-100, 1, (500, 3)), 0.95).relative.value == pytest.approx(
        0.1, abs=0.01
    )
    assert measure(np.full(3, 5.0), random.normal(0.1, 1, (500, 3)), 0.95).relative is None


def test_awkward_controls_and_gaps(campaign):
    north, late = campaign.controls["north"], np.arange(210) >= 161
    controls = {
        "north": np.where(np.arange(210) % 17, north, np.nan),
        "twin": 2 * north,
        "flat": np.ones(210),
        "jumpy": np.sin(np.arange(210)) + 9 * late,
    }
    result = run(
        "impact",
        replace(campaign, values=np.where(np.arange(210) % 11, campaign.values - 1000, np.nan), controls=controls),
        **START,
    )
    assert result.summary["average_low"] < 30 < result.summary["average_high"]
    for remark in ("“flat” is left out", "“north” were bridged", "“jumpy” itself jumps"):
        assert remark in " ".join(result.notes)


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"start": "2030-01-01"}, "outside the series"),
        ({"start": "3"}, "Only 3 values"),
        ({"start": "100", "end": "50"}, "must end before"),
    ],
)
def test_impossible_dates_get_a_reason(campaign, settings, reason):
    with pytest.raises(OddscopeError, match=reason):
        run("impact", campaign, **settings)


def test_a_short_past_is_warned_of_and_the_window_can_be_set(campaign):
    result = run("impact", campaign, start="25", train_end="20", end="40", draws=200)
    assert "are few" in " ".join(result.notes)
    assert result.details.effect.points == 16
