"""The cleaned series, as a pure function of a series and a recipe."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Ints, Mask, bridge_gaps
from ...core.errors import UnsuitableSeriesError
from ...core.findings import Result
from ...core.hooks import Memo, Progress, new_memo, no_memo, no_progress
from ...core.series import Series, changed_points
from ...core.wording import counted
from ...methods.after_normal import possible_in
from ...methods.defaults import DEFAULT_DETECTOR
from ...methods.registry import method_named
from ...models.normal.fitting import normal_of
from ...prepare.settings import Preparation
from ...prepare.transforms import View, transformed
from ..decisions import CleaningSettings, placed
from ..recipe import Recipe, chosen_settings, run_as_chosen
from .estimates import expected_without, with_some_left, without_effect
from .plan import CODES, KEEP, TYPED, Plan

_LARGE_SHARE = 0.05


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
    memo = new_memo() if memo is no_memo else memo
    detected = run_as_chosen(settings.method, series, recipe, memo, progress)
    if detected.cleaned is None:
        raise UnsuitableSeriesError(
            f"{detected.method} reports findings but replaces nothing. Clean with another method."
        )
    plan, decisions = Plan(detected, settings), placed(recipe._decisions, detected.series)
    for decision, finding in decisions:
        plan.follow(decision, finding)
    cleaned = _treated(plan, series, recipe, memo)
    if plan.effects:
        cleaned = _without_effects(cleaned, plan, series, recipe, memo)
    method = method_named(settings.method)
    if method.uses_normal(chosen_settings(recipe, method.settings, method.name)):
        possible = possible_in(detected, normal_of(_view(series, recipe).series, memo))
        cleaned = possible.nearest(cleaned, cleaned != detected.series.values)
    typed = plan.how == TYPED
    cleaned[typed] = plan.typed[typed]
    cleaning = Cleaning(detected, settings, cleaned, plan.how != KEEP, plan.reasons, plan.reason_of, ())
    return replace(cleaning, notes=_notes(cleaning, len(recipe._decisions) - len(decisions)))


def _view(original: Series, recipe: Recipe) -> View:
    return transformed(original, Preparation.from_values(recipe.preparation))


def _treated(plan: Plan, original: Series, recipe: Recipe, memo: Memo) -> Floats:
    series, repaired, how = plan.detected.series, plan.detected.cleaned, plan.how
    assert repaired is not None
    cleaned = np.where(series.gaps & plan.settings.fill_gaps, repaired, series.values)
    targets = (how != KEEP) & (~series.gaps | plan.settings.fill_gaps)
    estimated = targets & np.isin(how, (CODES["expected"], CODES["effect"]))
    cleaned[estimated] = repaired[estimated]
    # The detector took these for normal and built on them, so their expected value is worked out without them.
    if (unexpected := estimated & ~plan.flagged).any():
        cleaned[unexpected] = expected_without(_view(original, recipe), unexpected, memo)[unexpected]
    if (joined := targets & (how == CODES["interpolate"])).any():
        sound = np.where(how != KEEP, np.nan, series.values)
        cleaned[joined] = bridge_gaps(with_some_left(sound))[joined]
    if (clipped := targets & (how == CODES["clip"])).any():
        band = plan.detected.band or run_as_chosen(DEFAULT_DETECTOR, original, recipe, memo).band
        assert band is not None
        cleaned[clipped] = np.fmin(np.fmax(cleaned, band.low), band.high)[clipped]
    cleaned[how == CODES["blank"]] = np.nan
    return cleaned


def _without_effects(cleaned: Floats, plan: Plan, original: Series, recipe: Recipe, memo: Memo) -> Floats:
    view = _view(original, recipe)
    for turn, decision, finding in plan.effects:
        overruled = (plan.decided_in > turn) & (not finding.kind.lasts)
        cleaned = np.where(overruled, cleaned, without_effect(cleaned, decision, finding, view, recipe, memo))
    return cleaned


def _notes(cleaning: Cleaning, unplaced: int) -> tuple[str, ...]:
    notes, share = [], cleaning.changed.sum() / cleaning.series.observed
    if share > _LARGE_SHARE:
        notes.append(f"{share:.0%} of the values would change. That is a lot: check that they are really errors.")
    if unplaced:
        notes.append(f"Not applied: {counted(unplaced, 'decision')} about other series, times or frequencies.")
    return tuple(notes)
