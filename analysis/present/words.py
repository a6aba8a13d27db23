"""The sentences and tables that the pages and the report share."""

from typing import Any

import numpy as np
import pandas as pd

from ..core.findings import Result, headline
from ..core.series import Series
from ..core.wording import counted, quoted
from ..workflow.cleaning.treating import Cleaning


def series_words(series: Series) -> str:
    gaps, timeline = len(series) - series.observed, series.timeline
    spacing = "" if series.frequency == "counter" else f", {series.frequency},"
    return (
        f"{counted(series.observed, 'value')} of {quoted(series.name)}{spacing} from {timeline.label(0)} "
        f"to {timeline.label(-1)}, with {f'{gaps:,} missing' if gaps else 'no gaps'}."
    )


def overview_words(result: Result) -> str:
    return (
        headline(result.series, result.findings) if result.findings else "The series looks clean: nothing stands out."
    )


def cleaning_words(cleaning: Cleaning) -> str:
    series = cleaning.series
    filled = int((series.gaps & ~np.isnan(cleaning.cleaned)).sum())
    gaps = f" and fills {counted(filled, 'missing one')}" * bool(filled)
    return f"Cleaning changes {int(cleaning.changed.sum()):,} of {counted(series.observed, 'value')}{gaps}."


def findings_in_words(result: Result, score: str = "Score", most: int | None = None) -> pd.DataFrame:
    """Without the columns that would say nothing."""
    findings, series = result.findings[:most], result.series
    points = np.array([finding.index for finding in findings])
    cleaned = None if result.method == "scan" else result.cleaned
    columns: dict[str, Any] = {
        "Time": series.timeline.labels(points),
        "Index": points,
        "What": [finding.kind.words.capitalize() for finding in findings],
        "Points": [finding.length for finding in findings],
        "Value": series.values[points],
        "Replaced by": None if cleaned is None else np.where(cleaned == series.values, np.nan, cleaned)[points],
        "Size": [finding.size for finding in findings],
        score: [finding.score for finding in findings],
        "In words": [finding.note for finding in findings],
    }
    unused = {
        "Points": max(columns["Points"]) == 1,
        "Replaced by": cleaned is None,
        "In words": not any(columns["In words"]),
    }
    return pd.DataFrame({name: column for name, column in columns.items() if not unused.get(name)})
