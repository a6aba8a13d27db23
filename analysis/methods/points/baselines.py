"""Isolation Forest and Local Outlier Factor from scikit-learn, on the remainder and its gradient."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.findings import Result
from ...core.hooks import Progress
from ...core.lazy import lazy_import
from ...core.series import Series
from ...core.settings import Number, setting
from ...prepare.settings import DetectorSettings
from ..method import Method
from .banded import flagged_result
from .features import Features, point_features, without_echoes

ensemble = lazy_import("sklearn.ensemble")
neighbors = lazy_import("sklearn.neighbors")


@dataclass(frozen=True, kw_only=True)
class ForestSettings(DetectorSettings):
    cutoff: float = setting(
        0.7, Number(0.5, 0.9, 0.005), "Least score", "From 0.5, ordinary, to 1, isolated at once.", refits=False
    )
    seed: int = setting(0, Number(0, 10**9, 1), "Seed", "Another seed grows other trees.")


@dataclass(frozen=True, kw_only=True)
class FactorSettings(DetectorSettings):
    cutoff: float = setting(
        2.5,
        Number(1, 10, 0.05),
        "Least factor",
        "How many times sparser than its neighbours a point must lie.",
        refits=False,
    )
    neighbours: int = setting(50, Number(5, 200, 1), "Neighbours", "Should exceed the number of similar outliers.")


def _forest(series: Series, settings: ForestSettings, progress: Progress) -> tuple[Features, Floats]:
    features = point_features(series)
    rows = features.matrix("value", "gradient")
    return features, -ensemble.IsolationForest(random_state=settings.seed).fit(rows[~series.gaps]).score_samples(rows)


def _factor(series: Series, settings: FactorSettings, progress: Progress) -> tuple[Features, Floats]:
    features, scores = point_features(series), np.zeros(len(series))
    rows = features.matrix("value", "gradient")[~series.gaps]
    # Equal rows would be infinitely dense, and all others outliers beside them.
    rows += np.random.default_rng(0).normal(0, 0.02, rows.shape)
    scores[~series.gaps] = (
        -neighbors.LocalOutlierFactor(min(settings.neighbours, len(rows) // 2)).fit(rows).negative_outlier_factor_
    )
    return features, scores


def _decide(
    series: Series, fit: tuple[Features, Floats], settings: ForestSettings | FactorSettings, progress: Progress
) -> Result:
    features, scores = fit
    flagged = without_echoes(scores > settings.cutoff, features)
    return flagged_result(series, flagged, scores, features.expected(series, flagged))


METHODS = [
    Method(
        name="isolation-forest",
        title="Isolation Forest",
        summary="Points that random cuts through the remainder and its gradient isolate quickly.",
        settings=ForestSettings,
        fit=_forest,
        decide=_decide,
        least_points=10,
        threshold="cutoff",
    ),
    Method(
        name="local-outlier-factor",
        title="Local Outlier Factor",
        summary="Points whose remainder and gradient lie where few others do.",
        settings=FactorSettings,
        fit=_factor,
        decide=_decide,
        least_points=10,
        threshold="cutoff",
    ),
]
