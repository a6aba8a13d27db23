"""A fitted model's coefficients as a table, in the series' own units."""

import numpy as np
import pandas as pd

from ...core.lazy import lazy_import
from .setup import Modelled
from .terms import Disturbance, Regressor, Term, Trend

special = lazy_import("scipy.special")


def coefficient_table(modelled: Modelled) -> pd.DataFrame:
    fit = modelled.fit
    arma_errors, rate_errors, covariance = fit.uncertainty()
    # The fit is of standardised columns, which makes each weight in the data's units a linear form of its weights.
    units = np.diag([modelled.scale / (term.scale if isinstance(term, Regressor) else 1) for term in fit.terms])
    is_mean = np.array([term == Trend(0) for term in fit.terms], dtype=bool)
    units[is_mean] -= [term.centre if isinstance(term, Regressor) else 0 for term in fit.terms] * np.diag(units)
    rated = [term for term in fit.terms if isinstance(term, Disturbance) and term.has_free_rate]
    names = [
        *fit.order.names,
        *(_name(term, modelled) for term in fit.terms),
        *(f"rate of the {_name(e, modelled)}" for e in rated),
    ]
    estimates = np.concatenate(
        (fit.model.coefficients, units @ fit.weights + modelled.centre * is_mean, [e.rate for e in rated])
    )
    errors = np.concatenate((arma_errors, np.sqrt(np.diag(units @ covariance @ units.T)), rate_errors))
    return pd.DataFrame(
        {
            "Term": names,
            "Estimate": estimates,
            "Standard error": errors,
            "t": estimates / errors,
            "p": 2 * special.ndtr(-np.abs(estimates / errors)),
        }
    )


def _name(term: Term, modelled: Modelled) -> str:
    if not isinstance(term, Disturbance):
        return term.name
    shape = term.kind.words if term.shape.isupper() else term.shape
    return f"{shape} {modelled.series.timeline.when(term.index + modelled.first)}"
