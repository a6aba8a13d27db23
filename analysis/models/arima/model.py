"""A seasonal ARIMA model's orders and coefficients, with R's signs: (1 - ar B) y = (1 + ma B) e."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.lazy import lazy_import

lapack = lazy_import("scipy.linalg.lapack")


class Order(NamedTuple):
    p: int = 0
    d: int = 0
    q: int = 0
    P: int = 0
    D: int = 0
    Q: int = 0
    period: int = 1

    @property
    def counts(self) -> tuple[int, int, int, int]:
        """Of the coefficients: ar, ma, seasonal ar, seasonal ma."""
        return self.p, self.q, self.P, self.Q

    @property
    def lost(self) -> int:
        """Points that differencing uses up."""
        return self.d + self.D * self.period

    @property
    def names(self) -> list[str]:
        kinds = zip(("ar", "ma", "sar", "sma"), self.counts, strict=True)
        return [f"{kind}{lag + 1}" for kind, count in kinds for lag in range(count)]

    def difference(self, values: Floats) -> Floats:
        """Along the first axis."""
        for lag in [1] * self.d + [self.period] * self.D:
            values = values[lag:] - values[:-lag]
        return values

    def __str__(self) -> str:
        seasonal = f"({self.P},{self.D},{self.Q})[{self.period}]" if self.P + self.D + self.Q else ""
        return f"ARIMA({self.p},{self.d},{self.q}){seasonal}"


@dataclass(frozen=True, eq=False)
class Model:
    order: Order
    coefficients: Floats
    """In the order of `Order.names`."""

    @classmethod
    def from_free(cls, order: Order, free: Floats) -> "Model":
        """Any real numbers give a stationary, invertible model: they are mapped to partial autocorrelations."""
        coefficients: list[float] = []
        # The sine lets a moving average reach its boundary, where the maximum often lies.
        for kind, partials in enumerate(split(order, (0.99999 * np.sin(free)).tolist())):
            weights: list[float] = []
            for partial in partials:
                weights = [a - partial * b for a, b in zip(weights, weights[::-1], strict=True)] + [partial]
            coefficients += [-weight for weight in weights] if kind % 2 else weights
        return cls(order, np.array(coefficients))

    @cached_property
    def ar(self) -> Floats:
        """The stationary polynomial, starting with 1."""
        return self._product(0, -1.0)

    @cached_property
    def ma(self) -> Floats:
        return self._product(1, 1.0)

    @cached_property
    def integrated_ar(self) -> Floats:
        """With the differences multiplied in."""
        lost = self.order.lost
        return self.order.difference(np.pad(self.ar, lost))

    def smallest_root(self) -> float:
        """Of both polynomials. Near 1 the model is close to needing one difference more or fewer."""
        roots = [np.inf]
        for kind, part in enumerate(split(self.order, self.coefficients.tolist())):
            if any(part):
                largest = np.abs(np.roots([1, *(part if kind % 2 else np.negative(part))])).max()
                roots.append(largest ** (-1 / (self.order.period if kind > 1 else 1)))
        return float(min(roots))

    def _product(self, kind: int, sign: float) -> Floats:
        parts = split(self.order, (sign * self.coefficients).tolist())
        ordinary = np.array([1.0, *parts[kind]])
        if not parts[kind + 2]:
            return ordinary
        seasonal = np.zeros(len(parts[kind + 2]) * self.order.period + 1)
        seasonal[:: self.order.period] = [1.0, *parts[kind + 2]]
        return np.convolve(ordinary, seasonal)


def split(order: Order, values: list[float]) -> list[list[float]]:
    p, q, big_p, big_q = order.counts
    return [values[start:stop] for start, stop in pairwise((0, p, p + q, p + q + big_p, p + q + big_p + big_q))]


def expand(numerator: Floats, denominator: Floats, length: int) -> Floats:
    """The first weights of one polynomial in B over another."""
    band = np.repeat(denominator[:length, None], length, axis=1)
    weights = np.zeros(length)
    weights[: len(numerator)] = numerator[:length]
    return np.asarray(lapack.dtbtrs(band, weights, uplo="L")[0])
