"""Running a detector on what `Normal` leaves, and keeping its result to the values that are possible."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..core.findings import Band, Finding, Result
from ..core.series import fingerprint
from ..models.normal.model import Normal
from ..models.normal.possible import Possible
from ..models.normal.words import normal_notes

D = TypeVar("D")


def readjusted(result: Result[D], normal: Normal) -> Result[D]:
    """From a result on `normal.adjusted()` to one on the series itself."""
    series, adjusted = normal.series, result.series.values
    assert result.cleaned is not None
    untouched = (result.cleaned == adjusted) | (normal.closed & ~series.gaps)
    band = result.band
    if band:
        low, high = (
            np.where(normal.closed, np.nan, normal.scale.backward(normal.scale.forward(edge) + normal.regular))
            for edge in (band.low, band.high)
        )
        # Going back rounds; that must not move a point across the edge.
        inside = ~band.excludes(adjusted) & ~np.isnan(low + adjusted)
        low, high = (
            np.where(inside, np.fmin(low, series.values), low),
            np.where(inside, np.fmax(high, series.values), high),
        )
        band = Band(normal.readjusted(band.expected), low, high)

    def resized(finding: Finding) -> Finding:
        at = slice(finding.peak, finding.peak + 1)
        without = normal.scale.backward(normal.scale.forward(adjusted[at] - finding.size) + normal.regular[at])
        return replace(finding, size=float(np.nan_to_num(series.values[at] - without)[0]))

    return replace(
        result,
        series=series,
        findings=tuple(map(resized, result.findings)),
        cleaned=np.where(untouched, series.values, normal.readjusted(result.cleaned)),
        band=band,
        expected=None if result.expected is None else normal.readjusted(result.expected),
        notes=("It ran on what the model of normal leaves.", *normal_notes(normal), *result.notes),
    )


def possible_in(result: Result, normal: Normal) -> Possible:
    """Under a transform the model knows other values than the result shows, so those are looked at afresh."""
    if _is_untransformed(result, normal):
        return normal.possible
    return Possible.of(result.series, normal.scores > normal.threshold)


def made_possible(result: Result[D], normal: Normal) -> Result[D]:
    """Each replaced and filled value becomes the nearest possible one."""
    if result.cleaned is None:
        return result
    made = result.cleaned != result.series.values
    cleaned = np.where(made & normal.closed & _is_untransformed(result, normal), 0, result.cleaned)
    return replace(result, cleaned=possible_in(result, normal).nearest(cleaned, made))


def _is_untransformed(result: Result, normal: Normal) -> bool:
    return fingerprint(result.series) == fingerprint(normal.series)
