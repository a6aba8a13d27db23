"""What was unusual but is explained, and how large each named effect is."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints, moving_mean
from ...core.spread import known_spread
from .effects import Z_95, Curve, Source, part_name
from .model import Normal

# An effect is worth a mention where it moves a point by this many usual departures from the sum of the parts.
_UNUSUAL = 3.0
_SURROUNDINGS = 21


@dataclass(frozen=True)
class Explained:
    name: str
    source: Source
    index: int
    length: int
    peak: int
    higher: bool


@dataclass(frozen=True)
class EffectSize:
    """In the series' units, on average over the points that it touches, with a 95% interval."""

    name: str
    source: Source
    times: int
    size: float
    low: float
    high: float
    share: float | None
    """Of what would have been without it, where that is positive."""


def explained(normal: Normal) -> list[Explained]:
    """In the order of time. Where two effects fall on one point, the first in the model names it."""
    effects, n = normal.effects, len(normal.series)
    if not effects.named and not effects.curves:
        return []
    values = normal.scale.forward(normal.series.values)
    departures = np.where(normal.closed, np.nan, values - normal.baseline)
    least = _UNUSUAL * max(known_spread(departures), float(np.median(normal.spread)))
    found, taken = list[Explained](), np.zeros(n, bool)

    def add(name: str, source: Source, points: Ints, part: Floats, surprise: Floats | float = 0.0) -> None:
        # Both the model and the data must show it: a holiday on which nothing happened explains nothing.
        shown = np.nan_to_num(values[points] - normal.baseline[points] + part[points])
        # A day that is seen once has most of its own effect in the surprise.
        modelled = (part + surprise)[points]
        heights = np.where(shown * modelled > 0, np.minimum(np.abs(shown), np.abs(modelled)), 0)
        if source != Source.DRIVERS:
            shut = normal.closed[points] & normal.closed_by_date[points] & (shown < 0)
            heights = np.where(shut, np.abs(shown), heights * ~normal.closed[points])
        for own in np.split(np.arange(len(points)), np.flatnonzero(np.diff(points) > 1) + 1):
            peak = own[heights[own].argmax()]
            if heights[peak] > least and not taken[points[peak]]:
                taken[points[own]] = True
                first, higher = int(points[own[0]]), bool(shown[peak] > 0)
                found.append(Explained(name, source, first, len(own), int(points[peak]), higher))

    longest_season = max((period for period in normal.series.periods if period < n / 10), default=0)
    for effect in effects.named:
        add(effect.name, effect.source, effect.points, effects.part_of(effect), normal.accepted_surprise)
    for curve in effects.curves:
        part = effects.parts[part_name(curve.name)]
        part = part - moving_mean(part, max(_SURROUNDINGS, round(longest_season)))
        if len(points := np.flatnonzero((np.abs(part) > least / 2) & ~normal.closed)):
            add(curve.name, Source.DRIVERS, points, part)
    return sorted(found, key=lambda each: each.index)


def effect_sizes(normal: Normal) -> list[EffectSize]:
    """The largest first."""
    sizes = []
    for effect in normal.effects.named:
        points = effect.points[~normal.closed[effect.points] | normal.closed_by_date[effect.points]]
        if not len(points):
            continue
        without = (normal.baseline - normal.effects.part_of(effect))[points]
        usual = float(normal.scale.backward(without).mean())
        size, low, high = (
            _mean_in_units(normal, without + effect.size + z * effect.error, points) - usual for z in (0, -Z_95, Z_95)
        )
        if normal.closed[points].all():
            # Nothing is surer than a zero, so the doubt is about what the day would have had.
            error = float(np.mean(normal.spread[points] / normal.scale.slope(normal.scale.backward(without))))
            low, high = (size + z * error / np.sqrt(len(points)) for z in (-Z_95, Z_95))
        times = int(np.count_nonzero(np.diff(effect.points) > 1)) + 1
        share = size / usual if usual > 0 and normal.possible.floor >= 0 else None
        sizes.append(EffectSize(effect.name, effect.source, times, size, low, high, share))
    return sorted(sizes, key=lambda each: -abs(each.size))


def _mean_in_units(normal: Normal, expected: Floats, points: Ints) -> float:
    values = normal.possible.within(normal.scale.backward(expected))
    return float(np.where(normal.closed[points], 0, values).mean())


def curve_in_units(normal: Normal, curve: Curve) -> tuple[Floats, Floats, Floats]:
    """What the driver adds to a typical point at each of its values, with a 95% interval."""
    typical = np.median((normal.baseline - normal.effects.parts[part_name(curve.name)])[~normal.closed], keepdims=True)
    size, low, high = (
        normal.scale.backward(typical + curve.size + z * curve.error) - normal.scale.backward(typical)
        for z in (0, -Z_95, Z_95)
    )
    return size, low, high
