"""What a method found, in the one form that tables, charts and exports understand."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Generic

import numpy as np
from typing_extensions import TypeVar

from .arrays import Floats, Mask
from .series import Series
from .wording import counted, listed

D_co = TypeVar("D_co", covariant=True, default=object)
_NO_DETAILS: Any = None


class Kind(StrEnum):
    AO = "AO"
    LS = "LS"
    TC = "TC"
    IO = "IO"
    SLS = "SLS"
    DISCORD = "discord"
    CHANGEPOINT = "changepoint"
    FLATLINE = "flatline"

    @property
    def words(self) -> str:
        return _WORDS[self]

    @property
    def lasts(self) -> bool:
        """Whether the series stays changed from there on."""
        return self in (Kind.LS, Kind.SLS, Kind.CHANGEPOINT)


_WORDS = {
    Kind.AO: "spike",
    Kind.LS: "level shift",
    Kind.TC: "temporary change",
    Kind.IO: "shock",
    Kind.SLS: "seasonal shift",
    Kind.DISCORD: "odd stretch",
    Kind.CHANGEPOINT: "break",
    Kind.FLATLINE: "flatline",
}


@dataclass(frozen=True, kw_only=True)
class Finding:
    kind: Kind
    index: int
    """0-based position of the first point concerned; for a shift, the first point of the new regime."""
    size: float
    """How far the series departs at `peak`, in the units of the result's series."""
    score: float
    """The strength of the evidence, on the method's own scale; never negative."""
    length: int = 1
    note: str = ""
    peak: int = -1
    """The position of its most extreme point; by default, and for a shift, `index`."""
    sensitivity: float | None = None
    """For a method with that setting: the lowest value at which it is listed."""
    title: str = ""
    """What a person would call it, where its kind is too broad."""

    def __post_init__(self) -> None:
        if not self.index <= self.peak < self.index + self.length:
            object.__setattr__(self, "peak", self.index)

    @property
    def words(self) -> str:
        """What it is, in a word or two."""
        return self.title or ("drop" if self.kind == Kind.AO and self.size < 0 else self.kind.words)


@dataclass(frozen=True, eq=False)
class Band:
    """What a method expects at each point. It flags exactly the points outside `low` to `high`."""

    expected: Floats
    low: Floats
    high: Floats

    def excludes(self, values: Floats) -> Mask:
        return (values < self.low) | (values > self.high)


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(Generic[D_co]):
    """What one method found in one series. The type argument is that of `details`."""

    series: Series
    """The series whose units the result is in: the input, unless a transform could not be undone."""
    findings: tuple[Finding, ...]
    """Strongest first."""
    cleaned: Floats | None = None
    band: Band | None = None
    expected: Floats | None = None
    """What the method expects at each point; that of the band, if there is one."""
    scores: Floats | None = None
    notes: tuple[str, ...] = ()
    summary: Mapping[str, Any] = field(default_factory=dict)
    method: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)
    details: D_co = _NO_DETAILS
    """The method's own working, for its page. Not part of the public interface."""

    def __post_init__(self) -> None:
        ranked = sorted(self.findings, key=lambda finding: (-finding.score, finding.index))
        object.__setattr__(self, "findings", tuple(ranked))
        if self.band:
            object.__setattr__(self, "expected", self.band.expected)


def spikes(flagged: Mask, sizes: Floats, scores: Floats) -> tuple[Finding, ...]:
    """One finding for each flagged point."""
    return tuple(
        Finding(kind=Kind.AO, index=int(index), size=float(sizes[index]), score=float(scores[index]))
        for index in np.flatnonzero(flagged)
    )


def headline(series: Series, findings: Sequence[Finding]) -> str:
    """The answer in one sentence."""
    if not findings:
        return "Nothing stands out."
    counts = Counter(finding.words for finding in findings)
    found = listed([counted(count, words, _plural(words)) for words, count in counts.most_common()])
    when = series.timeline.when(findings[0].index)
    return f"{found}, {when}." if len(findings) == 1 else f"{found}; the strongest is {when}."


def _plural(words: str) -> str:
    noun, joint, rest = words.partition(" in ")
    return f"{noun}{'es' if noun.endswith('ch') else 's'}{joint}{rest}"
