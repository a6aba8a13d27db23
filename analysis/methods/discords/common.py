"""What all discord searches share: the range searched, and flatlines as findings."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.findings import Finding, Kind
from ...core.series import Series
from ...core.settings import Text, setting
from ...core.wording import number
from ...prepare.settings import Preparation
from ...signal.stuck import flatlines
from ..method import Family


@dataclass(frozen=True, kw_only=True)
class SearchSettings(Preparation):
    normal_until: str | None = setting(
        None,
        Text("an index or a time"),
        "Normal until",
        "The series is known to be normal before this time or index, so findings are sought only after it.",
        refits=False,
    )

    def first_searched(self, series: Series) -> int:
        return series.timeline.locate(self.normal_until) if self.normal_until else 0


@dataclass(frozen=True, eq=False)
class Profile:
    """What the page draws under the series: a score for each stretch's start."""

    window: int
    scores: Floats | None
    name: str = "Distance to the nearest neighbour"
    is_distance: bool = True
    """Whether the lowest score marks the pair of stretches that are most alike."""


DISCORD_SEARCHES = Family[Profile | None](default="discords")
"""The methods that look for odd stretches. A series that is too short has no profile."""


def flatline_findings(series: Series, first: int, score: float) -> list[Finding]:
    return [
        Finding(
            kind=Kind.FLATLINE,
            index=start,
            length=stop - start,
            size=float(series.values[start] - np.nanmedian(series.values)),
            score=score,
            note=f"Stuck at {number(series.values[start])}.",
        )
        for start, stop in flatlines(series.values)
        if stop > first
    ]
