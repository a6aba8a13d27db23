"""Tests of whether a model's residuals are what it assumes: independent, evenly spread and normal."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.lazy import lazy_import

diagnostic = lazy_import("statsmodels.stats.diagnostic")
stats = lazy_import("scipy.stats")

# Shapiro and Wilk's p-value holds up to this length.
_MOST_FOR_SHAPIRO = 5000
_LEVEL = 0.05


@dataclass(frozen=True)
class Outcome:
    test: str
    checks: str
    statistic: float
    p_value: float

    @property
    def passed(self) -> bool:
        return self.p_value >= _LEVEL


def default_lags(n: int, period: int, fitted: int) -> int:
    return min(max(min(2 * period if period > 1 else 10, n // 5), fitted + 3), n - 2)


def residual_tests(residuals: Floats, lags: int, fitted: int) -> list[Outcome]:
    """`fitted` ARMA coefficients are taken off the degrees of freedom of the three portmanteau tests."""
    values = residuals / np.std(residuals)
    plain, squared = (
        diagnostic.acorr_ljungbox(x, lags=[lags], boxpierce=True, model_df=fitted).iloc[0] for x in (values, values**2)
    )
    n, moves = len(values), np.sign(np.diff(values))
    moves = moves[moves != 0]
    distinct, pairs = len(moves) + 1, n * (n - 1) / 2
    tied = sum(count * (count - 1) / 2 for count in np.unique(values, return_counts=True)[1])
    rising_pairs = (
        stats.kendalltau(np.arange(n), values).statistic * np.sqrt(pairs * (pairs - tied)) + pairs - tied
    ) / 2

    def normal(count: float, mean: float, variance: float) -> tuple[float, float]:
        deviate = (count - mean) / np.sqrt(variance)
        return deviate, 2 * stats.norm.sf(abs(deviate))

    turns = normal(int(np.count_nonzero(np.diff(moves))), 2 * (distinct - 2) / 3, (16 * distinct - 29) / 90)
    return [
        Outcome("Box-Pierce", "independence", plain["bp_stat"], plain["bp_pvalue"]),
        Outcome("Ljung-Box", "independence", plain["lb_stat"], plain["lb_pvalue"]),
        Outcome("McLeod-Li", "even spread", squared["lb_stat"], squared["lb_pvalue"]),
        Outcome("Turning points", "independence", *turns),
        Outcome("Rank", "no trend", *normal(rising_pairs, pairs / 2, pairs * (2 * n + 5) / 36)),
        Outcome("Difference sign", "no trend", *normal(int(np.sum(moves > 0)), len(moves) / 2, (distinct + 1) / 12)),
        Outcome("Jarque-Bera", "normality", *stats.jarque_bera(values)),
        Outcome("Shapiro-Wilk", "normality", *stats.shapiro(values[-_MOST_FOR_SHAPIRO:])),
    ]


def verdict(outcomes: list[Outcome]) -> str:
    """Each property is judged at 5%, shared among its tests."""
    problems = {
        "independence": "Some pattern is left in the residuals, so try another order.",
        "no trend": "The residuals drift, so try a drift or another difference.",
        "even spread": "Their spread changes over time; a logarithm or Box-Cox may help.",
        "normality": "They are not normal, so intervals and p-values are rough.",
    }
    failed = [
        checks
        for checks in problems
        if min(p_values := [each.p_value for each in outcomes if each.checks == checks]) < _LEVEL / len(p_values)
    ]
    if not failed:
        return "The residuals look like plain noise: the model fits."
    opening = "" if {"independence", "no trend"} & set(failed) else "No pattern is left in the residuals. "
    return opening + " ".join(problems[checks] for checks in failed)
