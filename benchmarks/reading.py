"""A million rows, beside `pandas.read_csv` and `to_datetime` told the format."""

import io
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from analysis import read

from .measure import report, seconds


def with_pandas(content: bytes, form: str, **dialect: Any) -> None:
    pd.to_datetime(pd.read_csv(io.BytesIO(content), **dialect)["time"], format=form)


def main() -> None:
    times = pd.date_range("2020", periods=1_000_000, freq="min")
    values = np.random.default_rng(0).normal(100, 5, len(times)).round(3)
    dialects: dict[str, tuple[str, dict[str, str]]] = {
        "ISO times": ("%Y-%m-%d %H:%M:%S", {}),
        "day-first times, decimal commas": ("%d.%m.%Y %H:%M", {"sep": ";", "decimal": ","}),
    }
    for name, (form, dialect) in dialects.items():
        content = pd.DataFrame({"time": times.strftime(form), "value": values}).to_csv(index=False, **dialect).encode()
        peer = seconds(partial(with_pandas, content, form, **dialect))
        ours = seconds(partial(read, content))
        report(f"{name}: pandas", peer)
        report(f"{name}: Oddscope, with detection of periods", ours)
        report(f"{name}: ratio", ours / peer, "x", at_most=3)
