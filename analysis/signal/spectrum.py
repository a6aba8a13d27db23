"""Sharp lines in a series' periodogram, which is what a season leaves there and a trend or a cycle does not."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats
from ..core.spread import TINY, as_unit

_MOST_LINES = 120


@dataclass(frozen=True)
class Line:
    cycles: float
    """How often it repeats within the series."""
    surprise: float
    """Its power over that of the frequencies around it."""
    power: float


def clipped(values: Floats, reach: float = 4.0) -> Floats:
    """Centred values with spikes cut down to `reach` robust standard deviations."""
    centre, spread = _centre_and_spread(values)
    cut = np.clip(values - centre, -reach * spread, reach * spread)
    return np.asarray(cut - cut.mean())


def despiked(values: Floats) -> Floats:
    """No point further from the median of its five than twice the spread of the steps."""
    padded = np.pad(values, 2, mode="reflect")
    a, b, c, d = (padded[start : start + len(values)] for start in (0, 1, 3, 4))
    one, other = np.maximum(np.minimum(a, b), np.minimum(c, d)), np.minimum(np.maximum(a, b), np.maximum(c, d))
    median = np.clip(values, np.minimum(one, other), np.maximum(one, other))
    reach = 2 * _centre_and_spread(np.diff(values))[1]
    return np.asarray(np.clip(values, median - reach, median + reach))


def pulses(values: Floats) -> Floats:
    """1 or -1 at the points that `despiked` cuts down by much, and 0 elsewhere."""
    excess = values - despiked(values)
    return np.where(np.abs(excess) > _centre_and_spread(np.diff(values))[1], np.sign(excess), 0)


def autocorrelation(values: Floats) -> Floats:
    """Up to a third of the length."""
    sums = np.fft.irfft(np.abs(np.fft.rfft(values - values.mean(), 2 * len(values))) ** 2)[: len(values) // 3 + 1]
    return np.asarray(sums / as_unit(sums[0]))


def _centre_and_spread(values: Floats) -> tuple[float, float]:
    sample = values[:: len(values) // 20_000 * 2 + 1]
    centre = float(np.median(sample))
    # A high quantile, so that a season's own peaks survive.
    return centre, float(np.quantile(np.abs(sample - centre), 0.8) / 1.28 or np.std(values))


class Spectrum:
    """The periodogram of a series without gaps, after trend, shifts and spikes have been taken out."""

    def __init__(self, values: Floats) -> None:
        self.white, self._filters = _whitened(values)
        n = self.n = len(self.white)
        size = 2 ** int(np.ceil(np.log2(n))) * (8 if n < 20_000 else 2 if n < 200_000 else 1)
        edge = n // 10
        tapered = self.white.copy()
        ramp = np.sin(np.pi / 2 * (np.arange(edge) + 0.5) / max(edge, 1)) ** 2
        tapered[:edge] *= ramp
        tapered[n - edge :] *= ramp[::-1]
        transform = np.fft.rfft(tapered, size)
        self._power = transform.real**2 + transform.imag**2 + TINY
        self._step = n / size
        self._knots, self._background = self._running_median()

    def surprise(self, cycles: Floats | float) -> Floats:
        """About exponentially distributed with mean 1 where there is no line."""
        return np.asarray(self._at(cycles) / np.exp(np.interp(cycles, self._knots, self._background)))

    def power(self, cycles: Floats | float) -> Floats:
        """Power in the series itself, with the whitening undone."""
        cosine = np.cos(2 * np.pi * np.asarray(cycles) / self.n)
        gain = np.prod([1 + weight**2 - 2 * weight * cosine for weight in self._filters], axis=0)
        return np.asarray(self._at(cycles) / gain)

    def threshold(self, cycles: Floats | float, chance: float) -> Floats:
        """The surprise that noise passes with this chance, given that the background is itself an estimate."""
        freedom = np.minimum(self._half_window(cycles), self.n / 4) * 0.9
        return np.asarray(freedom * (chance ** (-1 / freedom) - 1))

    def lines(self, chance: float) -> list[Line]:
        """The lines that repeat at least three times, slowest first; noise yields one with this chance."""
        power = np.append(self._power, self._power[-2])
        floor = np.exp(self._background.min()) * 8
        peaks = np.flatnonzero((power[1:-1] > floor) & (power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:])) + 1
        peaks = peaks[peaks * self._step >= 2.9]
        peaks = peaks[self.surprise(peaks * self._step) > self.threshold(peaks * self._step, chance / self.n)]
        before, top, after = (np.log(power[peaks + offset]) for offset in (-1, 0, 1))
        cycles = (peaks + 0.5 * (before - after) / (before - 2 * top + after)) * self._step
        kept: list[int] = []
        for each in np.argsort(-top)[: 20 * _MOST_LINES]:
            # A strong line leaks into its neighbours, and a wavering one is a cluster.
            apart = np.abs(cycles[kept] - cycles[each])
            leaked = power[peaks[kept]] / np.maximum(apart, 1) ** 2 > power[peaks[each]]
            if not np.any(leaked | (apart < max(1.5, 0.04 * cycles[each]))) and len(kept) < _MOST_LINES:
                kept.append(int(each))
        return [Line(float(c), float(self.surprise(c)), float(self.power(c))) for c in np.sort(cycles[kept])]

    def _at(self, cycles: Floats | float) -> Floats:
        return np.asarray(self._power.take(np.round(np.asarray(cycles) / self._step).astype(int), mode="clip"))

    def _half_window(self, cycles: Floats | float) -> Floats:
        return np.asarray(np.maximum(20.0, 0.25 * np.asarray(cycles)))

    def _running_median(self) -> tuple[Floats, Floats]:
        knots = np.geomspace(2, max(3, self.n / 2), int(6 * np.log(self.n)))
        medians = []
        for knot in knots:
            half = float(self._half_window(knot))
            wide = self._median_between(min(knot - half, self.n / 2 - 2 * half), max(knot + half, 2 * half))
            # Near zero the spectrum may still be steep, and a wide window would understate it.
            medians.append(max(wide, self._median_between(0, 2 * knot + 2)) if knot < half / 2 else wide)
        return knots, np.log(np.array(medians) / np.log(2))

    def _median_between(self, low: float, high: float) -> float:
        window = self._power[int(max(low, 1) / self._step) : int(high / self._step) + 1]
        return float(np.median(window[:: len(window) // 2000 + 1]))


def _whitened(values: Floats) -> tuple[Floats, list[float]]:
    """Up to two first-order filters flatten the spectrum and turn shifts into spikes, which are then clipped."""
    filters: list[float] = []
    values = despiked(values)
    robust = clipped(values)
    for _ in range(2):
        energy = float(robust @ robust)
        weight = float(robust[1:] @ robust[:-1]) / energy if energy else 0.0
        if weight < 0.2 + 0.3 * len(filters):
            break
        filters.append(1.0 if weight > 0.9 else weight)
        # The first point has no predecessor; repeating the next keeps the length and the phase.
        values = np.concatenate((values[1:2], values[1:])) - filters[-1] * np.concatenate((values[:1], values[:-1]))
        robust = clipped(values)
    return robust, filters
