"""Tables on a page."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from analysis import Result

_MOST_ROWS = 2000
_NARROW = {"In words": st.column_config.TextColumn(width="large"), "Index": st.column_config.NumberColumn(width=55)}


def table(frame: pd.DataFrame, **arguments: Any) -> Any:
    """Numbers get as many decimals as their column needs to show five digits."""
    formats = {}
    for name in frame.select_dtypes("float"):
        sizes = frame[name].abs()
        sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
        decimals = int(np.clip(3 - np.floor(np.log10(sizes.median())), 0, 99)) if len(sizes) else 0
        whole = bool((sizes % 1 == 0).all())
        formats[name] = st.column_config.NumberColumn(
            format="%.3e" if decimals > 7 else f"%,.{0 if whole else decimals}f"
        )
    return st.dataframe(
        frame, hide_index=True, column_config=formats | arguments.pop("column_config", {}), placeholder="", **arguments
    )


def findings_list(result: Result, score: str = "Score") -> None:
    findings, series = result.findings[:_MOST_ROWS], result.series
    if not findings:
        return
    points = np.array([finding.index for finding in findings])
    columns: dict[str, Any] = {
        "Time": series.timeline.labels(points),
        "Index": points,
        "What": [finding.kind.words.capitalize() for finding in findings],
        "Points": [finding.length for finding in findings],
        "Value": series.values[points],
        "Replaced by": None
        if result.cleaned is None
        else np.where(result.cleaned == series.values, np.nan, result.cleaned)[points],
        "Size": [finding.size for finding in findings],
        score: [finding.score for finding in findings],
        "In words": [finding.note for finding in findings],
    }
    unused = {
        "Points": max(columns["Points"]) == 1,
        "Replaced by": result.cleaned is None,
        "In words": not any(columns["In words"]),
    }
    table(
        pd.DataFrame({name: column for name, column in columns.items() if not unused.get(name)}), column_config=_NARROW
    )
    if len(result.findings) > len(findings):
        st.caption(f"The strongest {len(findings):,} of {len(result.findings):,} are listed.")
