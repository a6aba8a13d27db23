"""Tables on a page."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from analysis import Result
from analysis.export.words import findings_in_words

MOST_ROWS = 2000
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
    if result.findings:
        table(findings_in_words(result, score, MOST_ROWS), column_config=_NARROW)
    if len(result.findings) > MOST_ROWS:
        st.caption(f"The strongest {MOST_ROWS:,} of {len(result.findings):,} are listed.")
