import numpy as np
import pandas as pd
import pytest
from pandas.tseries import offsets

from analysis.regressors.rules import monthly_rules, yearly_rules

FIRST, LAST = np.datetime64("2019-01-01"), np.datetime64("2025-12-31")
RULES = {rule.name: rule for rule in [*monthly_rules(FIRST, LAST), *yearly_rules(FIRST, LAST)]}


@pytest.mark.parametrize(
    ("name", "offset"),
    [
        ("Last day of the month", offsets.MonthEnd()),
        ("Last working day of the month", offsets.BusinessMonthEnd()),
        ("First working day of the month", offsets.BusinessMonthBegin()),
        ("Last day of the quarter", offsets.QuarterEnd()),
        ("Third Friday of the month", offsets.WeekOfMonth(week=2, weekday=4)),
        ("Last Monday of the month", offsets.LastWeekOfMonth(weekday=0)),
    ],
)
def test_rules_give_the_days_that_pandas_does(name, offset):
    assert list(RULES[name].dates) == list(pd.date_range(FIRST, LAST, freq=offset).date)


def test_black_friday_follows_thanksgiving_also_in_a_november_that_starts_on_a_friday():
    assert {"2019-11-29", "2023-11-24", "2024-11-29"} <= set(RULES["Black Friday"].dates.astype(str))
