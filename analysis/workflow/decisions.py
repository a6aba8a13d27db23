"""What the analyst has decided, tied to times so that it outlives any change of settings."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..core.errors import SettingError
from ..core.findings import Finding, Kind
from ..core.series import Series
from ..core.settings import Choice, Number, Settings, Switch, Text, setting
from ..methods.defaults import DEFAULT_DETECTOR

TREATMENTS = {
    "expected": "Expected value",
    "interpolate": "Straight line",
    "effect": "Remove the effect",
    "clip": "Clip to the normal range",
    "blank": "Leave blank",
}
MANUAL = "manual"
_ANY_NUMBER, _TEXT = Number(-1e300, 1e300), Text("text")


@dataclass(frozen=True, kw_only=True)
class CleaningSettings(Settings):
    method: str = setting(
        DEFAULT_DETECTOR, Text("a method's name"), "Detector", "What it flags is treated unless you reject it."
    )
    treatment: str = setting(
        "expected",
        Choice(TREATMENTS),
        "Usual treatment",
        "What becomes of a flagged or accepted point that has no treatment of its own. Lasting shifts stay.",
    )
    fill_gaps: bool = setting(True, Switch(), "Fill gaps", "Whether missing values get an estimate too.")


@dataclass(frozen=True, kw_only=True)
class Decision(Settings):
    series: str = setting("", _TEXT, "Series", "The name of the series that it is about.")
    frequency: str = setting("", _TEXT, "Frequency", "At another frequency the same times are other points.")
    start: str = setting("", _TEXT, "From", "The time of the first point.")
    end: str = setting("", _TEXT, "To", "The time of the last point.")
    kind: str = setting("AO", Choice({kind.value: kind.words for kind in Kind}), "What", "The kind of finding.")
    method: str = setting(MANUAL, _TEXT, "Found by", "The method that found it, or manual.")
    size: float = setting(0.0, _ANY_NUMBER, "Size", "Its size when it was decided on.")
    verdict: str = setting(
        "open",
        Choice({"open": "Open", "accepted": "Accepted", "rejected": "Rejected"}),
        "Verdict",
        "An open decision only carries a note.",
    )
    treatment: str | None = setting(None, Choice(TREATMENTS), "Treatment", "Instead of the usual one.")
    value: float | None = setting(None, _ANY_NUMBER, "Replacement", "A typed replacement, which beats any treatment.")
    note: str = setting("", _TEXT, "Note", "The analyst's own words.")

    @classmethod
    def about(cls, series: Series, finding: Finding, method: str) -> "Decision":
        timeline = series.timeline
        start, end = (
            timeline.key(at) if timeline.dated else repr(timeline.index[at : at + 1].tolist()[0])
            for at in (finding.index, finding.index + finding.length - 1)
        )
        place = {"series": series.name, "frequency": series.frequency, "start": start, "end": end}
        return cls.from_values(place | {"kind": finding.kind.value, "method": method, "size": finding.size})

    @property
    def subject(self) -> tuple[str, ...]:
        """Two decisions with the same subject are about the same thing, and the later one counts."""
        return self.series, self.frequency, self.start, self.end, self.kind

    def finding(self, series: Series) -> Finding | None:
        """What it is about in this series, if anything."""
        if (self.series, self.frequency) != (series.name.strip(), series.frequency):
            return None
        try:
            first, last = (series.timeline.bounds(time)[0] for time in (self.start, self.end))
        except SettingError:
            return None  # Its times are of another sort, such as dates for a series that is now counted.
        index = series.time
        start, stop = int(index.searchsorted(first)), int(index.searchsorted(last, side="right"))
        if stop <= start:
            return None
        return Finding(kind=Kind(self.kind), index=start, length=stop - start, size=self.size, score=0.0)


def placed(decisions: Sequence[Decision], series: Series) -> list[tuple[Decision, Finding]]:
    return [(decision, finding) for decision in decisions if (finding := decision.finding(series))]


def merged(earlier: Sequence[Decision], later: Sequence[Decision]) -> tuple[Decision, ...]:
    replaced = {decision.subject for decision in later}
    return (*(decision for decision in earlier if decision.subject not in replaced), *later)


def marked(series: Series, start: int, stop: int) -> Decision:
    """A point or range that the analyst has picked out."""
    kind = Kind.AO if stop - start == 1 else Kind.DISCORD
    return Decision.about(series, Finding(kind=kind, index=start, length=stop - start, size=0.0, score=0.0), MANUAL)
