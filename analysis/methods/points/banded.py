"""What the detectors that compare each point with a band have in common."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.arrays import Floats, bridge_gaps
from ...core.findings import Band, Result, spikes
from ...core.hooks import Progress
from ...core.series import Series
from ...core.settings import Number, setting
from ...core.spread import rounding_noise
from ...prepare.settings import DetectorSettings


@dataclass(frozen=True, kw_only=True)
class SigmaSettings(DetectorSettings):
    sigmas: float = setting(
        3.0, Number(1, 10, 0.1), "Width of the band", "In standard deviations. Lower flags more.", refits=False
    )


@dataclass(frozen=True, eq=False)
class Expectation:
    expected: Floats
    """NaN where the detector has no opinion, as in a warm-up."""
    spread: Floats | float
    notes: tuple[str, ...] = ()


def banded_result(series: Series, fit: Expectation, width: float, replacements: Floats | None = None) -> Result:
    """Flags the points more than `width` spreads from what is expected, and replaces them with that."""
    spread = np.maximum(fit.spread, rounding_noise(series.values))
    band = Band(fit.expected, fit.expected - width * spread, fit.expected + width * spread)
    scores = np.abs(series.values - fit.expected) / spread
    return flagged_result(
        series, band.excludes(series.values), scores, fit.expected, replacements, band=band, notes=fit.notes
    )


def decide_by_sigmas(series: Series, fit: Expectation, settings: SigmaSettings, progress: Progress) -> Result:
    return banded_result(series, fit, settings.sigmas)


def flagged_result(
    series: Series,
    flagged: np.ndarray,
    scores: Floats,
    expected: Floats,
    replacements: Floats | None = None,
    **parts: Any,
) -> Result:
    """Gaps take the expected value, or a straight line where there is none, and are never flagged."""
    flagged = flagged & ~series.gaps
    cleaned = bridge_gaps(
        np.where(flagged | series.gaps, expected if replacements is None else replacements, series.values)
    )
    scores = np.where(series.gaps, np.nan, scores)
    findings = spikes(flagged, series.values - cleaned, scores)
    return Result(series=series, findings=findings, cleaned=cleaned, expected=expected, scores=scores, **parts)
