"""The regressors of a model: given columns, and events with a date and a shape."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ...core.arrays import Floats
from ...core.findings import Kind
from .model import Model, expand

# A known intervention's shape, and the kind of finding that it is.
SHAPES = {"pulse": Kind.AO, "step": Kind.LS, "decay": Kind.TC, "gradual": Kind.LS}


@dataclass(frozen=True, eq=False)
class Regressor:
    name: str
    values: Floats
    """May run on past the series, for forecasts; the last value is repeated where it does not."""
    centre: float = 0.0
    scale: float = 1.0
    """What the values were standardised by."""

    def column(self, n: int, model: Model) -> Floats:
        return np.pad(self.values[:n], (0, max(0, n - len(self.values))), mode="edge")


@dataclass(frozen=True)
class Trend:
    """The mean (degree 0) or the drift (degree 1)."""

    degree: int

    @property
    def name(self) -> str:
        return ("mean", "drift")[self.degree]

    def column(self, n: int, model: Model) -> Floats:
        return np.arange(n, dtype=np.float64) ** self.degree


@dataclass(frozen=True)
class Disturbance:
    shape: str
    """An outlier's type, or one of `SHAPES`."""
    index: int
    rate: float = 0.7
    """The share of a temporary effect that is left after one point."""
    known: bool = False
    """Given by the analyst, so never discarded."""

    @property
    def kind(self) -> Kind:
        return SHAPES.get(self.shape) or Kind(self.shape)

    @property
    def name(self) -> str:
        return f"{self.shape}@{self.index}"

    @property
    def has_free_rate(self) -> bool:
        return self.shape in ("decay", "gradual")

    def polynomials(self, model: Model) -> tuple[Floats, Floats]:
        """The effect is a pulse through this numerator and denominator in B."""
        if self.shape == "IO":
            return model.ma, model.integrated_ar
        denominators = {
            Kind.AO: [1.0],
            Kind.LS: [1.0, -1 - self.rate, self.rate] if self.shape == "gradual" else [1.0, -1.0],
            Kind.TC: [1.0, -self.rate],
            Kind.SLS: [1.0, *[0.0] * (model.order.period - 1), -1.0],
        }
        return np.ones(1), np.array(denominators[self.kind])

    def column(self, n: int, model: Model) -> Floats:
        column = np.zeros(n)
        if self.shape in ("AO", "LS"):
            column[self.index : self.index + 1 if self.shape == "AO" else n] = 1
        elif self.index < n:
            # A decay is cut off before it reaches the denormal numbers, which are slow to compute with.
            length = min(n - self.index, int(-40 / np.log(max(self.rate, 1e-9))) + 1 if self.kind == Kind.TC else n)
            column[self.index : self.index + length] = expand(*self.polynomials(model), length)
        return column


Term: TypeAlias = Regressor | Trend | Disturbance


def design(terms: tuple[Term, ...], n: int, model: Model) -> Floats:
    return np.array([term.column(n, model) for term in terms]).reshape(len(terms), n).T
