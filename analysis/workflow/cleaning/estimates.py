"""What a series would be without some of its points, or without the effect of a finding."""

from dataclasses import replace

import numpy as np

from ...core.arrays import Floats, Mask, bridge_gaps
from ...core.errors import UnsuitableSeriesError
from ...core.findings import Finding, Kind
from ...core.hooks import Memo
from ...core.series import Series, fingerprint
from ...methods.registry import registered
from ...models.normal.fitting import normal_of
from ...prepare.transforms import View
from ..decisions import Decision
from ..recipe import Recipe, run_as_chosen


def expected_without(view: View, hidden: Mask, memo: Memo) -> Floats:
    """What `Normal` expects of the `hidden` points from all the others, in the units that results are given in."""
    with_some_left(np.where(hidden, np.nan, view.series.values))
    key = ("expected without", fingerprint(view.series), np.packbits(hidden).tobytes())
    return view.back(memo(key, lambda: normal_of(view.series, memo).expected_without(hidden)))


def with_some_left(values: Floats) -> Floats:
    if np.isfinite(values).sum() < 2:
        raise UnsuitableSeriesError("Nearly every point is marked, so none is left to estimate from. Undo a decision.")
    return values


def without_effect(
    cleaned: Floats, decision: Decision, finding: Finding, view: View, recipe: Recipe, memo: Memo
) -> Floats:
    """Effects are additive on the analyst's scale, so under a logarithm a shift is a factor."""
    if view.box_cox and not _fits_the_scale(cleaned, finding, view):
        view = View(view.original, view.original)
    elif (effect := _modelled(decision, finding, view.original, recipe, memo)).any():
        return _subtracted(cleaned, effect, view)
    effect = _lasting(finding, view) if finding.kind.lasts else _mean_departure(cleaned, finding, view, memo)
    return _subtracted(cleaned, effect, view)


def _fits_the_scale(cleaned: Floats, finding: Finding, view: View) -> bool:
    """A power has no room for what is negative, be it the level without the shift or an earlier replacement."""
    level = bridge_gaps(view.shown.values)[finding.index]
    undefined = cleaned < 0 if view.power and view.power > 0 else cleaned <= 0
    return not undefined.any() and not (finding.kind.lasts and level <= finding.size)


def _modelled(decision: Decision, finding: Finding, original: Series, recipe: Recipe, memo: Memo) -> Floats:
    """The effect by the method that found it; zero if that method does not model effects."""
    method = registered().get(decision.method)
    if method is None or method.effect_of is None:
        return np.zeros(len(original))
    return method.effect_of(run_as_chosen(method.name, original, recipe, memo), finding)


def _lasting(finding: Finding, view: View) -> Floats:
    step = round(min(view.original.periods, default=1)) if finding.kind == Kind.SLS else 1
    level, effect = bridge_gaps(view.shown.values)[[finding.index]], np.zeros(len(view.series))
    effect[finding.index :: step] = view.forward(level) - view.forward(level - finding.size)
    return effect


def _mean_departure(cleaned: Floats, finding: Finding, view: View, memo: Memo) -> Floats:
    values, inside = view.forward(cleaned), np.zeros(len(cleaned), bool)
    inside[finding.index : finding.index + finding.length] = True
    # Earlier treatments may have moved the level, so the estimate is made from the values as they are now.
    now = replace(view.series, values=values)
    departures = (values - expected_without(View(now, now), inside, memo))[inside & ~np.isnan(values)]
    return np.where(inside, departures.mean() if len(departures) else 0.0, 0.0)


def _subtracted(cleaned: Floats, effect: Floats, view: View) -> Floats:
    return np.where(effect != 0, view.back(view.forward(cleaned) - effect), cleaned)
