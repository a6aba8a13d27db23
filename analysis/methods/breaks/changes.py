"""What changes at a break, measured on the data itself. Fitted lines can reach levels that the data never had."""

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, known_mean
from ...core.spread import robust_or_plain_spread
from ...core.timeline import Timeline
from ...core.wording import number, percent_words, signed
from ...signal.calendar_periods import rate_unit

# Beside a slope, a level is that of so many points.
_FEW = 5
# A jump is one of the level from this many standard errors on.
_CLEAR = 3.0
_SPREAD_FACTOR, _LEAST_FOR_SPREAD = 2.0, 15
# Noise with an autocorrelation of 0.9 spreads this many times as far as its steps do.
_MOST_SMOOTH = 2.2


@dataclass(frozen=True)
class Side:
    """The stretch on one side of a break."""

    level: float
    """Of the points next to the break; of all, if the stretch is level."""
    width: int
    """How many points that level is of."""
    slope: float
    """From the stretch's first points to its last, for each point."""
    growth: float | None
    """The same of the logarithm, if the values are positive."""
    spread: float
    """Around that slope."""
    roughness: float
    """The spread of its steps, which a bend does not inflate."""
    length: int
    sloping: bool

    @classmethod
    def of(cls, values: Floats) -> "Side":
        """`values` start at the break and lead away from it."""
        times = np.flatnonzero(~np.isnan(values))
        known = values[times]
        width = min(_FEW, max(1, len(known) // 2))
        ends = max(width, len(known) // 10)
        near, far = float(np.median(known[:ends])), float(np.median(known[-ends:]))
        apart = max(float(np.median(times[-ends:]) - np.median(times[:ends])), 1.0)
        slope = (far - near) / apart
        spread = robust_or_plain_spread(known - slope * times)
        sloping = abs(far - near) > max(spread, _CLEAR * spread * np.sqrt(np.pi / ends))
        growth = float(np.log(far / near)) / apart if known.min() > 0 else None
        width = width if sloping else len(known)
        roughness = robust_or_plain_spread(np.diff(known)) if len(known) > 1 else 0.0
        return cls(float(np.median(known[:width])), width, slope, growth, spread, roughness, len(values), bool(sloping))


@dataclass(frozen=True)
class Change:
    before: Side
    after: Side
    """Both sides' slopes are in the direction of time."""
    jump: float
    """Of the level, beyond what the slopes account for."""
    is_jump: bool

    @classmethod
    def at(cls, values: Floats, calm: Floats, start: int, at: int, stop: int, cycle: int = 1) -> "Change":
        """`calm` is the series without its season and spikes. Levels are quoted from `values`, over whole cycles."""
        before, after = _sides(calm[start:at], calm[at:stop])
        # Slopes and spreads close to the break, since a curve's differ from its chord's.
        reach = 3 * _FEW * cycle
        left, right = calm[max(start, at - reach) : at], calm[at : min(stop, at + reach)]
        close = _sides(left, right) if np.isfinite(left).any() and np.isfinite(right).any() else (before, after)
        pairs = list(zip(close, (before, after), strict=True))
        # A level is a median, which lies half its width from the break.
        carried = sum(near.slope * side.width / 2 for near, side in pairs if side.sloping)
        jump = after.level - before.level - carried
        error = np.hypot(*(near.spread * np.sqrt(np.pi / 2 / side.width) for near, side in pairs))
        is_jump = abs(jump) > max(_CLEAR * error, abs(carried))
        cycle = cycle if min(at - start, stop - at) >= cycle else 1
        before = replace(before, level=_level_of(values[start:at][::-1], before, cycle))
        after = replace(after, level=_level_of(values[at:stop], after, cycle))
        return cls(before, after, float(jump), bool(is_jump and (after.level - before.level) * jump > 0))

    @property
    def bends(self) -> bool:
        """Whether the slope turns or at least doubles or halves, in the series' units and as a rate of growth."""
        old, new = self.before, self.after
        rates = [(old.slope * old.sloping, new.slope * new.sloping)]
        if old.growth is not None and new.growth is not None:
            rates.append((old.growth * old.sloping, new.growth * new.sloping))
        return all(abs(one - other) > max(abs(one), abs(other)) / 2 for one, other in rates)

    @property
    def widens(self) -> bool:
        """Whether the spread at least doubles or halves, and is noise and no curve."""
        narrow, wide = sorted((self.before, self.after), key=lambda side: side.spread)
        is_noise = wide.spread < _MOST_SMOOTH * wide.roughness
        is_long = min(narrow.length, wide.length) > _LEAST_FOR_SPREAD
        return is_long and is_noise and wide.spread > _SPREAD_FACTOR * narrow.spread

    def level_words(self) -> str:
        old, new = self.before.level, self.after.level
        return f"level from {number(old)} to {number(new)}{percent_words(old, new)}"

    def spread_words(self) -> str:
        return f"spread from {number(self.before.spread, 3)} to {number(self.after.spread, 3)}"

    def slope_words(self, timeline: Timeline) -> str:
        unit, points = rate_unit(min(self.before.length, self.after.length), timeline)
        growths = [side.growth * points for side in (self.before, self.after) if side.growth is not None]
        if len(growths) == 2 and 0.005 < max(map(abs, growths)) < 0.5:
            old, new = (f"{np.expm1(growth):+.1%}" for growth in growths)
        else:
            old, new = (signed(side.slope * points) for side in (self.before, self.after))
        return f"slope from {old} to {new} {unit}"


def _sides(left: Floats, right: Floats) -> tuple[Side, Side]:
    """With both slopes in the direction of time."""
    before = Side.of(left[::-1])
    return replace(before, slope=-before.slope, growth=before.growth and -before.growth), Side.of(right)


def _level_of(values: Floats, side: Side, cycle: int) -> float:
    """The median of whole cycles' means, so that a season's shape does not tilt it."""
    cycles = max(1, side.width // cycle)
    means = known_mean(values[: cycles * cycle].reshape(cycles, cycle), axis=1)
    return float(np.nanmedian(means)) if np.isfinite(means).any() else side.level
