import numpy as np
import pytest
from statsmodels.stats.diagnostic import acorr_ljungbox

from analysis import run
from analysis.core.hooks import no_memo, no_progress
from analysis.core.timeline import Timeline
from analysis.methods.arima_outliers.checks import check_residuals
from analysis.methods.arima_outliers.chen_liu import detected
from analysis.methods.arima_outliers.holdout import can_compare, compare, horizons
from analysis.models.arima.interventions import Intervention
from analysis.present.arima_words import intervention_words


def test_residuals_are_tested_with_the_freedom_that_the_model_leaves(make_series, random):
    modelled = run("chen-liu", make_series(random.normal(size=200)), order=(1, 0, 1)).details
    check = check_residuals(modelled)
    assert (check.lags, check.freedom) == (10, 8)
    ours = next(each for each in check.outcomes if each.test == "Ljung-Box")
    assert ours.p_value == pytest.approx(acorr_ljungbox(check.residuals, [10], model_df=2)["lb_pvalue"].item())


def test_known_interventions_are_not_among_those_detected(make_series, random):
    values = random.normal(size=100)
    values[[30, 60]] += 10
    result = run("chen-liu", make_series(values), interventions="pulse@29@1", cval=4)
    assert sorted(each.index for each in result.findings) == [30, 60]
    assert [each.index for each in detected(result)] == [60]


@pytest.mark.parametrize(
    ("text", "words"),
    [("step@5", "Step at 5"), ("decay@5@2", "Decay at 5, delay 2"), ("AO@5", "Pinned: Spike (AO) at 5")],
)
def test_an_intervention_reads_back_as_it_was_written(text, words):
    assert str(Intervention.parse(text)) == text
    assert intervention_words(text, Timeline.counter(10)) == words


def test_gaps_among_the_hidden_points_do_not_forbid_a_comparison(make_series, random):
    series = make_series(np.append(random.normal(size=17), [np.nan] * 3 + [0.5]))
    assert horizons(series) == (5, 15)
    assert can_compare(series, 5)
    assert "Naive" in compare(series, {}, {}, 5, no_memo, no_progress).forecasts
    assert not can_compare(series, 6)
