"""Seasonal periods: candidates from the calendar, the periodogram and the autocorrelation, kept on evidence."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..core.arrays import Floats, bridge_gaps, moving_mean
from ..core.series import Series
from ..core.spread import TINY, centre_and_scale, is_straight
from .calendar_periods import calendar_periods
from .spectrum import Line, Spectrum, autocorrelation, clipped, despiked, pulses

# The chance that noise passes for a given calendar period, and for any other period at all.
_CALENDAR_CHANCE, _OTHER_CHANCE = 0.001, 0.01
_CALENDAR_DEVIATE = 3.3
_FEW_WEEKS = 12
_LEAST_STRENGTH = 0.04
_MOST_PERIODS = 3
_MOST_PHASES = 400
_RECENT = 20_000
# Folding this many points, or ten cycles, measures a strength well enough.
_ENOUGH_POINTS = 100_000


@dataclass
class _Family:
    """A period with the lines that are its harmonics."""

    cycles: float
    exact: float | None = None
    """The period, where it is known and not estimated from the lines."""
    lines: list[Line] = field(default_factory=list)

    def harmonic(self, line: Line) -> int:
        """Which harmonic the line is, or 0."""
        rank = round(line.cycles / self.cycles)
        slack = max(0.8 + 0.1 * rank * (len(self.lines) < 2 and not self.exact), 0.01 * line.cycles)
        return rank if abs(line.cycles - rank * self.cycles) <= min(slack, 0.3 * self.cycles) else 0

    def add(self, line: Line) -> None:
        self.lines.append(line)
        if not self.exact:
            ranks = np.round([each.cycles / self.cycles for each in self.lines])
            weights = np.minimum([each.surprise for each in self.lines], 1000) * ranks
            self.cycles = float(weights @ [each.cycles for each in self.lines] / (weights @ ranks))

    @property
    def power(self) -> float:
        return sum(line.power for line in self.lines)


def detect_periods(series: Series) -> tuple[float, ...]:
    values = _standardised(series.values)
    if values is None:
        return ()
    spectrum, n = Spectrum(values), len(values)
    lines = _with_undertones(spectrum.lines(_OTHER_CHANCE), spectrum)
    offered = calendar_periods(series.timeline)
    calendar = _supported(sorted(offered.values()), spectrum)
    if offered.get("weekly") not in (None, *calendar) and _weekdays_differ(values, offered):
        calendar = sorted([*calendar, offered["weekly"]])
    pulsed = _pulse_period(values)
    known = calendar + [period for period in pulsed if all(each % period for each in calendar)]
    families = _families(lines, spectrum, [_Family(n / period, period) for period in known])
    periods = [family.exact for family in families if family.exact]
    for family in sorted(_worth_keeping(families), key=lambda each: -each.cycles):
        periods.append(_rounded(family, n, periods))
    strengths = seasonal_strengths(values, periods)
    kept = [period for period, strength in strengths.items() if strength >= _LEAST_STRENGTH or period in pulsed]
    return tuple(sorted(sorted(kept, key=lambda period: -strengths[period])[:_MOST_PERIODS]))


def seasonal_strengths(values: Floats, periods: Sequence[float]) -> dict[float, float]:
    """From 0 to 1: how much of the movement within one period the average cycle explains, shorter seasons aside."""
    rest, strengths = _standardised(values[-max(_ENOUGH_POINTS, int(10 * max(periods, default=0))) :]), {}
    for period in sorted(periods):
        if rest is None or len(rest) < 2 * period:
            strengths[period] = 0.0
            continue
        swings = clipped(rest - moving_mean(despiked(rest), round(period)))
        cycle, phases = _average_cycle(swings, period)
        unexplained = np.var(swings - cycle) * len(rest) / (len(rest) - phases)
        strengths[period] = max(0.0, float(1 - unexplained / np.var(swings))) if swings.any() else 0.0
        rest = rest - cycle
    return strengths


def _standardised(values: Floats) -> Floats | None:
    """Without gaps and units, or None when there is nothing but a straight line."""
    known = np.flatnonzero(~np.isnan(values))
    if len(known) < 9 or is_straight(values):
        return None
    sample = values[known[:: len(known) // 20_000 * 2 + 1]]
    bridged = bridge_gaps(values[known[0] : known[-1] + 1])
    centre, scale = centre_and_scale(sample)
    return (bridged - centre) / scale


def _average_cycle(values: Floats, period: float) -> tuple[Floats, int]:
    phases = round(period) if period < 5 * _MOST_PHASES else _MOST_PHASES
    phase = (np.arange(len(values)) * (phases / period) + 0.5).astype(np.int64) % phases
    return (np.bincount(phase, values) / np.maximum(np.bincount(phase), 1))[phase], phases


def _supported(candidates: Sequence[float], spectrum: Spectrum) -> list[float]:
    """The calendar periods whose phases differ by more than chance, given the shorter ones."""
    rest, kept, used = spectrum.white[-_ENOUGH_POINTS:], [], 1
    for period in (each for each in candidates if spectrum.n > 2 * each):
        cycles = spectrum.n / period
        # A smooth season shows in its first harmonic, a jagged one in an analysis of variance.
        found = spectrum.surprise(cycles) > spectrum.threshold(cycles, _CALENDAR_CHANCE)
        if found or _phases_differ(rest, period, used) > _CALENDAR_DEVIATE:
            kept.append(period)
            cycle, used = _average_cycle(rest, period)
            rest = rest - cycle
    return kept


def _weekdays_differ(values: Floats, offered: Mapping[str, float]) -> bool:
    """By the days' means. In a few weeks of fine data the week is too slow for the spectrum to show it."""
    day, week = offered.get("daily", 1), offered["weekly"]
    if day != int(day) or week % day or not 2 * week < len(values) <= _FEW_WEEKS * week:
        return False
    means = values[len(values) % int(day) :].reshape(-1, int(day)).mean(axis=1)
    swings = means - moving_mean(means, int(week / day))
    return bool(_phases_differ(swings - swings.mean(), week / day, 1) > _CALENDAR_DEVIATE)


def _phases_differ(values: Floats, period: float, removed: int) -> float:
    """An analysis of variance by phase, as a normal deviate; `removed` means were taken out before."""
    cycle, phases = _average_cycle(values, period)
    if len(values) <= 2 * period or phases <= removed:
        return 0.0
    explained, left = float(cycle @ cycle), float((values - cycle) @ (values - cycle))
    ratio = explained / (phases - removed) / max(left / (len(values) - phases), TINY)
    return _f_test_deviate(ratio, phases - removed, len(values) - phases)


def _f_test_deviate(ratio: float, above: int, below: int) -> float:
    """Paulson's normal approximation of an F statistic, which spares reading a file the import of SciPy."""
    a, b, root = 2 / (9 * above), 2 / (9 * below), min(ratio, 1e12) ** (1 / 3)
    return float(((1 - b) * root - (1 - a)) / np.sqrt(b * root**2 + a))


def _with_undertones(lines: list[Line], spectrum: Spectrum) -> list[Line]:
    """The slowest line may be a harmonic. A line at a half or a third of it was predicted, so it needs less proof."""
    for cycles in (lines[0].cycles / 2, lines[0].cycles / 3) if lines else ():
        surprise = float(spectrum.surprise(cycles))
        if cycles >= 2.9 and surprise > spectrum.threshold(cycles, _CALENDAR_CHANCE):
            return [Line(cycles, surprise, float(spectrum.power(cycles))), *lines]
    return lines


def _families(lines: list[Line], spectrum: Spectrum, calendar: list[_Family]) -> list[_Family]:
    """Each line joins the period whose harmonic it is, or founds one."""
    families = list(calendar)
    if not calendar and (hidden := _hidden_fundamental(lines, spectrum)):
        families.append(hidden)
    for line in lines:
        for family in sorted(families, key=lambda each: -each.cycles):
            rank = family.harmonic(line)
            if rank and (family.exact or rank <= 4 or not _stands_out(line, family, spectrum, lines)):
                family.add(line)
                break
        else:
            families.append(_Family(line.cycles, lines=[line]))
    return families


def _stands_out(line: Line, family: _Family, spectrum: Spectrum, lines: list[Line]) -> bool:
    """Whether a high harmonic is a season of its own, as the day is within the week."""
    neighbours = spectrum.power(line.cycles + family.cycles * np.array([-2, -1, 1, 2]))
    alone = _Family(line.cycles, lines=[line, line])
    share = sum(each.power for each in lines if alone.harmonic(each)) / sum(each.power for each in lines)
    return bool(spectrum.n / line.cycles > 3.9 and share > 0.1 and line.power > 8 * neighbours.mean())


def _hidden_fundamental(lines: list[Line], spectrum: Spectrum) -> _Family | None:
    """The autocorrelation's peak, for a pattern that has no line at its own frequency or only many faint ones."""
    lag, correlation = _first_peak(spectrum.white[-_RECENT:])
    family = _Family(spectrum.n / lag)
    ranks = [rank for line in lines if (rank := family.harmonic(line))]
    if len(ranks) > 1:
        return family if 1 < min(ranks) <= 4 and np.gcd.reduce(ranks) == 1 else None
    if not lines and correlation > 0 and _phases_differ(spectrum.white[-_RECENT:], lag, 1) > 5:
        return _Family(family.cycles, exact=lag)
    return None


def _first_peak(values: Floats) -> tuple[int, float]:
    """The shortest lag from 4 on at which the autocorrelation is about its highest, and its height."""
    correlation = np.append(autocorrelation(values), np.zeros(5))
    lag = 4 + int(np.argmax(correlation[4:] >= 0.75 * correlation[4:].max()))
    lag += int(np.argmax(correlation[lag : lag + max(2, lag // 4)]))
    return lag, float(correlation[lag])


def _pulse_period(values: Floats) -> list[float]:
    """Spikes that come like clockwork are a season, though the spectrum has had them cut away."""
    marks = pulses(values[-_RECENT:])
    lag, correlation = _first_peak(marks)
    return [lag] if correlation > 0.5 and correlation * np.count_nonzero(marks) > 3.5 else []


def _worth_keeping(families: list[_Family]) -> list[_Family]:
    """Those that are estimated and are no mere ripple beside the strongest."""
    strongest = max(families, key=lambda each: each.power, default=None)
    kept = []
    for family in families:
        if strongest and family.lines and not family.exact:
            multiple = strongest.cycles / family.cycles
            holds_it = multiple > 1.5 and abs(multiple - round(multiple)) < 0.4 * multiple / family.cycles
            # Two lines this close are one cycle of wavering length.
            twin = any(each.power > family.power and abs(each.cycles / family.cycles - 1) < 0.15 for each in families)
            if not twin and family.power >= (0.005 if holds_it else 0.08) * strongest.power:
                kept.append(family)
    return kept


def _rounded(family: _Family, n: int, shorter: list[float]) -> float:
    """A multiple of a shorter period or a whole number, if the estimate cannot tell it from that."""
    period = n / family.cycles
    precision = max(0.15, 1.6 / np.sqrt(sum(line.surprise for line in family.lines)))
    options = [(round(period / each) * each, 2 * precision) for each in shorter if period > 1.5 * each]
    for option, slack in (*options, (round(period), precision)):
        if abs(n / option - family.cycles) <= slack:
            return round(option, 2)
    return max(2.0, round(period, max(1, int(np.ceil(np.log10(20 * family.cycles / period))))))
