"""Everything that the overview could list, at any sensitivity, with each thing that happened told once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, bridge_gaps
from ...core.findings import Finding, Kind
from ...core.frequency import YEAR
from ...core.hooks import Memo, Progress, part_of
from ...core.series import Series
from ...core.settings import DEFAULT_SENSITIVITY, HIGHEST_SENSITIVITY
from ...core.spread import is_straight
from ...core.timeline import Timeline
from ...models.normal.fitting import normal_of
from ...models.normal.model import Normal
from ...models.normal.search import LONGEST_RUN
from ...prepare.transforms import View
from ...regressors.clock import calendar_season
from ...signal.cycle import loose_period
from ..breaks.automatic import METHOD as CHANGEPOINTS
from ..breaks.changes import Change
from ..discords.automatic import METHOD as DISCORDS
from .incidents import Incident, incidents
from .listing import USUAL_BAR, bar_beside
from .prominence import Prominence, prominence
from .shifts import Shift, shifts
from .standstills import starts_and_stops, stuck_readings
from .stories import story_of
from .telling import Teller

_MOST_CANDIDATES = 10_000
_LONGEST_SEASON = 0.75 * YEAR


@dataclass(frozen=True, eq=False)
class Candidates:
    view: View
    normal: Normal
    findings: tuple[Finding, ...]
    """Each with the sensitivity at which it appears."""
    seen: Prominence | None = None


def candidates(view: View, memo: Memo, progress: Progress) -> Candidates:
    series = view.series
    normal = normal_of(series, memo, part_of(progress, 0, 2))
    if is_straight(series.values):
        return Candidates(view, normal, ())
    seen = prominence(normal)
    progress(0.6)
    bar = bar_beside(float(seen.heights.max()))
    passing = incidents(seen, bar)[:_MOST_CANDIDATES]
    sharp = np.searchsorted(seen.positions, [each.start for each in normal.shifts]).tolist()
    passing, absorbed = _apart_from_shifts(passing, sharp)
    flat = stuck_readings(view.shown, normal, seen)
    calm = _without(seen, passing, flat)
    breaks = _breaks(calm, memo)
    progress(0.75)
    lasting = [each for each in shifts(calm, sharp, breaks, bar) if not _is_turn_of_season(each, calm, series)]
    teller = Teller(view, normal, seen, calm)
    # An incident that does not come back is the edge of a shift. Without one there, it stands on its own.
    passing += [each for each in absorbed if not any(_touches(each, shift.at, len(calm)) for shift in lasting)]
    found = [teller.incident(each) for each in passing]
    found += [teller.story(story) if (story := story_of(each, calm)) else teller.shift(each) for each in lasting]
    found += [teller.pattern(each, bar) for each in normal.pattern_changes]
    found += starts_and_stops(view.shown, seen, bar)
    found += _odd_stretches(view, normal, memo, part_of(progress, 3, 4))
    found = [each for each in found if each.sensitivity is not None and each.sensitivity <= HIGHEST_SENSITIVITY]
    told = _told_once(flat, found, len(series))
    return Candidates(view, normal, tuple(told), seen)


def _apart_from_shifts(found: Sequence[Incident], sharp: Sequence[int]) -> tuple[list[Incident], list[Incident]]:
    """Those that pass, and those that may be a shift: they do not return, or fill an end of the series up to one."""
    passing, lasting = list[Incident](), list[Incident]()
    for each in found:
        inner_edge = each.start if each.after is None else each.stop if each.before is None else None
        fills_an_end = (
            inner_edge is not None
            and each.stop - each.start > LONGEST_RUN
            and any(abs(at - inner_edge) <= 3 for at in sharp)
        )
        (passing if each.returns and not fills_an_end else lasting).append(each)
    return passing, lasting


def _is_turn_of_season(shift: Shift, calm: Floats, series: Series) -> bool:
    """A rise of some months and then a fall of some months is a summer, even with too few years to model it."""
    step = series.timeline.frequency.duration
    if shift.aspect != "slope" or not step or len(series) * step < YEAR:
        return False
    change = Change.at(calm, calm, shift.start, shift.at, shift.stop)
    longest = max(change.before.length, change.after.length) * len(series) / len(calm) * step
    return change.before.slope * change.after.slope < 0 and longest < _LONGEST_SEASON


def _touches(incident: Incident, at: int, n: int) -> bool:
    margin = max(3, n // 200)
    return incident.start - margin <= at <= incident.stop + margin


def _without(seen: Prominence, passing: Sequence[Incident], flat: Sequence[Finding]) -> Floats:
    calm = seen.adjusted.copy()
    for incident in passing:
        if incident.strength >= 1:
            calm[incident.start : incident.stop] = np.nan
    for each in flat:
        calm[slice(*np.searchsorted(seen.positions, [each.index, each.index + each.length]))] = np.nan
    return bridge_gaps(calm) if np.isfinite(calm).any() else seen.adjusted


def _breaks(calm: Floats, memo: Memo) -> list[int]:
    if len(calm) < CHANGEPOINTS.least_points:
        return []
    found = CHANGEPOINTS.run(Series(calm, Timeline.counter(len(calm))), CHANGEPOINTS.settings(), memo=memo).findings
    return sorted(each.index for each in found)


def _odd_stretches(view: View, normal: Normal, memo: Memo, progress: Progress) -> list[Finding]:
    """Where a shape repeats off the calendar, as a heartbeat does, an odd one need not be large."""
    series = view.series
    periods = [season.period for season in normal.blueprint.seasons]
    on_the_clock = any(calendar_season(period, series.timeline) for period in periods) or normal.effects.parts
    if on_the_clock or series.observed < DISCORDS.least_points or loose_period(series.values) is None:
        return []
    result = DISCORDS.run(series, DISCORDS.settings(sensitivity=HIGHEST_SENSITIVITY), memo=memo, progress=progress)
    shown = view.shown.values
    return [
        replace(
            each,
            size=float(np.nan_to_num(shown[each.peak] - np.nanmedian(shown))),
            score=round(USUAL_BAR * 2 ** ((DEFAULT_SENSITIVITY - (each.sensitivity or 0)) / HIGHEST_SENSITIVITY), 3),
        )
        for each in result.findings
        if each.kind == Kind.DISCORD
    ]


def _told_once(flat: Sequence[Finding], others: Sequence[Finding], n: int) -> list[Finding]:
    """Where findings coincide, the one that appears first stays, so that a higher sensitivity only ever adds."""
    near, kept = max(2, n // 100), list(flat)
    taken, near_a_change, in_a_story = np.zeros((3, n), bool)
    for each in flat:
        taken[each.index : each.index + each.length] = True

    def order(finding: Finding) -> tuple[float, bool, float]:
        # All that is listed by default ties, and then a story goes before its parts.
        return max(finding.sensitivity or 0, DEFAULT_SENSITIVITY), finding.kind != Kind.TC, -finding.score

    for each in sorted(others, key=order):
        span = slice(each.index, each.index + each.length)
        if each.kind.lasts:
            if near_a_change[each.index] or in_a_story[each.index]:
                continue
            near_a_change[max(0, each.index - near) : each.index + near + 1] = True
        else:
            is_odd_shape = each.kind == Kind.DISCORD and not each.title
            if taken[span].any() or (is_odd_shape and near_a_change[span].any()):
                continue
            taken[span] = True
            if each.kind == Kind.TC and each.length > near:
                in_a_story[max(0, span.start - near) : span.stop + near + 1] = True
        kept.append(each)
    return kept
