"""Everything that the overview could list, at any sensitivity, with each thing that happened told once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, bridge_gaps, runs
from ...core.findings import Finding, Kind
from ...core.hooks import Memo, Progress, part_of
from ...core.series import Series
from ...core.spread import is_straight
from ...core.timeline import Timeline
from ...core.wording import number
from ...models.normal.fitting import normal_of
from ...models.normal.model import Normal
from ...models.normal.search import LONGEST_RUN
from ...prepare.transforms import View
from ...regressors.clock import calendar_season
from ...signal.calendar_periods import duration_words
from ...signal.cycle import loose_period
from ...signal.stuck import flatlines
from ..breaks.automatic import METHOD as CHANGEPOINTS
from ..discords.automatic import METHOD as DISCORDS
from .incidents import Incident, incidents
from .listing import USUAL_BAR, appears_at, bar_beside
from .prominence import Prominence, prominence
from .shifts import shifts
from .stories import story_of
from .telling import Teller

_MOST_SENSITIVE = 10.0
# A value that a series holds for this share of its time is its resting state, and no stuck reading.
_RESTING = 0.25
# A flatline is certain, so it is always listed.
_FLATLINE_STRENGTH = 4.0
_MOST_CANDIDATES = 10_000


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
    calm = _without(seen.adjusted, passing)
    breaks = _breaks(series, seen, calm, memo)
    progress(0.75)
    lasting = shifts(calm, sharp, breaks, bar)
    teller = Teller(view, normal, seen, calm)
    # An incident that does not come back is the edge of a shift. Without one there, it stands on its own.
    passing += [each for each in absorbed if not any(_touches(each, shift.at, len(calm)) for shift in lasting)]
    found = [teller.incident(each) for each in passing]
    found += [teller.story(story) if (story := story_of(each, calm)) else teller.shift(each) for each in lasting]
    found += [teller.pattern(each, bar) for each in normal.pattern_changes]
    found += _starts_and_stops(view, normal, seen, bar)
    found += _odd_stretches(view, normal, memo, part_of(progress, 3, 4))
    found = [each for each in found if each.sensitivity is not None and each.sensitivity <= _MOST_SENSITIVE]
    return Candidates(view, normal, tuple(_told_once(_flatlines(view, normal, seen), found, len(series))), seen)


def _apart_from_shifts(found: Sequence[Incident], sharp: Sequence[int]) -> tuple[list[Incident], list[Incident]]:
    """Those that pass, and those that may be a shift: they do not return, or fill an end of the series up to one."""
    passing, lasting = [], []
    for each in found:
        inner_edge = each.start if each.after is None else each.stop if each.before is None else None
        fills_an_end = (
            inner_edge is not None
            and each.stop - each.start > LONGEST_RUN
            and any(abs(at - inner_edge) <= 3 for at in sharp)
        )
        (passing if each.returns and not fills_an_end else lasting).append(each)
    return passing, lasting


def _touches(incident: Incident, at: int, n: int) -> bool:
    margin = max(3, n // 200)
    return incident.start - margin <= at <= incident.stop + margin


def _without(adjusted: Floats, passing: Sequence[Incident]) -> Floats:
    calm = adjusted.copy()
    for each in passing:
        if each.strength >= 1:
            calm[each.start : each.stop] = np.nan
    return bridge_gaps(calm) if np.isfinite(calm).any() else adjusted


def _breaks(series: Series, seen: Prominence, calm: Floats, memo: Memo) -> list[int]:
    if len(calm) < CHANGEPOINTS.least_points:
        return []
    found = CHANGEPOINTS.run(Series(calm, Timeline.counter(len(calm))), CHANGEPOINTS.settings(), memo=memo).findings
    return sorted(each.index for each in found)


def _starts_and_stops(view: View, normal: Normal, seen: Prominence, bar: float) -> list[Finding]:
    """Where a long idle stretch gives way to activity or the reverse, if `seen` leaves the idle points out."""
    values, found = view.shown.values, []
    idle = ~np.isnan(values)
    idle[seen.positions] = False
    starts, stops = runs(idle)
    for start, stop in zip(starts.tolist(), stops.tolist(), strict=True):
        for at, beside in ((start, values[max(0, start - 25) : start]), (stop, values[stop : stop + 25])):
            if (
                stop - start >= len(values) / 10
                and np.isfinite(beside).any()
                and not np.isnan(values[min(at, len(values) - 1)])
            ):
                resting, active = float(values[start]), float(np.nanmedian(beside))
                note = (
                    f"After {duration_words(stop - start, view.shown.timeline)} at {number(resting)}, it is active at about {number(active, 3)}."
                    if at == stop
                    else f"From about {number(active, 3)} it goes to {number(resting)}, and stays there for {duration_words(stop - start, view.shown.timeline)}."
                )
                size = active - resting if at == stop else resting - active
                score = max(2 * bar, float(seen.heights.max()))
                found.append(
                    Finding(kind=Kind.LS, index=at, size=size, score=round(score, 3), note=note, sensitivity=0.0)
                )
    return found


def _flatlines(view: View, normal: Normal, seen: Prominence) -> list[Finding]:
    values, found = np.where(normal.closed & (view.series.values == 0), np.nan, view.series.values), []
    for start, stop in flatlines(values):
        if np.count_nonzero(values == values[start]) < _RESTING * np.isfinite(values).sum():
            first, last = np.searchsorted(seen.positions, [start, stop])
            value = float(view.shown.values[start])
            found.append(
                Finding(
                    kind=Kind.FLATLINE,
                    index=start,
                    length=stop - start,
                    size=value - float(np.nanmedian(view.shown.values)),
                    score=round(float(seen.heights[first:last].max(initial=USUAL_BAR)), 3),
                    note=f"It stays at exactly {number(value)} for {duration_words(stop - start, view.shown.timeline)}.",
                    sensitivity=appears_at(_FLATLINE_STRENGTH),
                )
            )
    return found


def _odd_stretches(view: View, normal: Normal, memo: Memo, progress: Progress) -> list[Finding]:
    """Where a shape repeats off the calendar, as a heartbeat does, an odd one need not be large."""
    series = view.series
    on_the_clock = any(calendar_season(period, series.timeline) for period in series.periods) or normal.effects.parts
    if on_the_clock or series.observed < DISCORDS.least_points or loose_period(series.values) is None:
        return []
    result = DISCORDS.run(series, DISCORDS.settings(sensitivity=_MOST_SENSITIVE), memo=memo, progress=progress)
    shown = view.shown.values
    return [
        replace(
            each,
            size=float(np.nan_to_num(shown[each.peak] - np.nanmedian(shown))),
            score=round(USUAL_BAR * 2 ** ((5 - (each.sensitivity or 0)) / 10), 3),
        )
        for each in result.findings
        if each.kind == Kind.DISCORD
    ]


def _told_once(flat: Sequence[Finding], others: Sequence[Finding], n: int) -> list[Finding]:
    """Where findings coincide, the one that appears first stays, so that a higher sensitivity only ever adds."""
    taken, kept = np.zeros(n, bool), list(flat)
    for each in flat:
        taken[each.index : each.index + each.length] = True
    lasting, near = np.zeros(n, bool), max(2, n // 100)

    def order(finding: Finding) -> tuple[float, bool, float]:
        # All that is listed by default ties, and then a story goes before its parts.
        return max(finding.sensitivity or 0, 5), finding.kind != Kind.TC, -finding.score

    for each in sorted(others, key=order):
        span = slice(each.index, each.index + each.length)
        if each.kind.lasts:
            if lasting[each.index] or any(
                other.index - near <= each.index <= other.index + other.length + near
                for other in kept
                if other.kind == Kind.TC and other.length > near
            ):
                continue
            lasting[max(0, each.index - near) : each.index + near + 1] = True
        elif taken[span].any() or (each.kind == Kind.DISCORD and not each.title and lasting[span].any()):
            continue
        else:
            taken[span] = True
        kept.append(each)
    return kept
