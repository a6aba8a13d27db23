"""Hyndman and Khandakar's (2008) stepwise search for the order."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, bridge_gaps
from ...core.lazy import lazy_import
from ...signal.diagnostics.stationarity import differences_needed
from ...signal.interpolation import fill_seasonal
from .fitting import Fit, fit_arima
from .model import Order
from .terms import Term, Trend

pmdarima = lazy_import("pmdarima")

_LARGEST = (5, 5, 2, 2)
_STARTS = ((2, 2, 1, 1), (0, 0, 0, 0), (1, 0, 1, 0), (0, 1, 0, 1))
_MOVES = ((-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1))
# More points would not change the choice of so few coefficients.
_ENOUGH_POINTS = 1500


@dataclass(frozen=True, kw_only=True)
class Search:
    period: int = 1
    criterion: str = "aicc"
    drift: bool = True
    """Whether a model with one difference may have a drift."""
    ordinary: tuple[int, ...] | None = None
    """(p, d, q), if set by hand."""
    seasonal: tuple[int, ...] | None = None
    test: str = "standard"
    engine: str = "oddscope"

    @property
    def is_fixed(self) -> bool:
        return self.ordinary is not None and (self.seasonal is not None or self.period == 1)

    def choose(self, values: Floats, like: Fit | None = None) -> Fit:
        """A rough fit of the best order to the values' last stretch. With `like`, the search starts there."""
        values = values[np.flatnonzero(~np.isnan(values))[-_ENOUGH_POINTS:][0] :]
        filled = fill_seasonal(values, [self.period]) if self.period > 1 else bridge_gaps(values)
        base = self._differences(filled)
        if like and self.ordinary is None:
            # Taking shifts out leaves kinks in a trend, which the test would answer with a second difference.
            base = base._replace(d=min(base.d, max(1, like.order.d)))
        if self.engine == "pmdarima" and not self.is_fixed:
            order, constant = self._ask_pmdarima(filled, base)
            return fit_arima(values, order, trend_terms(order, constant), rough=True)
        fits: dict[tuple[Order, bool], Fit | None] = {}
        best: Fit | None = None

        def improves(counts: tuple[int, ...], constant: bool) -> bool:
            nonlocal best
            order = self._order(base, counts, len(values))
            if order is None or (order, constant) in fits:
                return False
            fit = fits[order, constant] = self._attempt(values, order, constant, best or like)
            if fit and (best is None or fit.criterion(self.criterion) < best.criterion(self.criterion)):
                best = fit
                return True
            return False

        may_drift = self.drift and base.d + base.D == 1
        constant = may_drift or base.d + base.D == 0
        for counts in (like.order.counts, *_STARTS[1:]) if like else _STARTS:
            improves(counts, constant)
        while best and any(improves(*step) for step in self._steps(best, may_drift)):
            pass
        return best or fit_arima(values, base, trend_terms(base, constant), rough=True)

    def _differences(self, filled: Floats) -> Order:
        period = self.period
        if self.is_fixed:
            d, big_d = 0, 0
        elif self.seasonal:
            d = differences_needed(Order(D=self.seasonal[1], period=period).difference(filled), 1, self.test)[0]
            big_d = 0
        else:
            d, big_d = differences_needed(filled, period, self.test)
        return Order(
            d=self.ordinary[1] if self.ordinary else d, D=self.seasonal[1] if self.seasonal else big_d, period=period
        )

    def _order(self, base: Order, counts: tuple[int, ...], n: int) -> Order | None:
        room = (min(5, n // 3, self.period - 1 or 5),) * 2 + (min(2, n // 3 // self.period) * (self.period > 1),) * 2
        if min(counts) < 0 or any(count > most for count, most in zip(counts, _LARGEST, strict=True)):
            return None
        p, q, big_p, big_q = (min(count, most) for count, most in zip(counts, room, strict=True))
        p, q = self.ordinary[::2] if self.ordinary else (p, q)
        big_p, big_q = self.seasonal[::2] if self.seasonal else (big_p, big_q)
        return base._replace(p=p, q=q, P=big_p, Q=big_q)

    def _attempt(self, values: Floats, order: Order, constant: bool, like: Fit | None) -> Fit | None:
        try:
            fit = fit_arima(values, order, trend_terms(order, constant), like, rough=True)
        except np.linalg.LinAlgError:
            if self.is_fixed:
                raise
            return None
        # A root on the unit circle makes forecasts unstable, so a search passes such models over.
        return fit if self.ordinary or self.seasonal or fit.model.smallest_root() > 1.01 else None

    def _steps(self, best: Fit, may_drift: bool) -> Iterator[tuple[tuple[int, ...], bool]]:
        p, q, big_p, big_q = best.order.counts
        constant = bool(best.terms)
        yield from (((p, q, big_p + a, big_q + b), constant) for a, b in _MOVES)
        yield from (((p + a, q + b, big_p, big_q), constant) for a, b in _MOVES)
        if may_drift and not self.is_fixed:
            yield best.order.counts, not constant

    def _ask_pmdarima(self, filled: Floats, base: Order) -> tuple[Order, bool]:
        with warnings.catch_warnings(action="ignore"):  # It warns about each candidate that it rejects.
            try:
                found = pmdarima.auto_arima(
                    filled,
                    m=self.period,
                    d=base.d,
                    D=base.D,
                    information_criterion=self.criterion,
                    error_action="ignore",
                )
            except ValueError as error:
                raise np.linalg.LinAlgError(f"pmdarima found no model: {error}") from error
        ordinary, seasonal = self.ordinary or found.order, self.seasonal or found.seasonal_order[:3]
        return Order._make((*ordinary, *seasonal, self.period)), base.d + base.D == 0 or (
            self.drift and found.with_intercept
        )


def trend_terms(order: Order, constant: bool) -> tuple[Term, ...]:
    differences = order.d + order.D
    return (Trend(differences),) if constant and differences < 2 else ()
