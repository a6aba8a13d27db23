"""Reasons to trust an estimate of impact, or not to."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, moving_mean
from ...core.spread import above_zero
from ...signal.decomposition.fourier import fourier_season
from .effects import interval, measure


@dataclass(frozen=True, eq=False)
class Placebo:
    """The same study at an earlier date, when nothing happened."""

    start: int
    actual: Floats
    paths: Floats
    last_seen: float


@dataclass(frozen=True)
class PlaceboRecord:
    dates: int
    false_alarms: int
    error: float
    """The mean absolute error on the held-out points."""
    naive_error: float
    """The same for repeating the last value."""
    coverage: float


def placebo_record(placebos: list[Placebo], confidence: float) -> PlaceboRecord | None:
    if not placebos:
        return None
    alarms, errors, naive_errors, inside = 0, [], [], []
    for each in placebos:
        known, (low, high) = ~np.isnan(each.actual), interval(each.paths, confidence)
        alarms += measure(each.actual, each.paths, confidence).significant
        errors.append(np.abs(each.actual - np.median(each.paths, axis=0))[known])
        naive_errors.append(np.abs(each.actual - each.last_seen)[known])
        inside.append(((low <= each.actual) & (each.actual <= high))[known])
    error, naive_error, coverage = (float(np.concatenate(part).mean()) for part in (errors, naive_errors, inside))
    return PlaceboRecord(len(placebos), alarms, error, naive_error, coverage)


def convergence(traces: Floats) -> tuple[float, float]:
    """The worst R-hat over quarters of the chain, and the smallest effective number of draws."""
    quarters = traces[: len(traces) // 4 * 4].reshape(4, -1, traces.shape[1])
    within = above_zero(quarters.var(axis=1, ddof=1).mean(axis=0))
    r_hat = np.sqrt(1 - 1 / quarters.shape[1] + quarters.mean(axis=1).var(axis=0, ddof=1) / within)
    sums = np.fft.irfft(np.abs(np.fft.rfft(traces - traces.mean(axis=0), 2 * len(traces), axis=0)) ** 2, axis=0)[
        : len(traces)
    ]
    correlations = sums / above_zero(sums[0])
    # Summed up to the first negative one, beyond which they are noise.
    times = np.maximum(2 * (correlations * np.cumprod(correlations > 0, axis=0)).sum(axis=0) - 1, 1)
    return float(r_hat.max()), float(len(traces) / times.max())


def jumps_at(control: Floats, start: int, periods: tuple[float, ...]) -> bool:
    """Whether a control moves at the date by far more than it ever did over such a stretch before."""
    width = min(5, start // 4, len(control) - start)
    adjusted = control - np.median(control) - fourier_season(control[:start], periods).at(len(control))
    means = moving_mean(adjusted, width)[width // 2 :]
    moves = means[width:] - means[:-width]
    earlier = moves[: start - 2 * width + 1]
    return bool(abs(moves[start - width] - earlier.mean()) > 4.5 * earlier.std() > 0)
