"""One line on each series of a table, the oddest first."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..core.arrays import bridge_gaps
from ..core.findings import headline
from ..core.hooks import Memo, Progress, no_memo
from ..core.series import Series
from ..methods.scan.method import METHOD as OVERVIEW
from ..reading.source import Source
from ..signal.thinning import thinned
from .batch import Outcome, Place, for_each, taken
from .recipe import Recipe, chosen_settings

_SPARKLINE_POINTS = 100
# Starting more processes pays only from about this many series.
_WORTH_PROCESSES = 60
_BATCH = 20


@dataclass(frozen=True)
class Glance:
    sparkline: list[float]
    oddness: float
    """The score of its strongest finding."""
    findings: int
    headline: str
    newest_look_wrong: bool


def glance(recipe: Recipe, place: Place, series: Series, memo: Memo = no_memo) -> Glance:
    result = OVERVIEW.run(series, chosen_settings(recipe, OVERVIEW.settings, OVERVIEW.name), memo=memo)
    line = bridge_gaps(series.values)
    return Glance(
        np.asarray(line[thinned(line, _SPARKLINE_POINTS)]).tolist(),
        max((finding.score for finding in result.findings), default=0.0),
        len(result.findings),
        headline(result.series, result.findings),
        result.details.newest_look_wrong,
    )


def glance_at_all(
    source: Source, chosen: Sequence[Place], recipe: Recipe, memo: Memo, progress: Progress
) -> list[Outcome[Glance]]:
    """The oddest first, and those that failed last."""
    # A lone series has its fit already, and many would crowd all else out of the memo.
    look = partial(glance, recipe, memo=memo if len(chosen) == 1 else no_memo)
    jobs = 2 if len(chosen) >= _WORTH_PROCESSES else 1
    # Progress can stop the scan, and stopping within a batch would kill the processes that all visitors share.
    size = _BATCH if jobs > 1 else 1
    outcomes: list[Outcome[Glance]] = []
    for start in range(0, len(chosen), size):
        outcomes += for_each(look, taken(source, chosen[start : start + size]), jobs=jobs)
        progress(len(outcomes) / len(chosen))
    return sorted(outcomes, key=lambda each: -each.result.oddness if each.result else 1)
