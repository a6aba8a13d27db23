"""Each point as a row of features, for the detectors that cluster or isolate rows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.arrays import Floats, bridge_gaps
from ...core.errors import UnsuitableSeriesError
from ...core.series import Series
from ...core.spread import centre_and_scale, rounding_noise
from ...signal.interpolation import decompose_despite_gaps


@dataclass(frozen=True, eq=False)
class Features:
    table: dict[str, Floats]
    """Standardised columns by name."""
    regular: Floats
    """Trend plus season, or nothing when they were not removed."""

    def matrix(self, *names: str) -> Floats:
        return np.column_stack([self.table[name] for name in names or self.table])

    def expected(self, series: Series, flagged: np.ndarray) -> Floats:
        return self.regular + bridge_gaps(
            np.where(flagged & ~flagged[~series.gaps].all(), np.nan, series.values - self.regular)
        )


def point_features(series: Series, *, decompose: bool = True) -> Features:
    """The features of tsrobprep (Narajewski, Kley-Holsteg and Ziel)."""
    filled, parts = decompose_despite_gaps(series)
    regular = parts.trend + parts.season if decompose else np.zeros(len(series))
    rest = filled - regular
    if np.ptp(rest) <= 100 * rounding_noise(filled):
        raise UnsuitableSeriesError("The series follows its trend and season exactly, so nothing in it is odd.")
    back, ahead = _steps(rest, 1)
    usual = (
        pd.Series(np.abs(back))
        .rolling(max(25, round(min(series.periods, default=0))), center=True, min_periods=1)
        .median()
    )
    table = {"value": rest, "gradient": back + ahead, "absolute gradient": _peakedness(back, ahead)}
    table["relative gradient"] = (back + np.sign(back) * np.abs(ahead)) / (usual.to_numpy() + 0.1 * np.abs(back).mean())
    for period, season in parts.seasons.items():
        table[f"season {period:g}"] = season
        table[f"seasonal gradient {period:g}"] = _peakedness(*_steps(rest, round(period)))
    scaling = {name: centre_and_scale(column) for name, column in table.items()}
    return Features({name: (table[name] - centre) / scale for name, (centre, scale) in scaling.items()}, regular)


def without_echoes(flagged: np.ndarray, features: Features) -> np.ndarray:
    """A spike steepens its neighbours' gradients too. They stay unflagged unless they depart half as far."""
    departure = np.abs(features.table["value"])
    beside = np.pad(np.where(flagged, departure, 0), 1)
    return np.asarray(flagged & (2 * departure >= np.maximum(beside[:-2], beside[2:])))


def _steps(values: Floats, lag: int) -> tuple[Floats, Floats]:
    """How far each point lies above the one `lag` before, and the one `lag` after."""
    changes = values[lag:] - values[:-lag]
    return np.pad(changes, (lag, 0)), np.pad(-changes, (0, lag))


def _peakedness(back: Floats, ahead: Floats) -> Floats:
    """Twice the smaller step where a point lies above or below both neighbours, and 0 otherwise."""
    return np.asarray(np.abs(back) + np.abs(ahead) - np.abs(back - ahead))
