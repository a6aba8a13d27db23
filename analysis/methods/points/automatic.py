"""`auto`: the detector that needs no tuning. It flags what lies too far from `Normal`."""

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import runs
from ...core.context import NO_CALENDAR
from ...core.findings import Band, Finding, Kind, Result
from ...core.hooks import Memo, Progress
from ...core.series import Series
from ...core.settings import first_sensitivity, sensitivity_setting
from ...core.spread import above_zero
from ...models.normal.fitting import normal_of
from ...models.normal.model import Normal
from ...models.normal.words import normal_notes
from ...prepare.settings import Preparation
from ..method import Method


@dataclass(frozen=True, kw_only=True)
class AutoSettings(Preparation):
    sensitivity: float = sensitivity_setting(
        "Higher flags more. At 5, a series with nothing odd in it almost never gets a flag."
    )


def _factor(sensitivity: float) -> float:
    """What the threshold is multiplied by: 2.4 at 0, 1 at 5 and 0.65 at 10."""
    return float(2 ** ((5 - sensitivity) / (4 if sensitivity < 5 else 8)))


def _appears_at(factor: float) -> float:
    """The inverse of `_factor`."""
    return first_sensitivity(5 - float(np.log2(above_zero(factor))) * (4 if factor > 1 else 8))


def _band(normal: Normal, threshold: float) -> Band:
    values, possible = normal.series.values, normal.possible
    low, high = (
        possible.within(normal.scale.backward(normal.expected + sign * threshold * normal.spread)) for sign in (-1, 1)
    )
    # Going back to the series' units rounds; that must not move a point across the edge.
    inside = (normal.scores <= threshold) & ~normal.series.gaps & ~possible.rules_out(values)
    return Band(
        normal.in_units(normal.expected),
        np.where(inside, np.fmin(low, values), low),
        np.where(inside, np.fmax(high, values), high),
    )


def _decide(series: Series, normal: Normal, settings: AutoSettings, progress: Progress) -> Result[Normal]:
    threshold, back = normal.threshold * _factor(settings.sensitivity), normal.scale.backward
    band = _band(normal, threshold)
    flagged = band.excludes(series.values)
    findings = []
    for start, stop in zip(*runs(flagged), strict=True):
        sizes = series.values[start:stop] - band.expected[start:stop]
        peak, score = int(np.abs(sizes).argmax()), float(normal.scores[start:stop].max())
        findings.append(
            Finding(
                kind=Kind.AO,
                index=int(start),
                length=len(sizes),
                peak=int(start) + peak,
                size=float(sizes[peak]),
                score=score,
            )
        )

    def lasting(kind: Kind, index: int, step: float, score: float) -> Finding:
        after = normal.expected[index : index + 1]
        return Finding(kind=kind, index=index, size=float((back(after) - back(after - step))[0]), score=score)

    findings += [
        lasting(Kind.LS, each.start, each.size, each.score) for each in normal.shifts if each.score > threshold
    ]
    findings += [
        lasting(Kind.SLS, each.index, each.size, each.score)
        for each in normal.pattern_changes
        if each.score > threshold
    ]
    made = flagged | series.gaps
    notes = normal_notes(normal)
    if normal.scale.power != 1:
        notes.append("The noise grows with the level, so high values are given more room.")
    return Result(
        series=series,
        findings=tuple(
            replace(each, sensitivity=min(_appears_at(each.score / normal.threshold), settings.sensitivity))
            for each in findings
        ),
        cleaned=normal.possible.nearest(np.where(made, band.expected, series.values), made),
        band=band,
        scores=np.where(series.gaps, np.nan, normal.scores),
        notes=tuple(notes),
        summary={"threshold": threshold},
        settings={"holidays": normal.calendar.code or NO_CALENDAR},
        details=normal,
    )


class _Auto(Method[AutoSettings, Normal, Normal]):
    def fitted(self, series: Series, settings: AutoSettings, memo: Memo, progress: Progress) -> Normal:
        """The model is remembered as the series' own, since others read it too."""
        return normal_of(series, memo, progress)


METHOD = _Auto(
    name="auto",
    title="Automatic",
    heading="Outliers",
    summary="Spikes, short runs and shifts that seasons, holidays, events and drivers do not explain.",
    settings=AutoSettings,
    fit=lambda series, settings, progress: normal_of(series, progress=progress),
    decide=_decide,
    least_points=6,
    reads_normal=True,
    threshold="sensitivity",
)
