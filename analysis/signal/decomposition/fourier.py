"""A fixed season as Fourier terms: quick at any length, for any period, and it can be carried into the future."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, bridge_gaps, moving_mean
from ...core.spread import above_zero, centre_and_scale
from ..spectrum import clipped
from .stl import usable_periods


@dataclass(frozen=True, eq=False)
class FourierSeason:
    cycles: dict[float, Floats]
    """For each period, its cycle at evenly spaced phases."""

    def at(self, n: int) -> Floats:
        return sum((cycle[_phases(n, period, len(cycle))] for period, cycle in self.cycles.items()), np.zeros(n))


def fourier_season(values: Floats, periods: Sequence[float], *, rounds: int = 4) -> FourierSeason:
    """Robust to spikes and gaps. Each harmonic is kept as far as it stands out from the noise at its frequency."""
    if not periods:
        return FourierSeason({})
    centre, scale = centre_and_scale(values)
    standard, known = (values - centre) / scale, ~np.isnan(values)
    usable = usable_periods(periods, len(values))
    cycles = {period: np.zeros(int(period) if period == int(period) else 16 * int(period)) for period in usable}
    phases = {period: _phases(len(values), period, len(cycle)) for period, cycle in cycles.items()}
    # Each round fits what the last one left, so that clipping comes to bite on spikes alone.
    for _ in range(rounds):
        for period, cycle in cycles.items():
            rest = bridge_gaps(standard - sum(cycles[each][phases[each]] for each in cycles))
            width = round(period) * max(1, round(8 / period))
            trend = moving_mean(rest, width)
            trend += moving_mean(clipped(rest - trend, 2.5), width) - moving_mean(rest - trend, width)
            noise = np.where(known, clipped(rest - trend, 2.5), 0) * len(known) / known.sum()
            cycles[period] = _shrunk(cycle, noise, phases[period], period)
    return FourierSeason({period: cycle * scale for period, cycle in cycles.items()})


def _shrunk(cycle: Floats, noise: Floats, phases: np.ndarray, period: float) -> Floats:
    size, n, harmonics = len(cycle), len(noise), int(period / 2)
    terms = np.fft.rfft(cycle) / size + np.fft.rfft(np.bincount(phases, noise, size)) / n
    # Flipping every other cycle cancels the season and leaves the noise between its harmonics.
    flips = 1 - 2 * (np.arange(n) // period % 2)
    between = np.abs(np.fft.rfft(np.bincount(phases, noise * flips, size))[1 : harmonics + 1] / n) ** 2
    power = np.abs(terms[1 : harmonics + 1]) ** 2
    terms[1 : harmonics + 1] *= np.clip(1 - 2 * moving_mean(between, 9) / above_zero(power), 0, 1) ** 0.5
    terms[0], terms[harmonics + 1 :] = 0, 0
    return np.fft.irfft(terms * size, size)


def _phases(n: int, period: float, size: int) -> np.ndarray:
    return (np.arange(n) * (size / period) + 0.5).astype(np.int64) % size
