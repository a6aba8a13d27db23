"""One line on each series of a table."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import bridge_gaps
from ..core.findings import headline
from ..core.hooks import Memo, no_memo
from ..core.series import Series
from ..present.figures.canvas import thinned
from .batch import Place
from .recipe import Recipe, run_as_chosen


@dataclass(frozen=True)
class Glance:
    sparkline: list[float]
    oddness: float
    """The score of its strongest event."""
    events: int
    headline: str
    newest_look_wrong: bool


def glance(recipe: Recipe, place: Place, series: Series, memo: Memo = no_memo) -> Glance:
    result, line = run_as_chosen("scan", series, recipe, memo), bridge_gaps(series.values)
    return Glance(
        np.asarray(line[thinned(line, 100)]).tolist(),
        max((finding.score for finding in result.findings), default=0.0),
        len(result.findings),
        headline(result.series, result.findings),
        result.summary["newest_look_wrong"],
    )
