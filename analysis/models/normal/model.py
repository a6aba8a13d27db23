"""What a series is expected to do: a value and a spread for every point, as a sum of named parts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, Mask
from ...core.context import Context
from ...core.series import Series
from .country import Calendar
from .effects import Effects
from .pattern_changes import PatternChange
from .possible import Possible
from .remainder import Remainder
from .scales import Scale
from .search import Candidate
from .structure import Blueprint

LEVEL = "Level"
# How far beyond the data's range a value may be expected, as a share of that range.
_REACH = 0.5


@dataclass(frozen=True, eq=False, kw_only=True)
class Normal:
    """Arrays have a value for each point and are on `scale`, on which the parts add up and the noise is most even."""

    blueprint: Blueprint
    scale: Scale
    parts: Mapping[str, Floats]
    """By name: the level, each season, holidays, recurring days, events and each driver."""
    expected: Floats
    """The parts, plus what the neighbouring points say of the remainder. A point has no say in its own."""
    spread: Floats
    """Of a point around that, so that its departure over its spread is its score."""
    scores: Floats
    threshold: float
    """The score that a clean series passes, anywhere, once in a hundred times."""
    possible: Possible
    closed: Mask
    closed_by_date: Mask
    """Those of the closed points that are so for a holiday or a date, and not every week or night."""
    calendar: Calendar = field(default_factory=lambda: Calendar(None))
    shifts: Sequence[Candidate] = ()
    pattern_changes: Sequence[PatternChange] = ()
    effects: Effects = field(default_factory=Effects)
    remainder: Remainder | None = None

    @property
    def series(self) -> Series:
        return self.blueprint.series

    @cached_property
    def accepted_surprise(self) -> Floats:
        """What each effect did that time beyond its expected size, except where the model finds that odd."""
        return np.where(self.scores > self.threshold, 0, self.effects.surprise)

    @cached_property
    def baseline(self) -> Floats:
        """The sum of the parts."""
        return np.asarray(sum(self.parts.values()))

    def in_units(self, values: Floats) -> Floats:
        """From the scale to the series' units, within the possible range and zero where the series is closed."""
        low, high = np.nanmin(self.series.values), np.nanmax(self.series.values)
        # Across long gaps a model can swing far beyond anything that the series ever did.
        sane = np.clip(self.scale.backward(values), low - _REACH * (high - low), high + _REACH * (high - low))
        return np.where(self.closed, 0.0, self.possible.within(sane))

    @cached_property
    def regular(self) -> Floats:
        """All that is explained apart from the level, with what each holiday and event did that time."""
        return np.asarray(self.baseline - self.parts[LEVEL] + self.effects.surprise)

    def adjusted(self) -> Series:
        """What the model leaves: the level and the remainder, in the series' units. Closed points are gaps."""
        values = self.scale.backward(self.scale.forward(self.series.values) - self.regular)
        plain = np.where(self.regular == 0, self.series.values, values)
        return replace(
            self.series, values=np.where(self.closed, np.nan, plain), periods=(), controls={}, context=Context()
        )

    def readjusted(self, values: Floats) -> Floats:
        """The way back from `adjusted`."""
        return self.in_units(self.scale.forward(values) + self.regular)

    def expected_without(self, hidden: Mask) -> Floats:
        """In the series' units: what the other points say of the `hidden` ones."""
        if self.remainder is None:
            return self.in_units(self.expected)
        return self.in_units(self.remainder.estimates_without(hidden) + self.baseline - self.parts[LEVEL])

    def parts_in_units(self) -> dict[str, Floats]:
        """What each part adds to those before it, so that they add up in the series' units too."""
        parts, total, before = {}, np.zeros(len(self.series)), np.zeros(len(self.series))
        for name, part in self.parts.items():
            total = total + part
            after = self.scale.backward(total)
            parts[name], before = after - before, after
        if self.closed.any():
            parts["Closed"] = np.where(self.closed, -before, 0)
        return parts
