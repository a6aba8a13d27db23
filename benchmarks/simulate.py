"""Series to measure on."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from analysis import Series
from analysis.core.frequency import NAMED
from analysis.core.timeline import Timeline


def hourly_file(n: int, folder: str | Path, steps: Sequence[float] = ()) -> Path:
    """`steps` are the sizes of evenly spaced level shifts."""
    path = Path(folder, f"hourly{n}.csv")
    levels = np.cumsum([0, *steps])[np.arange(n) * (len(steps) + 1) // n]
    (hourly(n).to_pandas() + levels).round(4).rename_axis("time").to_csv(path)
    return path


def hourly(n: int, seed: int = 0) -> Series:
    """Daily and weekly seasons, a trend, autocorrelated noise and one spike in 500 points."""
    random, time = np.random.default_rng(seed), np.arange(n)
    values = 100 + 5 * time / n + 8 * np.sin(2 * np.pi * time / 24) + 4 * np.sin(2 * np.pi * time / 168)
    values += lfilter([1], [1, -0.5], random.normal(size=n))
    values[random.choice(n, n // 500 + 1, replace=False)] += 10
    timeline = Timeline(pd.date_range("2000", periods=n, freq="h", unit="us"), NAMED["hourly"])
    return Series(values, timeline, periods=(24, 168))
