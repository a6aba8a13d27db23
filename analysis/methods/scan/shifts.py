"""Lasting changes of level, slope and spread, from the model's shifts and the search for breaks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...core.arrays import Floats, usual_step, window_sums
from ...core.spread import as_unit, rounding_noise
from ..breaks.changes import Change
from .listing import USUAL_BAR, WEAKEST
from .prominence import WIDTHS, usual_peak

# A level lasts if it holds for this part of the series, or to its end.
_LASTING, _LEAST_POINTS = 20, 4
# A break that explains this share of the adjusted series' variance is listed, whatever its height.
_PLAIN_SHARE = 0.3
# Where the search finds more breaks than this, the level keeps moving and only jumps are news.
_FEW_BREAKS = 3
_SPREAD_FACTOR = 2.5


@dataclass(frozen=True)
class Shift:
    """Places count the points that `Prominence` has."""

    at: int
    start: int
    stop: int
    """The stretches on its two sides."""
    aspect: Literal["level", "slope", "spread"]
    jump: float
    height: float
    strength: float


def shifts(calm: Floats, sharp: Sequence[int], breaks: Sequence[int], bar: float) -> list[Shift]:
    """`calm` is the adjusted series without its incidents; `sharp` are the model's shifts, which have exact dates."""
    n, reach = len(calm), max(len(calm) // _LASTING, 2 * _LEAST_POINTS)
    near = max(2, n // 100)
    heights = _Steps(calm, reach)
    jumps = {at: heights.at(at) for at in {*sharp, *breaks} if _LEAST_POINTS <= at <= n - _LEAST_POINTS}
    places = {at: at in breaks for at in breaks if at in jumps}
    for at in sorted((at for at in sharp if at in jumps), key=lambda at: -jumps[at]):
        rivals = [other for other in places if abs(other - at) <= near]
        if not rivals and jumps[at] >= WEAKEST * bar:
            places[at] = False
        elif rivals and rivals[0] not in sharp and jumps[at] >= 0.8 * jumps[rivals[0]]:
            places[at] = places.pop(rivals[0])
    # A weak shift must not cut short the stretches by which a strong one is measured.
    firm = sorted(at for at, is_break in places.items() if is_break or jumps[at] >= bar)
    found = []
    for at, is_break in sorted(places.items()):
        start, stop = max([0, *(each for each in firm if each < at)]), min([n, *(each for each in firm if each > at)])
        change = Change.at(calm, calm, start, at, stop)
        few = is_break and len(breaks) <= _FEW_BREAKS
        weight = (at - start) * (stop - at) / (stop - start)
        plain = float(np.sqrt(change.jump**2 * weight / n / as_unit(calm.var()) / _PLAIN_SHARE)) if few else 0.0
        spreads = sorted((change.before.spread, change.after.spread))
        if change.is_jump:
            strength = max(jumps[at] / bar, plain * USUAL_BAR / bar)
            found.append(Shift(at, start, stop, "level", change.jump, strength * bar, strength))
        elif few and change.bends:
            bend = abs(change.after.slope - change.before.slope) * min(at - start, stop - at)
            strength = min(bend / as_unit(4 * calm.std()) * 2, bend / as_unit(8 * spreads[1]), 2) * USUAL_BAR / bar
            found.append(Shift(at, start, stop, "slope", change.jump, strength * bar, strength))
        elif few and change.widens:
            strength = min(spreads[1] / as_unit(spreads[0]) / _SPREAD_FACTOR, 2) * USUAL_BAR / bar
            found.append(Shift(at, start, stop, "spread", change.jump, strength * bar, strength))
    return [each for each in found if each.strength >= WEAKEST]


class _Steps:
    """The step between the means of two stretches that meet, against the usual peak of such steps."""

    def __init__(self, calm: Floats, reach: int) -> None:
        self._reach, self._least = reach, 4 * rounding_noise(calm)
        lag = min(reach, len(calm) - 1)
        self._values = calm - usual_step(calm, lag) / lag * np.arange(len(calm))
        self._usual = {}
        for width in (width for width in WIDTHS[1:] if width <= max(reach, WIDTHS[1]) and 2 * width < len(calm)):
            means = window_sums(self._values, width) / width
            self._usual[width] = np.pad(usual_peak(means[width:] - means[:-width], self._least), width, mode="edge")

    def at(self, at: int) -> float:
        """The height of the part of the step that is there at once and lasts."""
        widths = [4**power for power in range(1, 10) if 4**power < self._reach] + [self._reach]
        steps = {width: self._step(at, width) for width in widths}
        way = np.sign(steps[self._reach])
        heights = [
            min(way * step for wider, step in steps.items() if wider >= width) / usual[at]
            for width, usual in self._usual.items()
            if width <= min(at, len(self._values) - at)
        ]
        return float(max([0.0, *heights]))

    def _step(self, at: int, width: int) -> float:
        return float(np.median(self._values[at : at + width]) - np.median(self._values[max(0, at - width) : at]))
