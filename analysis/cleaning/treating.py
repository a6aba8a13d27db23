"""The cleaned series, as a pure function of a series and a recipe."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arima.terms import Event
from ..arrays import Floats, Ints, Mask, bridge_gaps
from ..errors import UnsuitableSeriesError
from ..findings import Finding, Kind, Result
from ..hooks import Memo, Progress, no_memo, no_progress
from ..prepare.interpolation import fill_seasonal
from ..prepare.settings import Preparation
from ..prepare.transforms import transformed
from ..recipe import Recipe, run_as_chosen
from ..registry import DEFAULT_METHOD
from ..series import Series, changed_points, fingerprint
from ..wording import counted
from .decisions import MANUAL, TREATMENTS, CleaningSettings, Decision, placed

_LARGE_SHARE = 0.05
_KEEP, _TYPED = 0, len(TREATMENTS) + 1
_CODES = {name: code for code, name in enumerate(TREATMENTS, start=1)}


@dataclass(frozen=True, eq=False)
class Cleaning:
    detected: Result
    settings: CleaningSettings
    cleaned: Floats
    treated: Mask
    """The points that were replaced, as opposed to moved along with a shift."""
    reasons: list[tuple[str, str, str]]
    """The flag, method and note that a point can have; the first is none."""
    reason_of: Ints
    notes: tuple[str, ...]

    @property
    def series(self) -> Series:
        return self.detected.series

    @property
    def changed(self) -> Mask:
        return changed_points(self.series, self.cleaned)

    def table(self) -> pd.DataFrame:
        series, blank = self.series, np.isnan(self.cleaned)
        actions = np.array(
            ["left empty", "gap filled", "blanked", "outlier replaced", "effect removed", "kept"], object
        )
        cases = [blank & series.gaps, series.gaps, blank, self.changed & self.treated, self.changed]
        flag, method, note = np.array(self.reasons, object)[self.reason_of].T
        columns = {"time": series.timeline.stamps(), "original": series.values, "cleaned": self.cleaned}
        action = actions[np.select(cases, range(len(cases)), len(cases))]
        return pd.DataFrame(columns | {"action": action, "flag": flag, "method": method, "note": note})


def clean(series: Series, recipe: Recipe | None = None, /) -> pd.DataFrame:
    """One row for each point: `time`, `original`, `cleaned`, `action`, `flag`, `method` and `note`."""
    return apply_recipe(series, recipe or Recipe()).table()


def apply_recipe(series: Series, recipe: Recipe, memo: Memo = no_memo, progress: Progress = no_progress) -> Cleaning:
    settings = CleaningSettings.from_values(recipe.cleaning)
    detected = run_as_chosen(settings.method, series, recipe, memo, progress)
    if detected.cleaned is None:
        raise UnsuitableSeriesError(
            f"{detected.method} reports findings but replaces nothing. Clean with another method."
        )
    plan, decisions = _Plan(detected, settings), placed(recipe._decisions, detected.series)
    for decision, finding in decisions:
        plan.follow(decision, finding)
    cleaned = _treated(plan, series, recipe, memo)
    for turn, decision, finding in plan.effects:
        overruled = (plan.decided_in > turn) & (not finding.kind.lasts)
        cleaned = np.where(overruled, cleaned, _without_effect(cleaned, decision, finding, series, recipe, memo))
    typed = plan.how == _TYPED
    cleaned[typed] = plan.typed[typed]
    cleaning = Cleaning(detected, settings, cleaned, plan.how != _KEEP, plan.reasons, plan.reason_of, ())
    return replace(cleaning, notes=_notes(cleaning, len(recipe._decisions) - len(decisions)))


class _Plan:
    """What is to become of each point, and why: first by the detector, then by each decision in turn."""

    def __init__(self, detected: Result, settings: CleaningSettings) -> None:
        series = detected.series
        self.detected, self.settings = detected, settings
        assert detected.cleaned is not None
        self.flagged = changed_points(series, detected.cleaned)
        self.how = np.where(self.flagged, _CODES[settings.treatment], _KEEP)
        self.typed = np.full(len(series), np.nan)
        self.effects: list[tuple[int, Decision, Finding]] = []
        self.decided_in = np.zeros(len(series), np.int64)
        self.reasons = [("", "", ""), ("gap", "", ""), *((kind.words, detected.method, "") for kind in Kind)]
        self.reason_of = np.where(self.flagged, 2, series.gaps.astype(np.int64))
        self._starts = np.array(sorted(finding.index for finding in detected.findings), np.int64)
        codes = {kind: code for code, kind in enumerate(Kind, start=2)}
        for finding in sorted(detected.findings, key=lambda each: (not each.kind.lasts, each.index)):
            self.reason_of[self._span(finding)] = codes[finding.kind]

    def follow(self, decision: Decision, finding: Finding) -> None:
        span, kind = self._span(finding), finding.kind
        flag = "marked" if decision.method == MANUAL else kind.words
        if decision.verdict == "rejected":
            flag = f"rejected {flag}"
        self.reason_of[span] = len(self.reasons)
        self.reasons.append((flag, decision.method, decision.note))
        treatment, turn = decision.treatment or self.settings.treatment, len(self.reasons)
        if decision.verdict != "open" and not kind.lasts:
            self.decided_in[span] = turn
            self.how[span] = np.where(self.flagged[span], _CODES[self.settings.treatment], _KEEP)
        if decision.verdict == "rejected" and not kind.lasts:
            self.how[span] = _KEEP
        elif decision.verdict != "accepted":
            return
        elif decision.value is not None:
            own = slice(finding.index, finding.index + finding.length)
            self.how[own], self.typed[own] = _TYPED, decision.value
        elif not kind.lasts and (treatment != "effect" or self.flagged[span].all()):
            self.how[span] = _CODES[treatment]
        elif decision.treatment == "effect" or not kind.lasts:
            self.effects.append((turn, decision, finding))

    def _span(self, finding: Finding) -> slice:
        """A fading effect reaches as far as the detector changes points, up to its next finding."""
        start, stop = finding.index, finding.index + finding.length
        if finding.kind in (Kind.TC, Kind.IO):
            limit = min(self._starts[self._starts >= stop], default=len(self.flagged))
            stop += int(np.append(self.flagged[stop:limit], False).argmin())
        return slice(start, stop)


def _treated(plan: _Plan, original: Series, recipe: Recipe, memo: Memo) -> Floats:
    series, repaired, how = plan.detected.series, plan.detected.cleaned, plan.how
    assert repaired is not None
    cleaned = np.where(series.gaps & plan.settings.fill_gaps, repaired, series.values)
    targets = (how != _KEEP) & (~series.gaps | plan.settings.fill_gaps)
    estimated = targets & np.isin(how, (_CODES["expected"], _CODES["effect"]))
    cleaned[estimated] = repaired[estimated]
    # The detector took these for normal and built on them, so their expected value is worked out without them.
    if (unexpected := estimated & ~plan.flagged).any():
        cleaned[unexpected] = _expected_without(replace(series, values=repaired), unexpected, memo)[unexpected]
    if (joined := targets & (how == _CODES["interpolate"])).any():
        sound = np.where(how != _KEEP, np.nan, series.values)
        cleaned[joined] = bridge_gaps(_with_some_left(sound))[joined]
    if (clipped := targets & (how == _CODES["clip"])).any():
        band = plan.detected.band or run_as_chosen(DEFAULT_METHOD, original, recipe, memo).band
        assert band is not None
        cleaned[clipped] = np.fmin(np.fmax(cleaned, band.low), band.high)[clipped]
    cleaned[how == _CODES["blank"]] = np.nan
    return cleaned


def _expected_without(series: Series, hidden: Mask, memo: Memo) -> Floats:
    holed = replace(series, values=_with_some_left(np.where(hidden, np.nan, series.values)))
    return memo(("expected without", fingerprint(holed)), lambda: fill_seasonal(holed.values, holed.periods))


def _with_some_left(values: Floats) -> Floats:
    if np.isfinite(values).sum() < 2:
        raise UnsuitableSeriesError("Nearly every point is marked, so none is left to estimate from. Undo a decision.")
    return values


def _without_effect(
    cleaned: Floats, decision: Decision, finding: Finding, original: Series, recipe: Recipe, memo: Memo
) -> Floats:
    """Effects are additive on the analyst's scale, so under a logarithm a shift is a factor."""
    view = transformed(original, Preparation.from_values(recipe.preparation))
    forward = view.box_cox.forward if view.box_cox else np.asarray
    start, stop, effect = finding.index, finding.index + finding.length, np.zeros(len(cleaned))
    if decision.method == "chen-liu":
        modelled = run_as_chosen("chen-liu", original, recipe, memo).details
        place = (finding.kind, start - modelled.first)
        effect = modelled.effect(lambda term: isinstance(term, Event) and (term.kind, term.index) == place)
    if not effect.any() and finding.kind.lasts:
        step = round(min(original.periods, default=1)) if finding.kind == Kind.SLS else 1
        level = bridge_gaps(view.shown.values)[start : start + 1]
        # A size that the scale cannot hold is taken as it is.
        if view.box_cox and level[0] <= finding.size:
            return np.asarray(cleaned - finding.size * (np.arange(len(cleaned)) >= start))
        effect[start::step] = (forward(level) - forward(level - finding.size))[0]
    elif not effect.any():
        inside = np.zeros(len(cleaned), bool)
        inside[start:stop] = True
        expected = _expected_without(replace(view.series, values=forward(cleaned)), inside, memo)
        departures = (forward(cleaned) - expected)[inside & ~np.isnan(cleaned)]
        effect[inside] = departures.mean() if len(departures) else 0
    return np.where(effect != 0, view.back(forward(cleaned) - effect), cleaned)


def _notes(cleaning: Cleaning, unplaced: int) -> tuple[str, ...]:
    notes, share = [], cleaning.changed.sum() / cleaning.series.observed
    if share > _LARGE_SHARE:
        notes.append(f"{share:.0%} of the values would change. That is a lot: check that they are really errors.")
    if unplaced:
        notes.append(f"Not applied: {counted(unplaced, 'decision')} about other series, times or frequencies.")
    return tuple(notes)
