"""Maximum likelihood. Regression coefficients and the variance drop out, so the optimiser sees only the rest."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from ...core.arrays import Floats
from ...core.lazy import lazy_import
from ...core.spread import ROUNDING, as_unit
from .model import Model, Order, split
from .terms import Disturbance, Term, design
from .whitening import Whitener

optimize = lazy_import("scipy.optimize")

# Past this cost of a regression at every step, effects and coefficients are estimated in turn (Chen and Liu's way).
_COSTLY_REGRESSION = 1_000_000
_LONG = 1000


@dataclass(frozen=True, eq=False)
class Fit:
    values: Floats
    terms: tuple[Term, ...]
    whitener: Whitener
    free: Floats
    """The optimiser's form of the ARMA coefficients, to start another fit from."""
    weights: Floats
    """One for each term."""
    residuals: Floats
    """Whitened, and fewer than the values by the points lost to differencing."""
    inverse_gram: Floats

    @property
    def model(self) -> Model:
        return self.whitener.model

    @property
    def order(self) -> Order:
        return self.model.order

    @cached_property
    def variance(self) -> float:
        return max(float(self.residuals @ self.residuals) / self.whitener.count, ROUNDING**2)

    @property
    def log_likelihood(self) -> float:
        return float(
            -0.5 * (self.whitener.count * (np.log(2 * np.pi * self.variance) + 1) + self.whitener.log_determinant)
        )

    @cached_property
    def t_values(self) -> Floats:
        """Of the terms. On a long series the ARMA coefficients are as good as known, which saves the curvature."""
        long = len(self.values) > _LONG or not self.terms
        return self.weights / np.sqrt(np.diag(self.variance * self.inverse_gram if long else self.uncertainty()[2]))

    def criterion(self, name: str) -> float:
        """`aic`, `aicc` or `bic`."""
        n, k = self.whitener.count, len(self.free) + len(self.terms) + len(_rated(self.terms)) + 1
        correction = 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else np.inf
        return float(-2 * self.log_likelihood + {"aic": 2 * k, "aicc": 2 * k + correction, "bic": k * np.log(n)}[name])

    def effect(self, chosen: Callable[[Term], bool], n: int | None = None) -> Floats:
        """The sum of what the chosen terms add, over `n` points."""
        picked = [position for position, term in enumerate(self.terms) if chosen(term)]
        return design(tuple(self.terms[p] for p in picked), n or len(self.values), self.model) @ self.weights[picked]

    def uncertainty(self) -> tuple[Floats, Floats, Floats]:
        """Standard errors of the ARMA coefficients and of the rates (NaN at a boundary); the weights' covariance."""
        centre = np.concatenate((self.model.coefficients, [event.rate for event in _rated(self.terms)]))
        size, arma, step = len(centre), len(self.free), 1e-4

        columns = _columns(self.values, self.terms, self.model)

        def at(shift: Floats) -> Fit:
            point = centre + step * shift
            terms, model = _with_rates(self.terms, point[arma:]), Model(self.order, point[:arma])
            return regress(self.values, terms, model, self.free, None if point[arma:].size else columns)

        covariance, units = self.variance * self.inverse_gram, np.eye(size)
        try:
            ahead, behind = ([at(sign * unit) for unit in units] for sign in (1, -1))
            bends = [
                a.log_likelihood + b.log_likelihood - 2 * self.log_likelihood
                for a, b in zip(ahead, behind, strict=True)
            ]
            curvature = np.diag(bends)
            for i, j in zip(*np.triu_indices(size, 1), strict=True):
                both = at(units[i] + units[j]).log_likelihood + at(-units[i] - units[j]).log_likelihood
                curvature[i, j] = curvature[j, i] = (both - 2 * self.log_likelihood - bends[i] - bends[j]) / 2
            root = np.linalg.inv(np.linalg.cholesky(-curvature / step**2))
        except np.linalg.LinAlgError:
            return np.full(arma, np.nan), np.full(size - arma, np.nan), covariance
        slopes = np.array([(a.weights - b.weights) / (2 * step) for a, b in zip(ahead, behind, strict=True)])
        errors = np.sqrt((root**2).sum(axis=0))
        carried = root @ slopes.reshape(size, len(self.terms))
        return errors[:arma], errors[arma:], covariance + carried.T @ carried


def regress(values: Floats, terms: tuple[Term, ...], model: Model, free: Floats, columns: Floats | None = None) -> Fit:
    """Generalised least squares with the ARMA coefficients given."""
    whitener = Whitener(model, len(values), np.flatnonzero(np.isnan(values)))
    white = whitener(_columns(values, terms, model) if columns is None else columns)
    return _solved(values, terms, whitener, free, white, _gram(white[:, 1:]))


def regress_each(fit: Fit, alternatives: Sequence[tuple[Term, ...]]) -> Iterator[Fit]:
    """`regress` with each set of terms in place of the fit's own. A column that they share is whitened once."""
    places = {term: place for place, term in enumerate(dict.fromkeys(chain(*alternatives)))}
    white = np.asfortranarray(fit.whitener(_columns(fit.values, tuple(places), fit.model)))
    gram = _gram(white[:, 1:])
    for terms in alternatives:
        own = np.array([places[term] for term in terms], np.int64)
        yield _solved(
            fit.values, terms, fit.whitener, fit.free, white[:, np.append(0, own + 1)], gram[np.ix_(own, own)]
        )


def _solved(
    values: Floats, terms: tuple[Term, ...], whitener: Whitener, free: Floats, white: Floats, gram: Floats
) -> Fit:
    inverse = np.linalg.inv(gram)
    weights = inverse @ (white[:, 1:].T @ white[:, 0])
    return Fit(values, terms, whitener, free, weights, white[:, 0] - white[:, 1:] @ weights, np.asarray(inverse))


def fit_arima(
    values: Floats, order: Order, terms: tuple[Term, ...] = (), like: Fit | None = None, *, rough: bool = False
) -> Fit:
    """Values should be of order 1; NaN is missing. `like` gives the start. Raises `LinAlgError` if nothing fits."""
    if len(values) - np.isnan(values).sum() - order.lost <= sum(order.counts) + len(terms) + 1:
        raise np.linalg.LinAlgError("too few values for this model")
    free = _start(values, order, like)
    if len(values) * len(terms) ** 2 > _COSTLY_REGRESSION and not _rated(terms):
        for _ in range(1 if rough else 2):
            effects = regress(values, terms, Model.from_free(order, free), free).effect(lambda term: True)
            free = _optimise(values - effects, order, (), free, rough)[0]
    else:
        # A shock's shape follows the model, so it is renewed once the model has moved.
        for _ in range(1 + any(isinstance(term, Disturbance) and term.shape == "IO" for term in terms)):
            free, terms = _optimise(values, order, terms, free, rough)
    return regress(values, terms, Model.from_free(order, free), free)


def _optimise(
    values: Floats, order: Order, terms: tuple[Term, ...], free: Floats, rough: bool
) -> tuple[Floats, tuple[Term, ...]]:
    n, arma, gaps = len(values), len(free), np.flatnonzero(np.isnan(values))
    rated = [position for position, term in enumerate(terms) if term in _rated(terms)]
    start = np.concatenate((free, [np.arcsin(2 * event.rate / 0.999 - 1) for event in _rated(terms)]))
    if not len(start):
        return free, terms
    columns = _columns(values, terms, Model.from_free(order, free))

    def with_rates(point: Floats) -> tuple[Term, ...]:
        return _with_rates(terms, 0.999 * (np.sin(point[arma:]) + 1) / 2)

    def scaled_residuals(shifted: Floats) -> Floats:
        """Their sum of squares is least where the likelihood is greatest."""
        point = shifted - 10
        model = Model.from_free(order, point[:arma])
        for position in rated:
            columns[:, position + 1] = with_rates(point)[position].column(n, model)
        try:
            whitener = Whitener(model, n, gaps)
            white = whitener(columns)
        except np.linalg.LinAlgError:
            return np.full(n - order.lost, 1e6)  # Steers the optimiser away from a unit root.
        residuals, regressors = white[:, 0], white[:, 1:]
        if terms:
            residuals = residuals - regressors @ np.linalg.solve(_gram(regressors), regressors.T @ residuals)
        return np.asarray(residuals * np.exp(whitener.log_determinant / (2 * whitener.count)))

    # MINPACK's steps are relative, so the parameters are kept away from zero. Its first stride is about half a unit.
    tolerance, stride = (0.02 if rough else 2e-6) / n, 0.05 / np.sqrt(len(start))
    options = {"ftol": tolerance, "xtol": 1e-8, "epsfcn": 1e-14, "factor": stride, "diag": np.ones(len(start))}
    best = (
        optimize.leastsq(
            scaled_residuals, start + 10, maxfev=(25 if rough else 100) * (len(start) + 1), full_output=True, **options
        )[0]
        - 10
    )
    return best[:arma], with_rates(best)


def _columns(values: Floats, terms: tuple[Term, ...], model: Model) -> Floats:
    return np.column_stack([np.nan_to_num(values), design(terms, len(values), model)])


def _gram(white: Floats) -> Floats:
    """A trace of ridge keeps it invertible when terms coincide; such terms then show no significance."""
    gram = white.T @ white
    gram.flat[:: len(gram) + 1] = gram.diagonal() * (1 + 1e-13) + 1e-14
    return gram


def _start(values: Floats, order: Order, like: Fit | None) -> Floats:
    if like and (like.order.d, like.order.D) == (order.d, order.D):
        parts = split(like.order, np.clip(np.arcsin(np.sin(like.free)), -1.4, 1.4).tolist())
        return np.array(
            [x for part, count in zip(parts, order.counts, strict=True) for x in [*part, *[0.0] * count][:count]]
        )
    free = np.zeros(sum(order.counts))
    if order.p:
        differenced = order.difference(values)
        centred = (
            np.nan_to_num(differenced - np.nanmean(differenced)) if np.isfinite(differenced).any() else np.zeros(2)
        )
        free[0] = 0.9 * (centred[1:] @ centred[:-1]) / as_unit(centred @ centred)
    return free


def _rated(terms: tuple[Term, ...]) -> list[Disturbance]:
    return [term for term in terms if isinstance(term, Disturbance) and term.has_free_rate]


def _with_rates(terms: tuple[Term, ...], rates: Floats) -> tuple[Term, ...]:
    renewed: dict[Term, Term] = {
        event: replace(event, rate=float(rate)) for event, rate in zip(_rated(terms), rates, strict=True)
    }
    return tuple(renewed.get(term, term) for term in terms)
