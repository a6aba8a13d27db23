"""The sentences and tables that the pages and the report share."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..core.findings import Finding, Result, headline
from ..core.series import Series
from ..core.timeline import Timeline
from ..core.wording import counted, quoted
from ..methods.registry import method_named
from ..prepare.gaps import FillTrial
from ..prepare.settings import FILLS
from ..workflow.batch import Outcome
from ..workflow.cleaning.treating import Cleaning
from ..workflow.evaluation import overlap_with_labels
from ..workflow.many import Glance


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
    peaks = np.array([finding.peak for finding in findings])
    cleaned = result.cleaned if method_named(result.method).flags_points else None
    columns: dict[str, Any] = {
        "Time": series.timeline.labels(points),
        "Index": points,
        "What": [finding.words.capitalize() for finding in findings],
        "Points": [finding.length for finding in findings],
        "Value": series.values[peaks],
        "Replaced by": None if cleaned is None else np.where(cleaned == series.values, np.nan, cleaned)[peaks],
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


def finding_heading(finding: Finding, timeline: Timeline) -> str:
    heading = f"{finding.words.capitalize()}, {timeline.label(finding.index)}"
    return heading if finding.length == 1 else f"{heading} to {timeline.label(finding.index + finding.length - 1)}"


def fill_words(series: Series, trial: FillTrial) -> str:
    gaps = len(series) - series.observed
    missing = f"{counted(gaps, 'value')} missing." if gaps else "No gaps."
    return f"{missing} Recommended: {FILLS[trial.best]}."


def label_overlap_words(result: Result) -> list[str]:
    """One sentence, or none without labels or findings."""
    labels = result.series.labels
    if labels is None or not labels.any() or not result.findings:
        return []
    touching, covered = overlap_with_labels(result.findings, labels)
    return [
        f"{touching} of {len(result.findings)} findings overlap a label; "
        f"they cover {covered:.0%} of the labelled points."
    ]


def race_words(results: Mapping[str, tuple[Result, float]]) -> str:
    """From each algorithm's result and seconds."""
    answers = {tuple(finding.index for finding in result.findings) for result, _ in results.values()}
    fastest = min(results, key=lambda title: results[title][1])
    return f"{'They agree' if len(answers) == 1 else 'They differ'}; the fastest is {fastest}."


def table_words(outcomes: Sequence[Outcome[Glance]]) -> str:
    """`outcomes` has the oddest series first."""
    if len(outcomes) == 1:
        return "Apart from labels and controls, this table holds only one series."
    odd = [each for each in outcomes if each.result and each.result.findings]
    if not odd:
        return f"Something is odd in none of {len(outcomes):,} series."
    return f"Something is odd in {len(odd):,} of {len(outcomes):,} series; the oddest is {quoted(odd[0].place.name)}."
