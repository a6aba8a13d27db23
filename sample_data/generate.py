"""Writes the simulated samples. Run it as `python -m sample_data.generate`; `catalogue.toml` lists their anomalies."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd


def shop_sales() -> pd.DataFrame:
    random = np.random.default_rng(1)
    dates = pd.date_range("2023-01-01", "2024-12-31", name="date")
    weekly = np.array([-18, -22, -14, -4, 22, 48, -12])[dates.day_of_week]
    sales = pd.Series(200 + 0.04 * np.arange(len(dates)) + weekly + random.normal(0, 7, len(dates)), dates)
    for date, size in {"2023-03-14": 75, "2023-08-05": -90, "2023-11-24": 130, "2024-06-18": -60}.items():
        sales[date] += size
    sales["2024-02-10":"2024-02-13"] = np.nan
    return sales.round().astype("Int64").to_frame("sales")


def server_load() -> pd.DataFrame:
    random = np.random.default_rng(2)
    times = pd.date_range("2024-03-04", periods=6 * 168, freq="h", name="time")
    daily = 18 * np.sin(2 * np.pi * (times.hour - 9) / 24) * np.where(times.day_of_week < 5, 1, 0.55)
    noise = np.convolve(random.normal(0, 1.4, len(times)), 0.5 ** np.arange(20))[: len(times)]
    load = pd.Series(42 + daily + noise, times)
    load["2024-04-02 10:00":] += 14
    spikes = {"03-08 03": 19, "03-13 15": 16, "03-13 16": 18, "03-21 12": -21, "03-27 22": 12, "04-09 06": 24}
    marked = pd.to_datetime([f"2024-{time}:00" for time in spikes])
    load[marked] += list(spikes.values())
    return pd.DataFrame({"load": load.round(2), "anomaly": times.isin(marked).astype(int)})


def wave(change: str) -> np.ndarray:
    """Kononykhin's scenarios, without noise: a sine of period 10 that changes from index 300 on."""
    time = np.arange(700)
    before = np.sin(2 * np.pi * time / 10)
    after = {
        "frequency": np.sin(2 * np.pi * time / 5),
        "amplitude": 2 * before,
        "phase": np.cos(2 * np.pi * time / 10),
        "outlier": before + 10 * (time == 301),
    }
    return np.where(time < 300, before, after[change])


def noisy_wave(change: str) -> pd.DataFrame:
    noise = np.random.default_rng(3).normal(0, 0.1, 700)
    return pd.DataFrame({"value": (wave(change) + noise).round(4)}).rename_axis("step")


def campaign() -> pd.DataFrame:
    random = np.random.default_rng(4)
    dates = pd.date_range("2024-01-01", periods=210, name="date")
    market = 300 + random.normal(0, 4, 210).cumsum() + np.array([0, -8, -4, 3, 18, 35, -20])[dates.day_of_week]
    regions = {"visits": 1.2 * market + 30 * (dates >= "2024-06-10"), "north": market, "south": 0.7 * market + 60}
    noise = {"visits": 6, "north": 2, "south": 2}
    frame = pd.DataFrame({name: random.normal(values, noise[name]) for name, values in regions.items()}, dates)
    return frame.assign(rainfall=random.gamma(1, 4, 210)).round().astype(int)


WAVES = ("frequency", "amplitude", "phase", "outlier")
SIMULATED: dict[str, Callable[[], pd.DataFrame]] = {
    "shop_sales": shop_sales,
    "server_load": server_load,
    "campaign": campaign,
}
SIMULATED |= {f"wave_{change}": partial(noisy_wave, change) for change in WAVES}

if __name__ == "__main__":
    for name, make in SIMULATED.items():
        make().to_csv(Path(__file__).with_name(f"{name}.csv"), lineterminator="\n")
