"""The Gibbs sampler of a Bayesian structural time series model.

One sweep draws the variances (by Metropolis steps, with states and coefficients integrated out), which regressors
are in (spike and slab), their coefficients, and the states. All values are standardised.
"""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Mask
from ...core.hooks import Progress
from ...core.lazy import lazy_import
from .states import Integrated, Spreads, States

lapack = lazy_import("scipy.linalg.lapack")

# Each log standard deviation's prior mean, relative to the series' noise, and spread; wide, so that the data decides.
_PRIORS = {"noise": (-0.5, 1.2), "level": (-2.9, 1.7), "slope": (-5.0, 2.0), "error": (-0.5, 1.5), "drift": (-4.0, 1.5)}
_REACH = 3.5
# R's CausalImpact: a guess of each standard deviation, and how many observations that guess is worth.
_R_PRIORS = {"noise": (0.2**0.5, 50), "level": (0.01, 32)}


@dataclass(frozen=True, eq=False)
class Design:
    """Regressors over the whole study; the values cover its first part, which is learnt from."""

    values: Floats
    regressors: Floats
    chances: Floats
    """For each regressor, the prior probability of being in: 1 for a season's columns."""
    drifting: Floats
    noise: float
    """The size of the series' moves that the regressors leave, which the priors refer to."""
    slope: bool
    error: bool
    as_in_r: bool


@dataclass(frozen=True, eq=False)
class Posterior:
    paths: Floats
    """Draws by points after those learnt from."""
    trend: Floats
    """Its posterior mean over the whole study, as are the coefficients'."""
    coefficients: Floats
    inclusion: Floats
    noise: float
    traces: Floats
    """Draws by quantities to judge convergence on: the expected mean after the intervention, and the total noise."""


class _Chain:
    def __init__(self, design: Design, random: np.random.Generator) -> None:
        n, self.design, self.random = len(design.values), design, random
        columns = np.column_stack([np.nan_to_num(design.values), design.regressors[:n]])
        self.states = States(
            columns, ~np.isnan(design.values), design.drifting[:n], slope=design.slope, error=design.error
        )
        self.names = [
            "noise",
            "level",
            *["slope"] * design.slope,
            *["error"] * design.error,
            *["drift"] * bool(design.drifting.size),
        ]
        self.centres, self.widths = np.array([_PRIORS[name] for name in self.names] + [(0.3, 0.8)] * design.error).T
        self.centres[: len(self.names)] += np.log(design.noise)
        self.point = np.log([design.noise, 0.01]) if design.as_in_r else self.centres.copy()
        self.included: Mask = design.chances > 0
        integrated = self.states.integrate(self.spreads(self.point))
        if integrated is None:
            raise np.linalg.LinAlgError("the states' precision is not positive definite")
        self.integrated, self.evidence = integrated, self._evidence(integrated, self.included)

    def spreads(self, point: Floats) -> Spreads:
        memory = {"memory": 0.98 * float(np.tanh(point[-1]))} if self.design.error else {}
        return Spreads(**dict(zip(self.names, np.exp(point).tolist(), strict=False)), **memory)

    def move(self, step: Floats) -> bool:
        """A Metropolis step of the variances."""
        point = self.point + step
        prior = self._log_prior(point) - self._log_prior(self.point)
        if prior > -30 and (integrated := self.states.integrate(self.spreads(point))):
            evidence = self._evidence(integrated, self.included)
            if np.log(self.random.random()) < evidence - self.evidence + prior:
                self.point, self.integrated, self.evidence = point, integrated, evidence
                return True
        return False

    def select(self) -> None:
        """Each optional regressor in turn, given the others."""
        optional = np.flatnonzero(self.design.chances < 1)
        for column in self.random.permutation(optional)[:8]:
            other, chance = self.included.copy(), self.design.chances[column]
            other[column] = not other[column]
            evidence = self._evidence(self.integrated, other)
            if self.random.logistic() < evidence - self.evidence + np.log(chance / (1 - chance)) * (
                1 if other[column] else -1
            ):
                self.included, self.evidence = other, evidence

    def coefficients(self) -> Floats:
        drawn, (factor, solved) = np.zeros(len(self.included)), self._regression(self.integrated, self.included)
        drawn[self.included] = np.linalg.solve(factor.T, solved + self.random.standard_normal(len(solved)))
        return drawn

    def _regression(self, integrated: Integrated, included: Mask) -> tuple[Floats, Floats]:
        """The slab is standard normal, which also keeps collinear controls apart."""
        columns = np.flatnonzero(included) + 1
        if not len(columns):
            return np.empty((0, 0)), np.empty(0)
        precision = integrated.gram[columns][:, columns]
        precision.flat[:: len(columns) + 1] += 1
        factor, failed = lapack.dpotrf(precision, lower=1)
        if failed:
            return np.full(factor.shape, np.nan), np.full(len(columns), np.nan)
        return factor, lapack.dtrtrs(factor, integrated.gram[columns, 0], lower=1)[0]

    def _evidence(self, integrated: Integrated, included: Mask) -> float:
        """The log-likelihood of the variances and the choice of regressors; NaN, which no step accepts, on failure."""
        factor, solved = self._regression(integrated, included)
        return float(
            -0.5 * (integrated.log_determinant + integrated.gram[0, 0] - solved @ solved)
            - np.log(factor.diagonal()).sum()
        )

    def _log_prior(self, point: Floats) -> float:
        if self.design.as_in_r:
            guesses = _R_PRIORS | ({} if self.design.regressors.size else {"noise": (1.0, 0.01)})
            return float(
                sum(
                    -worth * (x + 0.5 * guess**2 * np.exp(-2 * x))
                    for x, (guess, worth) in zip(point, guesses.values(), strict=True)
                )
            )
        distances = (point - self.centres) / self.widths
        return float(-0.5 * distances @ distances) if distances.min() > -_REACH else -np.inf


def sample(design: Design, draws: int, random: np.random.Generator, progress: Progress) -> Posterior:
    chain, n, warm_up = _Chain(design, random), len(design.values), max(60, draws // 5)
    size, history, stride = len(chain.point), [chain.point], 1.0
    shape = np.diag(np.minimum(chain.widths, 1.0)) / 2
    ends, coefficients, points, trend = [], [], [], np.zeros(n)
    for sweep in range(warm_up + draws):
        moves = [
            chain.move(stride * shape @ random.standard_normal(size))
            for _ in range(2 if sweep < warm_up or draws >= 500 else 1)
        ]
        chain.select()
        if sweep < warm_up:
            # The proposal learns the posterior's shape, and a size that is accepted a third of the time.
            history.append(chain.point)
            stride *= np.exp((np.mean(moves) - 0.33) * 2 / np.sqrt(sweep + 4))
            if sweep % 30 == 29 and sweep < warm_up - 20:
                shape = np.linalg.cholesky(
                    np.cov(np.array(history[sweep // 3 :]).T) + 0.1 * shape @ shape.T + 1e-4 * np.eye(size)
                )
            continue
        coefficients.append(chain.coefficients())
        states = chain.integrated.draw(coefficients[-1], random).reshape(n, -1)
        ends.append(states[-1])
        points.append(chain.spreads(chain.point))
        trend += states[:, 0] / draws
        progress(sweep / (warm_up + draws))
    return _carried_forward(design, chain.states, np.array(ends), np.array(coefficients), points, trend, random)


def _carried_forward(
    design: Design,
    states: States,
    ends: Floats,
    coefficients: Floats,
    spreads: list[Spreads],
    trend: Floats,
    random: np.random.Generator,
) -> Posterior:
    """Each draw's own states, variances and coefficients make one whole path."""
    n, noise = len(design.values), np.array([each.noise for each in spreads])
    weights, variances, _ = np.array([states.transition(each) for each in spreads]).transpose(1, 0, 2)
    paths = coefficients @ design.regressors[n:].T
    expected = paths.mean(axis=1) + ends[:, 0]
    fixed = states.loadings[0, : states.size - design.drifting.shape[1]]
    levels = []
    for ahead, drifting in enumerate(design.drifting[n:]):
        slope = ends[:, 1] if design.slope else 0
        ends = weights * ends + np.sqrt(variances) * random.standard_normal(ends.shape)
        ends[:, 0] += slope
        paths[:, ahead] += ends @ np.concatenate((fixed, drifting)) + noise * random.standard_normal(len(ends))
        levels.append(ends[:, 0].mean())
    total = np.sqrt([each.noise**2 + each.error**2 / (1 - each.memory**2) + each.level**2 for each in spreads])
    means, inclusion = coefficients.mean(axis=0), (coefficients != 0).mean(axis=0)
    return Posterior(
        paths,
        np.concatenate((trend, levels)),
        means,
        inclusion,
        float(total.mean()),
        np.column_stack([expected, total]),
    )
