"""A result as tables."""

import numpy as np
import pandas as pd

from ..errors import UnsuitableSeriesError
from ..findings import Result


def cleaned_table(result: Result) -> pd.DataFrame:
    """One row for each point: `time`, `original`, `cleaned` and the `action` that was taken."""
    series, cleaned = result.series, result.cleaned
    if cleaned is None:
        raise UnsuitableSeriesError(
            f"{result.method} reports findings but replaces nothing. Clean with another method."
        )
    action = np.select(
        [np.isnan(cleaned), series.gaps, cleaned != series.values],
        ["left empty", "gap filled", "outlier replaced"],
        "kept",
    )
    return pd.DataFrame(
        {"time": series.timeline.stamps(), "original": series.values, "cleaned": cleaned, "action": action}
    )


def findings_table(result: Result) -> pd.DataFrame:
    """One row for each finding, strongest first."""
    findings = result.findings
    points = np.array([finding.index for finding in findings], dtype=np.int64)
    return pd.DataFrame(
        {
            "kind": [finding.kind.value for finding in findings],
            "index": points,
            "length": [finding.length for finding in findings],
            "time": result.series.timeline.stamps(points),
            "size": [finding.size for finding in findings],
            "score": [finding.score for finding in findings],
            "note": [finding.note for finding in findings],
        }
    )


def csv_bytes(table: pd.DataFrame) -> bytes:
    """The same bytes on every system, with numbers in their shortest exact form."""
    return str(table.to_csv(index=False, lineterminator="\n")).encode()
