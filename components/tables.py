"""Tables on a page."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from analysis import Result
from analysis.present.words import findings_in_words

MOST_ROWS = 2000
WRAPPING_ROW = 62
"""Streamlit wraps text only in rows of more than 4 rem."""
_ONE_LINE = 70
_MEANINGS = {
    "Index": "The point's number, from 0.",
    "Points": "How many points are concerned.",
    "Size": "How far the series departs, in its own units.",
    "Score": "The strength of the evidence. It ranks the findings of one method.",
    "Distance": "From the most similar other stretch. Larger is odder.",
    "t": "The size in standard errors. Beyond 3 is rare by chance.",
    "p": "How often chance alone would give this. Below 0.05 counts as evidence.",
    "Standard error": "The typical error of the estimate.",
    "Point-wise precision": "The share of the flags that are right.",
    "Point-wise recall": "The share of the true outliers that are flagged.",
    "Point-wise F1": "Precision and recall in one number; 1 is perfect.",
    "Distance calls": "How many pairs of stretches were compared.",
    "RMSE": "The root of the mean squared error, in the series' units.",
    "MAPE": "The mean error in percent.",
    "MASE": "The mean error against that of repeating the past. Below 1 is better than that.",
    "Oddness": "The size of its largest event, against its usual moves.",
}


def table(frame: pd.DataFrame, **arguments: Any) -> Any:
    """Numbers get as many decimals as their column needs to show four digits, and terms of art an explanation."""
    columns: dict[str, Any] = {}
    for name in frame.select_dtypes("float"):
        sizes = frame[name].abs()
        sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
        decimals = int(np.clip(3 - np.floor(np.log10(sizes.median())), 0, 99)) if len(sizes) else 0
        whole = bool((sizes % 1 == 0).all())
        columns[name] = st.column_config.NumberColumn(
            format="%.3e" if decimals > 7 else f"%,.{0 if whole else decimals}f"
        )
    if "In words" in frame:
        columns["In words"] = st.column_config.TextColumn(width="large")
        arguments.setdefault("row_height", WRAPPING_ROW if frame["In words"].str.len().max() > _ONE_LINE else None)
    columns |= arguments.pop("column_config", {})
    for name in _MEANINGS.keys() & set(frame):
        columns[name] = {**columns.get(name, {}), "help": _MEANINGS[name]}
    return st.dataframe(frame, hide_index=True, column_config=columns, placeholder="", **arguments)


def findings_list(result: Result, score: str = "Score") -> None:
    if result.findings:
        table(
            findings_in_words(result, score, MOST_ROWS),
            column_config={"Index": st.column_config.NumberColumn(width=65)},
        )
    if len(result.findings) > MOST_ROWS:
        st.caption(f"The strongest {MOST_ROWS:,} of {len(result.findings):,} are listed.")
