"""The Gaussian-mixture detector of tsrobprep: normal clusters, and one inflated component for the outliers."""

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.findings import Result
from ...core.hooks import Progress
from ...core.lazy import lazy_import
from ...core.series import Series
from ...core.settings import Number, Switch, setting
from ...prepare.settings import DetectorSettings
from ..method import Method
from .banded import flagged_result
from .features import Features, point_features, without_echoes

mixture = lazy_import("sklearn.mixture")
special = lazy_import("scipy.special")
stats = lazy_import("scipy.stats")

_MOST_ROWS = 1500
# Several features are often exactly 0, and a cluster must not collapse onto that.
_LEAST_VARIANCE = 0.05


@dataclass(frozen=True, kw_only=True)
class MixtureSettings(DetectorSettings):
    probability: float = setting(
        0.5,
        Number(0.01, 0.99, 0.01),
        "Least probability",
        "Of belonging to the outliers. Lower flags more.",
        refits=False,
    )
    replications: int = setting(
        3, Number(1, 20, 1), "Replications", "Fits on different subsets, whose probabilities are averaged."
    )
    clusters: int = setting(
        5, Number(1, 9, 1), "Most clusters", "BIC chooses how many normal clusters there are, up to this."
    )
    outlier_share: float = setting(
        2.0, Number(0.1, 10, 0.1), "Expected outliers", "As a multiple of the square root of the length."
    )
    inflation: float = setting(
        1.0, Number(0.1, 10, 0.1), "Inflation", "The outliers' covariance is the data's times this times log(n)²."
    )
    decompose: bool = setting(
        True, Switch(), "Remove season and trend", "Build the features from the remainder of MSTL."
    )
    seed: int = setting(0, Number(0, 10**9, 1), "Seed", "Another seed draws other subsets.")


@dataclass(frozen=True, eq=False)
class _Fit:
    features: Features
    probabilities: Floats
    causes: Ints
    """For each point, the feature that lies furthest from its cluster."""


def _fit(series: Series, settings: MixtureSettings, progress: Progress) -> _Fit:
    features, n = point_features(series, decompose=settings.decompose), series.observed
    rows, known, random = features.matrix(), np.flatnonzero(~series.gaps), np.random.default_rng(settings.seed)
    covariance = np.cov(rows[known].T) + _LEAST_VARIANCE * np.eye(rows.shape[1])
    wide = stats.multivariate_normal(rows[known].mean(axis=0), covariance * settings.inflation * np.log(n) ** 2).logpdf(
        rows
    )
    share = min(settings.outlier_share / np.sqrt(n), 0.2)
    # The most remote rows start in the outliers' component, so that no cluster forms around them.
    odds, probabilities, deviations = -wide, np.zeros(len(rows)), np.zeros(rows.shape)
    typical = known[odds[known] <= np.quantile(odds[known], 1 - share / 2)]
    forms = [(k, form) for k in range(1, min(settings.clusters, max(1, n // 50)) + 1) for form in ("full", "diag")]
    for done in range(settings.replications + 1):
        subset = rows[random.choice(typical, min(_MOST_ROWS, int(0.9 * len(typical))), replace=False)]
        options = {"reg_covar": _LEAST_VARIANCE, "random_state": settings.seed, "init_params": "k-means++", "tol": 0.01}
        fits = [mixture.GaussianMixture(k, covariance_type=form, **options).fit(subset) for k, form in forms]
        best = fits[int(np.argmin([fit.bic(subset) for fit in fits]))]
        odds = np.log(share / (1 - share)) + wide - best.score_samples(rows)
        if done:
            cluster = best.predict(rows)
            variances = best.covariances_ if best.covariance_type == "diag" else np.einsum("kii->ki", best.covariances_)
            probabilities += special.expit(odds) / settings.replications
            deviations += (rows - best.means_[cluster]) ** 2 / variances[cluster]
        else:
            # The first fit only settles the form of the mixture and which rows are normal.
            forms, typical = [(best.n_components, best.covariance_type)], np.union1d(typical, known[odds[known] < 0])
        progress((done + 1) / (settings.replications + 1))
    return _Fit(features, probabilities, deviations.argmax(axis=1))


def _decide(series: Series, fit: _Fit, settings: MixtureSettings, progress: Progress) -> Result:
    flagged, names = without_echoes(fit.probabilities > settings.probability, fit.features), list(fit.features.table)
    result = flagged_result(series, flagged, fit.probabilities, fit.features.expected(series, flagged))
    notes = (f"Most unusual in its {names[fit.causes[each.index]]}." for each in result.findings)
    return replace(
        result, findings=tuple(replace(each, note=note) for each, note in zip(result.findings, notes, strict=True))
    )


METHOD = Method(
    name="gaussian-mixture",
    title="Gaussian mixture (tsrobprep)",
    summary="Points whose value and gradients fit no cluster of normal points; the score is a probability.",
    settings=MixtureSettings,
    fit=_fit,
    decide=_decide,
    least_points=20,
    threshold="probability",
)
