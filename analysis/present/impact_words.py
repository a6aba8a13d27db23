"""The outcome of an impact study in words and as a table."""

import numpy as np
import pandas as pd

from ..core.wording import listed, number, quoted
from ..methods.impact.method import Impact


def verdict(impact: Impact) -> str:
    average, when = impact.effect.average, impact.study.series.timeline.when(impact.study.start)
    if not impact.effect.significant:
        return f"No clear effect of the intervention {when}."
    share = f" ({impact.effect.relative.value:+.1%})" if impact.effect.relative else ""
    way = "higher" if average.value > 0 else "lower"
    return f"After the intervention {when}, it was {number(abs(average.value), 3)} {way} on average{share}."


def paragraph(impact: Impact, confidence: float) -> str:
    """For a reader with no statistics, assumptions included."""
    study, effect, label = impact.study, impact.effect, impact.study.series.timeline.label
    average, total = effect.average, effect.cumulative
    judged = (
        "That is more than chance explains"
        if effect.significant
        else "That range includes zero, so chance alone could explain the difference"
    )
    controls = (
        f", and that the intervention did not touch {listed([quoted(name) for name in study.controls])}"
        if study.controls
        else ""
    )
    return (
        f"From {label(study.start)} to {label(study.stop - 1)}, {quoted(study.series.name)} averaged "
        f"{number(effect.actual)}. Without the intervention it would have been about {number(effect.predicted.value)}. "
        f"The difference is {number(average.value, 3)} on average, and with {confidence:.0%} confidence between "
        f"{number(average.low, 3)} and {number(average.high, 3)}; in total it is {number(total.value, 3)}. "
        f"{judged} (p = {effect.p_value:.2g}). This assumes that the earlier pattern would have carried on and that "
        f"nothing else changed at the same time{controls}."
    )


def effect_table(impact: Impact) -> pd.DataFrame:
    effect = impact.effect
    estimates = {
        "Predicted average": effect.predicted,
        "Average effect": effect.average,
        "Cumulative effect": effect.cumulative,
    }
    estimates |= {"Relative effect, %": effect.relative.times(100)} if effect.relative else {}
    rows = [
        ("Actual average", effect.actual, np.nan, np.nan),
        *((name, e.value, e.low, e.high) for name, e in estimates.items()),
    ]
    return pd.DataFrame(rows, columns=["", "Estimate", "Low", "High"])


def checks_table(impact: Impact) -> pd.DataFrame:
    rows = {}
    if record := impact.record:
        errors = f"{number(record.error, 3)} (naive: {number(record.naive_error, 3)})"
        rows["Placebo dates with a false alarm"] = f"{record.false_alarms} of {record.dates}"
        rows["Mean error on held-out earlier data"] = errors
        rows["Held-out points inside the interval"] = f"{record.coverage:.0%}"
    else:
        rows["Placebo dates"] = "too little earlier data"
    if impact.r_hat:
        draws = f"{impact.effective_draws:.0f} effective draws"
        rows["Convergence (R-hat, below 1.1 is good)"] = f"{impact.r_hat:.2f}; {draws}"
    return pd.DataFrame(rows.items(), columns=["Check", "Result"])
