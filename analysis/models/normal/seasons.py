"""Seasons that follow the local clock, swell and drift, and may change for good.

A season is a fixed profile, plus what the neighbouring turns of the cycle show of its size and its shape. A turn is
never its own neighbour, so an odd day cannot explain itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...core.arrays import Floats, Mask, bridge_gaps, known_mean, known_median, moving_mean
from ...core.lazy import lazy_import
from ...core.series import Series
from ...core.spread import MAD_TO_SIGMA, above_zero, as_unit, known_spread
from ...regressors.clock import Cycle, Days, calendar_season
from ...signal.calendar_periods import calendar_periods, period_words
from ...signal.decomposition.fourier import fourier_season
from ...signal.decomposition.stl import usable_periods
from ...signal.spectrum import clipped

scipy_signal = lazy_import("scipy.signal")

# Departures count up to this many robust standard deviations.
_CLIP = 2.5
# From this many turns on, the median of each phase is a safe start.
_TURNS_FOR_MEDIAN = 5
_TURNS_FOR_DRIFT = 8
_TURNS_FOR_EDGES, _EDGE_PROOF = 3, 2.5
# Over how many turns a neighbour's weight falls to 1 / e.
_MEMORIES = (2.0, 6.0, 20.0, 60.0)
# Drift is kept if its regression has this t-value, counting each turn as at most `_FREE_PHASES` observations.
_DRIFT_PROOF, _FREE_PHASES = 3.5, 6
# Finer phases than this are smoothed, since a season drifts by the hour and not by the minute.
_DRIFTING_PHASES = 24
_ENOUGH_POINTS = 50_000
_SHORT_WEEK = 0.94


@dataclass(frozen=True, eq=False)
class Season:
    name: str
    period: float
    cycle: Cycle | None
    """None for a period that is no whole number of points."""

    def within(self, span: slice) -> "Season":
        return replace(self, cycle=self.cycle[span] if self.cycle else None)


def seasons_of(series: Series, days: Days | None) -> list[Season]:
    """Shortest first. A year of daily or finer data is left to the calendar."""
    seasons = []
    for period in _with_whole_weeks(series):
        name = calendar_season(period, series.timeline)
        on_clock = {"daily": days.cycle, "weekly": days.week}.get(name or "") if days and name != "yearly" else None
        if (days and name == "yearly") or not usable_periods([period], len(series)):
            continue
        cycle = on_clock or (Cycle.by_count(len(series), int(period)) if period == int(period) else None)
        seasons.append(Season(f"Season ({period_words(period, series.timeline)})", period, cycle))
    return seasons


def _with_whole_weeks(series: Series) -> list[float]:
    """Where holidays have no points, a week and its harmonics are detected a little short. The clock knows better."""
    week = calendar_periods(series.timeline).get("weekly")
    if series.timeline.frequency.unit != "trading day" or week is None:
        return list(series.periods)

    def is_weekly(period: float) -> bool:
        return any(_SHORT_WEEK * week <= harmonic * period <= week for harmonic in (1, 2, 3))

    return sorted({week if is_weekly(period) else period for period in series.periods})


def fit_seasons(
    values: Floats, seasons: Sequence[Season], cuts: Sequence[int] = (), *, drift: bool = True
) -> dict[str, Floats]:
    """By backfitting. NaN leaves a point out, and each stretch between `cuts` gets seasons of its own."""
    parts = {season.name: np.zeros(len(values)) for season in seasons}
    before = np.zeros(0)
    for start, stop in pairwise([0, *cuts, len(values)]):
        span = slice(start, stop)
        if not seasons or np.isnan(values[span]).all():
            continue
        own = [season.within(span) for season in seasons]
        for season, part in zip(seasons, _backfitted(values[span], own, drift=drift), strict=True):
            parts[season.name][span] = part
        longest = seasons[-1]
        if cuts and longest.cycle:
            # Where only Sundays change, the other days must not seem to shift.
            profile = known_median(longest.cycle[span].table(np.sum([part[span] for part in parts.values()], axis=0)))
            offset = np.nan_to_num(known_median(before - profile)) if start and len(before) else 0.0
            parts[longest.name][span] += offset
            before = profile + offset
    return parts


def _backfitted(values: Floats, seasons: Sequence[Season], *, drift: bool) -> list[Floats]:
    parts = [np.zeros(len(values)) for _ in seasons]
    for _ in range(2):
        for place, season in enumerate(seasons):
            rest = values - sum(parts)
            if season.cycle is None:
                parts[place] = fourier_season(rest + parts[place], [season.period], rounds=2).at(len(values))
            else:
                parts[place] = _profile(_detrended(rest, season.period) + parts[place], season.cycle)
    for place, season in enumerate(seasons):
        if drift and season.cycle and season.cycle.turns >= _TURNS_FOR_DRIFT:
            rest = _detrended(values - sum(parts), season.period)
            parts[place] = parts[place] + _drift(rest, parts[place], season.cycle)
    return parts


def _detrended(values: Floats, period: float) -> Floats:
    """Less a moving mean over whole cycles, which spikes cannot move."""
    width = round(period) * max(1, round(8 / period))
    filled = bridge_gaps(values)
    trend = moving_mean(filled, width)
    swings = filled - trend
    return values - trend - moving_mean(clipped(swings, _CLIP) - swings, width)


def _profile(swings: Floats, cycle: Cycle) -> Floats:
    """The robust mean of each phase, with each harmonic kept as far as it stands out from the noise."""
    table = cycle.table(swings)
    if cycle.turns > _ENOUGH_POINTS // cycle.phases > 100:
        table = table[:: cycle.turns * cycle.phases // _ENOUGH_POINTS | 1]
    if len(table) >= _TURNS_FOR_MEDIAN:
        profile, rounds = np.nan_to_num(known_median(table)), 1
    else:
        profile, rounds = np.zeros(cycle.phases), 4
    for _ in range(rounds):
        noise = _clipped_by_phase(table - profile)
        profile = _shrunk(profile + np.nan_to_num(known_mean(noise)), noise)
    if len(table) >= _TURNS_FOR_EDGES:
        # Shrinking blurs a sharp edge, such as midnight before a weekend. What most turns agree on is put back.
        left = table - profile
        agreed = np.nan_to_num(known_median(left)) * (np.isfinite(left).sum(axis=0) >= _TURNS_FOR_EDGES)
        profile += np.where(np.abs(agreed) > _EDGE_PROOF * known_spread(left), agreed, 0)
    return np.asarray(profile[cycle.phase])


def _clipped_by_phase(table: Floats) -> Floats:
    """A phase that is noisier than the others, as noon is in counts, gets more room."""
    limit = np.full(table.shape[1], known_spread(table))
    if len(table) >= _TURNS_FOR_DRIFT:
        sample = table[:: len(table) // 200 + 1]
        limit = np.fmax(limit, MAD_TO_SIGMA * known_median(np.abs(sample)))
    return np.asarray(np.clip(table, -_CLIP * limit, _CLIP * limit))


def _shrunk(profile: Floats, noise: Floats) -> Floats:
    # Flipping every other turn cancels the season and leaves the noise of its estimate.
    flips = 1 - 2 * (np.arange(len(noise)) % 2)
    error = np.nan_to_num(known_mean((noise - np.nan_to_num(known_mean(noise))) * flips[:, None]))
    terms = np.fft.rfft(profile)
    if len(terms) > 1:
        floor = moving_mean(np.abs(np.fft.rfft(error)[1:]) ** 2, 9)
        terms[1:] *= np.sqrt(np.clip(1 - 2 * floor / above_zero(np.abs(terms[1:]) ** 2), 0, 1))
    terms[0] = 0
    return np.fft.irfft(terms, len(profile))


def _drift(rest: Floats, profile: Floats, cycle: Cycle) -> Floats:
    """First the profile's size from turn to turn, and then the shape that is still left."""
    table, shape = _clipped_by_phase(cycle.table(rest)), np.nan_to_num(cycle.table(profile))
    known, table = ~np.isnan(table), np.nan_to_num(table)
    products = (table * shape).sum(axis=1, keepdims=True)
    energies = (known * shape**2).sum(axis=1, keepdims=True)
    swell = _best_of_neighbours(table, known, products, energies, shape)
    table = table - swell * known
    counts = known.astype(np.float64)
    sums = table
    if (width := cycle.phases // _DRIFTING_PHASES // (7 if cycle.phases % 7 == 0 else 1)) > 1:
        sums, counts = (moving_mean(each.ravel(), width).reshape(table.shape) for each in (table, counts))
    return np.asarray(cycle.points(swell + _best_of_neighbours(table, known, sums, counts, np.ones((1, 1)))))


def _best_of_neighbours(table: Floats, known: Mask, sums: Floats, weights: Floats, shape: Floats) -> Floats:
    """`shape` times the neighbours' ratio of `sums` to `weights`, by the memory and share that best predict `table`."""

    def predicted(memory: float, turns: slice) -> Floats:
        steady = 0.05 * float(weights[turns].mean())  # Draws the ratio to 0 where the neighbours are missing.
        ratio = _of_neighbours(sums[turns], memory) / above_zero(_of_neighbours(weights[turns], memory) + steady)
        return np.asarray(ratio * (shape[turns] if len(shape) > 1 else shape))

    recent = slice(-max(_ENOUGH_POINTS // table.shape[1], 30), None)
    target, seen = table[recent], known[recent]
    count = seen.sum() * min(1, _FREE_PHASES / table.shape[1])
    best_gain, best = _DRIFT_PROOF**2 * float(np.sum(target**2)) / max(count, 1), None
    for memory in (memory for memory in _MEMORIES if memory < len(target) / 2):
        guess = predicted(memory, recent) * seen
        product, energy = float(np.sum(guess * target)), float(np.sum(guess**2))
        share = float(np.clip(product / as_unit(energy), 0, 1.2))
        gain = 2 * share * product - share**2 * energy
        if gain > best_gain:
            best_gain, best = gain, (memory, share)
    return best[1] * predicted(best[0], slice(None)) if best else np.zeros(table.shape)


def _of_neighbours(table: Floats, memory: float) -> Floats:
    """For each row, the sum of the other rows with weights that fall exponentially."""
    kept = np.exp(-1 / memory)
    earlier = scipy_signal.lfilter([0, kept], [1, -kept], table, axis=0)
    later = scipy_signal.lfilter([0, kept], [1, -kept], table[::-1], axis=0)[::-1]
    return np.asarray(earlier + later)
