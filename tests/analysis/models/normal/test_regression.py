import numpy as np
import pytest

from analysis.models.normal.regression import Wander, regress

N = 60
WANDER = Wander(stiffness=5.0, spread=0.7, noise=0.8)
PRIOR = np.array([4.0, 0.5])


def dense_fit(values, columns):
    """The level and the coefficients from one penalised least-squares problem."""
    known = ~np.isnan(values)
    design = np.hstack([np.eye(N), columns])[known]
    steps = np.diff(np.eye(N), axis=0)
    penalty = np.zeros((N + 2, N + 2))
    penalty[:N, :N] = WANDER.stiffness * steps.T @ steps / WANDER.spread**2
    penalty[N:, N:] = np.diag(1 / PRIOR)
    covariance = np.linalg.inv(design.T @ design / WANDER.spread**2 + penalty)
    solution = covariance @ design.T @ values[known] / WANDER.spread**2
    return solution[:N], solution[N:], covariance[N:, N:]


@pytest.fixture
def problem(random):
    columns = np.column_stack([random.random(N) < 0.2, random.normal(size=N)])
    values = random.normal(size=N).cumsum() / 3 + columns @ [3, -1] + random.normal(0, 0.7, N)
    values[[7, 30, 31]] = np.nan
    return values, columns


def test_it_solves_the_penalised_least_squares_problem(problem):
    fit = regress(*problem, PRIOR, WANDER, rounds=1)
    level, coefficients, covariance = dense_fit(*problem)
    assert fit.level == pytest.approx(level, abs=1e-6)
    assert fit.coefficients == pytest.approx(coefficients, abs=1e-6)
    assert fit.covariance == pytest.approx(covariance, abs=1e-6)


def test_each_point_is_predicted_as_if_it_were_left_out(problem):
    values, columns = problem
    fit = regress(values, columns, PRIOR, WANDER, rounds=1)
    for point in np.flatnonzero(~np.isnan(values)):
        level, coefficients, _ = dense_fit(np.where(np.arange(N) == point, np.nan, values), columns)
        effect = columns[point] @ coefficients
        assert fit.effect_by_others[point] == pytest.approx(effect, abs=1e-6)
        assert fit.departure[point] == pytest.approx(values[point] - level[point] - effect, abs=1e-6)


def test_a_typo_does_not_move_an_effect(problem):
    values, columns = problem
    sound = regress(values, columns, PRIOR, WANDER).coefficients
    values[np.flatnonzero(columns[:, 0] * ~np.isnan(values))[0]] += 100
    assert regress(values, columns, PRIOR, WANDER).coefficients == pytest.approx(sound, abs=0.3)
