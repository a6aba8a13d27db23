"""Which points tell the model something, and which are zero or stuck for reasons of their own."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, Mask
from ...core.series import Series
from ...regressors.clock import Cycle
from ...signal.stuck import rounding_spread, sparse_spread, stuck_points
from .closures import closed_points
from .possible import Possible
from .search import Candidate

_LEAST_POINTS = 4


@dataclass(frozen=True, eq=False)
class Evidence:
    series: Series
    closed: Mask
    timetabled: Mask
    """Those of the closed points that are so every week or night."""
    stuck: Mask
    empty: Sequence[Candidate] = ()
    """Runs of zeros in counts that are too long for chance."""

    @classmethod
    def of(cls, series: Series, timetable: Sequence[Cycle]) -> "Evidence":
        values, nowhere = series.values, np.zeros(len(series), bool)
        closed = nowhere if series.context.closed is False else closed_points(values, timetable)
        found = cls(series, closed, closed, stuck_points(np.where(closed & (values == 0), np.nan, values)))
        return found if np.isfinite(found.values).sum() >= _LEAST_POINTS else cls(series, nowhere, nowhere, nowhere)

    @cached_property
    def values(self) -> Floats:
        """NaN at the points that say nothing of the level, the seasons or the noise."""
        values = np.where(self.closed | self.stuck, np.nan, self.series.values)
        for run in self.empty:
            values[run.start : run.start + run.length] = np.nan
        return values

    def least_spread(self, possible: Possible) -> float:
        """In the series' units: that of rounding, or that of the demands among the zeros of an intermittent series."""
        if self.series.context.intermittent is False or self.stuck.any():
            return rounding_spread(self.values)
        return max(rounding_spread(self.values), sparse_spread(self.values, always=possible.intermittent))
