"""`scan`: one short list of what is odd, with the most important on top."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.arrays import runs
from ...core.context import NO_CALENDAR
from ...core.findings import Finding, Kind, Result
from ...core.hooks import Memo, Progress, new_memo, no_memo
from ...core.series import Series, fingerprint, require_points
from ...core.settings import sensitivity_setting
from ...core.wording import counted
from ...models.normal.explaining import Explained, explained
from ...models.normal.model import Normal
from ...models.normal.words import normal_notes
from ...prepare.settings import Preparation
from ...prepare.transforms import transformed
from ..method import Method
from ..points.automatic import METHOD as AUTO
from .candidates import Candidates, candidates

_NEWEST = 3


@dataclass(frozen=True, kw_only=True)
class ScanSettings(Preparation):
    sensitivity: float = sensitivity_setting(
        "Higher lists more. At 5, a series with nothing odd in it is rarely given a finding."
    )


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


@dataclass(frozen=True, eq=False)
class Overview:
    newest_look_wrong: bool
    newest: str
    """The verdict on the newest points, as a sentence."""
    explained: Sequence[Explained]
    candidates: Candidates


@dataclass(frozen=True, eq=False)
class _Fit:
    candidates: Candidates
    explained: Sequence[Explained]
    points: Result[Normal]
    """Of `auto`, whose replacements the overview shows."""


def _fit(series: Series, settings: ScanSettings, progress: Progress, memo: Memo = no_memo) -> _Fit:
    view = transformed(series, settings)
    require_points(view.series, AUTO.least_points, "this method, after the transform,")

    def listed() -> tuple[Candidates, list[Explained]]:
        found = candidates(view, memo, progress)
        return found, explained(found.normal)

    memo = new_memo() if memo is no_memo else memo
    found, explanations = memo(("candidates", fingerprint(series), settings.fit_key()), listed)
    return _Fit(found, explanations, AUTO.run(series, AUTO.settings(**settings.values()), memo=memo))


def _decide(series: Series, fit: _Fit, settings: ScanSettings, progress: Progress) -> Result[Overview]:
    view, normal, seen = fit.candidates.view, fit.candidates.normal, fit.candidates.seen
    shown = view.shown
    findings = [each for each in fit.candidates.findings if (each.sensitivity or 0) <= settings.sensitivity]
    first_newest = np.flatnonzero(~shown.gaps)[-_NEWEST]
    newest = [each for each in findings if each.index + each.length > first_newest]
    overview = Overview(bool(newest), _newest_words(shown, newest), fit.explained, fit.candidates)
    notes = [*filter(None, [view.note]), *_quality_notes(shown), *normal_notes(normal)]
    if seen and seen.usual_burst and not normal.possible.intermittent:
        notes.append("Bursts are this series' habit, so only the exceptional ones are listed.")
    return Result(
        series=shown,
        findings=tuple(findings),
        cleaned=fit.points.cleaned,
        notes=tuple(notes),
        summary={
            "newest_look_wrong": overview.newest_look_wrong,
            "newest": overview.newest,
            "explained": _as_records(fit.explained, shown),
        },
        settings={"power": view.power, "holidays": normal.calendar.code or NO_CALENDAR},
        details=overview,
    )


def _as_records(explanations: Sequence[Explained], series: Series) -> list[dict[str, Any]]:
    times = series.timeline.stamps(np.array([each.index for each in explanations], np.int64))
    return [
        {
            "name": each.name,
            "index": each.index,
            "length": each.length,
            "time": time,
            "peak": each.peak,
            "direction": "up" if each.higher else "down",
        }
        for each, time in zip(explanations, times, strict=True)
    ]


def _newest_words(series: Series, newest: list[Finding]) -> str:
    if newest:
        latest = max(newest, key=lambda finding: finding.index)
        starting = "starting " if latest.length > 1 or latest.kind != Kind.AO else ""
        return f"The newest points look wrong: {latest.words} {starting}{series.timeline.when(latest.index)}."
    if missing := int(series.gaps[::-1].argmin()):
        return f"No value for the last {counted(missing, 'point')}; those before look normal."
    return "The newest points look normal."


class _Scan(Method[ScanSettings, _Fit, Overview]):
    def fitted(self, series: Series, settings: ScanSettings, memo: Memo, progress: Progress) -> _Fit:
        """Each part is remembered as its own, so that other pages find it ready."""
        return _fit(series, settings, progress, memo)


METHOD = _Scan(
    name="scan",
    title="Overview",
    summary="Spikes, drops, shifts, odd stretches and flatlines in one short, ranked list.",
    settings=ScanSettings,
    fit=_fit,
    decide=_decide,
    least_points=AUTO.least_points,
    transforms_itself=True,
)
