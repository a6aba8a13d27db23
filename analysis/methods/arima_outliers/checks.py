"""Whether a fitted model leaves plain noise."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...models.arima.setup import Modelled
from ...signal.diagnostics.correlation import Correlogram, correlogram
from ...signal.diagnostics.residuals import Outcome, default_lags, residual_tests

_LEAST_RESIDUALS = 10
# Of the standardised fit. Below it the model is exact, and the residuals are rounding.
_LEAST_VARIANCE = 1e-15


@dataclass(frozen=True, eq=False)
class ResidualCheck:
    residuals: Floats
    """Without the points that have none."""
    outcomes: list[Outcome]
    correlogram: Correlogram
    lags: int
    freedom: int
    """Of the portmanteau tests: the lags less the ARMA coefficients."""


def check_residuals(modelled: Modelled) -> ResidualCheck | None:
    """None if the model leaves too little over to be tested."""
    residuals, order = modelled.residuals[np.isfinite(modelled.residuals)], modelled.fit.order
    if len(residuals) < _LEAST_RESIDUALS or modelled.fit.variance < _LEAST_VARIANCE:
        return None
    fitted = sum(order.counts)
    lags = default_lags(len(residuals), order.period, fitted)
    outcomes = residual_tests(residuals, lags, fitted)
    return ResidualCheck(residuals, outcomes, correlogram(residuals, modelled.series.periods), lags, lags - fitted)
