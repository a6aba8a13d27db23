"""What the calendar, the analyst's events and the drivers add to a series."""

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from ...core.arrays import Floats, Ints

Z_95 = 1.96


class Source(StrEnum):
    HOLIDAYS = "Holidays"
    RECURRING = "Recurring days"
    EVENTS = "Events"
    DRIVERS = "Drivers"


@dataclass(frozen=True, eq=False)
class Effect:
    """One named thing, and what it adds on average to the points that it touches, on the model's scale."""

    name: str
    source: Source
    points: Ints
    size: float
    error: float


@dataclass(frozen=True, eq=False)
class Curve:
    """What a driver adds at each of its values against its usual one, on the model's scale."""

    name: str
    at: Floats
    size: Floats
    error: Floats


@dataclass(frozen=True, eq=False)
class Effects:
    """Arrays have a value for each point, or are a plain 0."""

    parts: dict[str, Floats] = field(default_factory=dict)
    surprise: Floats | float = 0.0
    """How far this occurrence differed from the effect that was expected of it."""
    doubt: Floats | float = 0.0
    """The variance of that difference."""
    named: tuple[Effect, ...] = ()
    curves: tuple[Curve, ...] = ()

    @property
    def total(self) -> Floats | float:
        """All that they did, expected or not."""
        return sum(self.parts.values(), self.surprise)

    def part_of(self, effect: Effect) -> Floats:
        """The part that holds this effect, among others."""
        name = part_name(effect.name) if effect.source == Source.DRIVERS else effect.source.value
        return self.parts.get(name, np.zeros(np.size(self.doubt)))

    def __add__(self, other: "Effects") -> "Effects":
        return Effects(
            self.parts | other.parts,
            self.surprise + other.surprise,
            self.doubt + other.doubt,
            self.named + other.named,
            self.curves + other.curves,
        )


def part_name(driver: str) -> str:
    return f"Driver ({driver})"
