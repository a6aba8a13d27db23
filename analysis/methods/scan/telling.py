"""Incidents, shifts and stories as findings, in words that are true of the series as the analyst sees it."""

import numpy as np

from ...core.arrays import Floats, known_median
from ...core.findings import Finding, Kind
from ...core.spread import above_zero, as_unit
from ...core.wording import number, percent_words
from ...models.normal.model import Normal
from ...models.normal.pattern_changes import PatternChange
from ...models.normal.search import LONGEST_RUN
from ...models.normal.structure import Blueprint
from ...prepare.transforms import View
from ...regressors.clock import calendar_season
from ...signal.calendar_periods import lasting_words
from ..breaks.changes import Change
from ..breaks.describing import quoted_cycle
from .incidents import Incident
from .listing import USUAL_BAR, appears_at
from .prominence import Prominence
from .shifts import Shift
from .stories import Story

# With fewer points than this after its start, a spike at the end cannot be told from a shift.
_TOO_EARLY = 4
# A stretch is high or low if this share of its departures lies on one side.
_ONE_SIDED = 0.8
_HIGH, _LOW = "high stretch", "low stretch"
# A change in pattern is quoted from so many cycles on each side.
_QUOTED_TURNS = 5
# Levels are quoted from this part of the series on each side of a shift, and from at least so many points.
_NEAR, _LEAST_NEAR = 20, 10
# As shares of a jump: two levels that are as good as one, and a further move that is worth telling.
_ALIKE, _GOES_ON = 0.25, 0.5


class Teller:
    def __init__(self, view: View, normal: Normal, seen: Prominence, calm: Floats) -> None:
        self._view, self._normal, self._seen = view, normal, seen
        self._series, self._timeline = view.shown, view.shown.timeline
        self._calm = np.full(len(view.series), np.nan)
        self._calm[seen.positions] = view.back(calm)
        self._reach = max(len(calm) // _NEAR, _LEAST_NEAR, 2 * quoted_cycle(self._series))
        self._expected = view.back(normal.in_units(normal.expected))

    def incident(self, incident: Incident) -> Finding:
        start, stop = self._span(incident.start, incident.stop)
        peak = int(self._seen.positions[incident.peak])
        value, points = float(self._series.values[peak]), incident.stop - incident.start
        expected = self._expected_at(peak, incident.size, by_model=points <= LONGEST_RUN)
        size = value - expected
        figures = _against(value, expected, whole=self._normal.possible.whole)
        note = f"{figures}." if points == 1 else f"It lasts {self._duration(start, stop)}. Furthest out is {figures}."
        if incident.after is None and points < _TOO_EARLY:
            note += f" It is too early to tell a {'spike' if size > 0 else 'drop'} from a shift."
        elif incident.after is None:
            note += " It is still going on."
        kind, title = _kind_of(self._seen.departures[incident.start : incident.stop], size)
        return self._finding(kind, start, stop, size, incident, note, title, peak)

    def shift(self, shift: Shift) -> Finding:
        change, at = self._change(shift), int(self._seen.positions[shift.at])
        if shift.aspect == "level":
            old, new, later = self._levels(shift)
            note = f"The level {'rises' if new > old else 'falls'} from {number(old)} to {number(new)}"
            goes_on = (later - new) / (new - old or np.inf) > _GOES_ON
            note += percent_words(old, new) + (f", and then on to {number(later)}." if goes_on else ".")
            return self._finding(Kind.LS, at, at + 1, change.jump, shift, note, "")
        words = change.slope_words(self._timeline) if shift.aspect == "slope" else change.spread_words()
        note = f"The {shift.aspect} changes{words.removeprefix(shift.aspect)}."
        return self._finding(Kind.CHANGEPOINT, at, at + 1, change.jump, shift, note, f"change in {shift.aspect}")

    def story(self, story: Story) -> Finding:
        shift, values = story.shift, self._series.values
        start, stop = self._span(shift.at, story.stop)
        old = self._levels(shift)[0]
        peak = start + int(
            np.nanargmax(np.sign(shift.jump) * np.where(self._normal.closed, np.nan, values)[start:stop])
        )
        leaves, returns, title = ("rises", "recedes", _HIGH) if shift.jump > 0 else ("falls", "recovers", _LOW)
        lasted = self._duration(start, stop)
        ending = {
            "at once": f"It is back after {lasted}.",
            "slowly": f"It {returns} slowly, and is about back after {lasted}.",
            "not yet": f"It {returns} slowly, and is not back yet.",
        }[story.ending]
        furthest = f"{number(float(values[peak]))} {self._timeline.when(peak)}"
        note = f"From a level of {number(old)} it {leaves}, as far as {furthest}. {ending}"
        return self._finding(Kind.TC, start, stop, self._size_of(story), shift, note, title, peak)

    def pattern(self, change: PatternChange, bar: float) -> Finding:
        """Quoted are the medians of that phase in the few cycles on each side."""
        blueprint, values = self._normal.blueprint, self._series.values
        cycle = blueprint.main_cycle
        assert cycle
        # The first point of the change may lie at the edge of the hours that changed, so the clearest one is quoted.
        table, turn = cycle.table(values), int(cycle.turn[change.index])
        old = known_median(table[max(0, turn - _QUOTED_TURNS) : turn])
        new = known_median(table[turn + 1 : turn + 1 + _QUOTED_TURNS])
        shifts = new - old
        phase = int(np.nan_to_num(np.abs(shifts - known_median(shifts))).argmax())
        example = int(np.flatnonzero(cycle.phase == phase)[0])
        # However certain it is, it ranks no higher than its size beside the series' own swings.
        height = abs(shifts[phase]) / as_unit(float(np.nanstd(self._calm)))
        strength = min(change.score / self._normal.threshold, max(height / USUAL_BAR, 1), 2) * USUAL_BAR / bar
        where = self._phase_words(example, blueprint)
        note = f"{where} it was about {number(old[phase], 3)}, and from here on it is about {number(new[phase], 3)}."
        return Finding(
            kind=Kind.SLS,
            index=change.index,
            size=float(shifts[phase]),
            score=round(strength * bar, 3),
            note=note,
            sensitivity=appears_at(strength),
            title="change in pattern",
        )

    def _phase_words(self, point: int, blueprint: Blueprint) -> str:
        name = calendar_season(blueprint.short_seasons[-1].period, self._timeline)
        if name is None:
            return "At one point of the cycle"
        hourly = blueprint.days is not None and blueprint.days.cycle.phases > 1
        forms = {
            "weekly": "On %As at %H:%M" if hourly else "On %As",
            "daily": "At %H:%M",
            "hourly": "At minute %M",
            "yearly": "In %B",
        }
        return str(self._timeline.local()[point].strftime(forms[name]))

    def _expected_at(self, peak: int, departure: float, *, by_model: bool) -> float:
        """The model's value for a spike that it flags. It follows a longer incident, so there the surroundings say."""
        normal = self._normal
        if normal.closed[peak] or (by_model and normal.scores[peak] > normal.threshold):
            return float(self._expected[peak])
        modelled = normal.series.values
        usual = np.clip(modelled[peak : peak + 1] - departure, np.nanmin(modelled), np.nanmax(modelled))
        return float(self._view.back(usual)[0])

    def _change(self, shift: Shift, *, near: bool = False) -> Change:
        reach = self._reach if near else len(self._series)
        start, stop = self._span(max(shift.start, shift.at - reach), min(shift.stop, shift.at + reach))
        at = int(self._seen.positions[shift.at])
        return Change.at(self._series.values, self._calm, start, at, stop, quoted_cycle(self._series))

    def _size_of(self, story: Story) -> float:
        return float(self._calm[self._seen.positions[story.peak]]) - self._change(story.shift, near=True).before.level

    def _levels(self, shift: Shift) -> tuple[float, float, float]:
        """Just before it, just after it, and a little later. A side that keeps its level is quoted as a whole."""
        near, whole = self._change(shift, near=True), self._change(shift)
        alike = _ALIKE * abs(near.after.level - near.before.level)
        old, new = (
            far.level if abs(far.level - close.level) < alike else close.level
            for close, far in ((near.before, whole.before), (near.after, whole.after))
        )
        at, stop = self._span(shift.at, min(shift.stop, shift.at + self._reach))
        later = self._series.values[(at + stop) // 2 : stop]
        return old, new, float(np.nanmean(later)) if near.after.sloping else new

    def _span(self, start: int, stop: int) -> tuple[int, int]:
        return int(self._seen.positions[start]), int(self._seen.positions[stop - 1]) + 1

    def _duration(self, start: int, stop: int) -> str:
        return lasting_words(stop - start, self._timeline)

    @staticmethod
    def _finding(
        kind: Kind, start: int, stop: int, size: float, source: Incident | Shift, note: str, title: str, peak: int = -1
    ) -> Finding:
        return Finding(
            kind=kind,
            index=start,
            length=stop - start,
            peak=peak,
            size=size,
            score=round(max(source.height, USUAL_BAR * min(source.strength, 1)), 3),
            note=note,
            sensitivity=appears_at(source.strength),
            title=title,
        )


def _kind_of(departures: Floats, size: float) -> tuple[Kind, str]:
    """An incident's kind, and its title where the kind's own will not do."""
    if len(departures) <= LONGEST_RUN:
        return Kind.AO, ""
    on_its_side = np.abs(departures[departures * size > 0]).sum()
    if on_its_side >= _ONE_SIDED * np.abs(departures).sum():
        return Kind.TC, _HIGH if size > 0 else _LOW
    return Kind.DISCORD, "unsteady stretch"


def _against(value: float, expected: float, *, whole: bool) -> str:
    """With enough digits to tell the two apart."""
    if whole and round(expected) != value:
        expected = float(round(expected))
    closeness = above_zero(max(abs(value), abs(expected))) / above_zero(abs(value - expected))
    digits = int(np.clip(2 + np.ceil(np.log10(closeness)), 3, 12))
    words = f"{number(value, max(digits, 4))} where about {number(expected, digits)} was expected"
    return words + percent_words(expected, value)
