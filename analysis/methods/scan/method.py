"""`scan`: the three automatic methods at once, merged and ranked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from ...core.arrays import runs
from ...core.findings import Finding, Kind, Result
from ...core.hooks import Memo, Progress, no_memo, part_of
from ...core.series import Series, changed_points, fingerprint
from ...core.settings import sensitivity_setting
from ...core.spread import is_straight
from ...core.wording import counted
from ...prepare.settings import Preparation
from ..breaks.automatic import METHOD as CHANGEPOINTS
from ..breaks.describing import Segments
from ..discords.automatic import METHOD as DISCORDS
from ..method import AnyMethod, Method
from ..points.automatic import METHOD as AUTO
from .merging import merged_findings
from .prominence import Prominence, excursions, prominence

_METHODS: tuple[AnyMethod, ...] = (AUTO, CHANGEPOINTS, DISCORDS)
# What happens within this share of the series from a larger event is less of a surprise, and counts half.
_AFTERMATH = 0.02
_NEWEST = 3
# Where breaks are many, only those are events that stand out from the series' slow moves.
_FEW_BREAKS, _PLAIN_BREAK = 5, 3.0


@dataclass(frozen=True, kw_only=True)
class ScanSettings(Preparation):
    sensitivity: float = sensitivity_setting(
        "Higher lists more. At 5, a series with nothing odd in it is rarely given a finding."
    )


@dataclass(frozen=True, eq=False)
class _Fit:
    fits: dict[str, Any]
    seen: Prominence


@dataclass(frozen=True)
class Overview:
    newest_look_wrong: bool
    newest: str
    """The verdict on the newest points, as a sentence."""


def _fit(series: Series, settings: Preparation, progress: Progress, memo: Memo = no_memo) -> _Fit:
    shared = {name: getattr(settings, name) for name in Preparation.specs()}
    fits = {
        method.name: method.fitted(series, method.settings(**shared), memo, part_of(progress, done, len(_METHODS)))
        for done, method in enumerate(_METHODS)
        if series.observed >= method.least_points
    }
    return _Fit(fits, memo(("prominence", fingerprint(series)), lambda: prominence(series)))


def _decide(series: Series, fit: _Fit, settings: ScanSettings, progress: Progress) -> Result[Overview]:
    strictness = 2 ** ((5 - settings.sensitivity) / 5)
    points = AUTO.decide(series, fit.fits[AUTO.name], AUTO.settings(sensitivity=settings.sensitivity), progress)
    found = list(points.findings)
    if CHANGEPOINTS.name in fit.fits:
        penalty = CHANGEPOINTS.settings(penalty=strictness)
        found += _unless_a_curve(CHANGEPOINTS.decide(series, fit.fits[CHANGEPOINTS.name], penalty, progress))
    if DISCORDS.name in fit.fits:
        sensitivity = DISCORDS.settings(sensitivity=settings.sensitivity)
        found += DISCORDS.decide(series, fit.fits[DISCORDS.name], sensitivity, progress).findings
    assert points.cleaned is not None
    flagged = changed_points(series, points.cleaned)
    if not is_straight(series.values):
        large = excursions(fit.seen, np.sqrt(strictness))
        found += [each for each in large if not flagged[each.index : each.index + each.length].any()]
    notes = _quality_notes(series)
    if len(breaks := [each for each in found if each.kind == Kind.CHANGEPOINT]) > _FEW_BREAKS:
        slight = {each for each in breaks if fit.seen.of(each) < _PLAIN_BREAK * strictness}
        found = [each for each in found if each not in slight]
        notes += [f"The level keeps moving; the Breaks page shows {counted(len(slight), 'slighter break')}."] * bool(
            slight
        )
    ranked = _ranked(merged_findings(series, found), fit.seen)
    first_newest = np.flatnonzero(~series.gaps)[-_NEWEST]
    newest = [each for each in ranked if each.index + each.length > first_newest]
    overview = Overview(bool(newest), _newest_words(series, newest))
    return Result(
        series=series,
        findings=tuple(ranked),
        cleaned=points.cleaned,
        notes=tuple(notes),
        summary={"newest_look_wrong": overview.newest_look_wrong, "newest": overview.newest},
        details=overview,
    )


def _unless_a_curve(result: Result[Segments | None]) -> Sequence[Finding]:
    """Straight segments need breaks to follow steady growth. If a curve fits as well, only the spread can break."""
    segments = result.details
    if not result.findings or segments is None:
        return ()
    known = np.flatnonzero(~result.series.gaps)
    values = segments.searched[known] - segments.parts[0].level
    curve = np.polynomial.Legendre.fit(known, values, 3)(known)
    if np.var(values - curve) > np.var(segments.searched[known] - segments.fitted()[known]):
        return result.findings
    spreads = {new.start: (old.spread, new.spread) for old, new in pairwise(segments.parts)}
    return [each for each in result.findings if max(spreads[each.index]) > 2.5 * min(spreads[each.index])]


def _ranked(found: list[Finding], seen: Prominence) -> list[Finding]:
    n = len(seen.heights)
    overshadowed, reach, ranked = np.zeros(n, bool), int(_AFTERMATH * n), []
    for height, finding in sorted(((seen.of(each), each) for each in found), key=lambda pair: -pair[0]):
        ranked.append(replace(finding, score=round(height / (1 + int(overshadowed[finding.index])), 3)))
        overshadowed[max(0, finding.index - reach) : finding.index + reach] = True
    return ranked


def _quality_notes(series: Series) -> list[str]:
    starts, ends = runs(series.gaps)
    notes = []
    if len(starts):
        missing, longest = len(series) - series.observed, int((ends - starts).argmax())
        notes.append(
            f"{counted(missing, 'value')} ({missing / len(series):.1%}) {'is' if missing == 1 else 'are'} missing. "
            f"The longest gap is {counted(int(ends[longest] - starts[longest]), 'point')}, "
            f"starting {series.timeline.when(int(starts[longest]))}."
        )
    if series.observed < 30:
        notes.append("With so few values, only something very odd can be told from chance.")
    return notes


def _newest_words(series: Series, newest: list[Finding]) -> str:
    if newest:
        kind, when = newest[0].kind, series.timeline.when(newest[0].index)
        starting = "starting " * (newest[0].length > 1 or kind != Kind.AO)
        return f"The newest points look wrong: {kind.words} {starting}{when}."
    if missing := int(series.gaps[::-1].argmin()):
        return f"No value for the last {counted(missing, 'point')}; those before look normal."
    return "The newest points look normal."


class _Scan(Method[ScanSettings, _Fit, Overview]):
    def fitted(self, series: Series, settings: ScanSettings, memo: Memo, progress: Progress) -> _Fit:
        """Each method's fit is remembered as its own, so that its page finds it ready."""
        return _fit(series, settings, progress, memo)


METHOD = _Scan(
    name="scan",
    title="Overview",
    summary="Spikes, shifts, breaks, odd stretches and flatlines in one ranked list.",
    settings=ScanSettings,
    fit=_fit,
    decide=_decide,
    least_points=AUTO.least_points,
    reads_normal=True,
    costly_decision=True,
)
