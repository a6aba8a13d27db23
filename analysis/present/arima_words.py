"""An ARIMA model's results in words and as tables."""

import pandas as pd

from ..core.errors import SettingError
from ..core.findings import Result
from ..core.series import Series
from ..core.timeline import Timeline
from ..core.wording import counted, number
from ..methods.arima_outliers.checks import ResidualCheck
from ..methods.arima_outliers.holdout import Forecast
from ..models.arima.interventions import Intervention
from ..models.arima.settings import TYPES
from ..models.arima.setup import Modelled


def model_words(result: Result[Modelled]) -> str:
    return f"{result.details.fit.order} with {counted(len(result.findings), 'effect')}"


def forecast_words(series: Series, ahead: Forecast) -> str:
    when = series.timeline.extended(len(ahead.middle)).when(-1)
    low, high = (number(edge[-1]) for edge in ahead.intervals[95])
    return f"{number(ahead.middle[-1])} {when}, probably between {low} and {high}."


def residual_table(check: ResidualCheck) -> pd.DataFrame:
    rows = [
        (each.test, each.checks, each.statistic, each.p_value, "passed" if each.passed else "failed")
        for each in check.outcomes
    ]
    return pd.DataFrame(rows, columns=["Test", "Checks", "Statistic", "p", "At 5%"])


def intervention_words(text: str, timeline: Timeline) -> str:
    """A known intervention, a pinned outlier, or a bare time at which no outlier may be placed."""
    shape, time, delay = Intervention.parse(text)
    try:
        when = timeline.when(timeline.locate(time))
    except SettingError:
        when = f"at {time}"  # Outside the range now; the model says so, and the analyst can take it back.
    what = f"Pinned: {TYPES[shape]}" if shape in TYPES else shape.capitalize() or "No outlier"
    return f"{what} {when}" if delay == "0" else f"{what} {when}, delay {delay}"
