"""Fits the parts of `Normal` in turn.

1. A pilot fit, with fixed seasons alone, finds the spikes. Without them the scale is chosen.
2. On that scale the seasons, the calendar and the inputs are fitted, and the remainder is searched.
3. The same once more, now that seasons know the holidays and effects know the shifts.
"""

from dataclasses import replace

import numpy as np

from ...core.arrays import Floats, bridge_gaps, moving_median
from ...core.hooks import Memo, Progress, no_memo, no_progress
from ...core.lazy import lazy_import
from ...core.series import Series, fingerprint, require_points
from ...core.spread import is_straight, known_spread
from .closures import closed_days
from .counts import poisson_spread, zero_runs
from .evidence import Evidence
from .model import Normal
from .pattern_changes import pattern_changes
from .pilot import fit_pilot
from .possible import Possible
from .remainder import Remainder, Start, fit_remainder
from .scoring import LOWEST_THRESHOLD, assemble, straight_normal
from .search import LONGEST_RUN
from .structure import Blueprint, Structure, fit_structure

special = lazy_import("scipy.special")

# The chance that a clean series with normal noise has any point beyond the threshold.
_FALSE_ALARM = 0.01
# The first rounds take a little more out, which keeps what is borderline out of the model.
_EAGER = 0.9
_COUNT_LEVEL_WIDTH = 29


def normal_of(series: Series, memo: Memo = no_memo, progress: Progress = no_progress) -> Normal:
    return memo(("normal", fingerprint(series)), lambda: _fit(series, progress))


def _fit(series: Series, progress: Progress) -> Normal:
    require_points(series, 4, "a model of what is normal")
    blueprint = Blueprint.of(series)
    if is_straight(series.values):
        return straight_normal(blueprint)
    evidence = Evidence.of(series, blueprint.timetable)
    possible = Possible.of(series, closed=evidence.closed)
    threshold = _threshold(int(np.isfinite(evidence.values).sum()))
    least_spread = evidence.least_spread(possible)
    pilot = fit_pilot(evidence.values, blueprint.seasons, possible, least_spread, threshold * _EAGER)
    progress(0.2)

    scale, start = pilot.scale, pilot.start
    least_spread *= float(np.median(scale.slope(evidence.values[np.isfinite(evidence.values)][:5000])))
    if pilot.are_counts and not possible.intermittent:
        evidence = replace(evidence, empty=zero_runs(evidence.values, threshold * LOWEST_THRESHOLD))
    moving = scale.forward(np.where(evidence.stuck, np.nan, series.values))
    changes = pattern_changes(moving, evidence.closed, blueprint.main_cycle) if blueprint.main_cycle else []
    cuts = [change.index for change in changes]

    def searched(structure: Structure, start: Start | None, threshold: float) -> Remainder:
        rest = scale.forward(evidence.values) - structure.total
        least: Floats | float = least_spread
        if pilot.are_counts:
            level = bridge_gaps(moving_median(rest, _COUNT_LEVEL_WIDTH))
            least = np.maximum(least, poisson_spread(level + structure.total, scale))
        # Where an effect is in doubt, most of the noise has gone into its surprise.
        typical = np.broadcast_to(structure.effects.doubt < known_spread(np.diff(rest)) ** 2 / 4, rest.shape)
        start = start and replace(start, repaired=start.repaired - structure.total)
        return fit_remainder(rest, blueprint.seasons, least, threshold, start, typical)

    structure = fit_structure(scale.forward(evidence.values), blueprint, Structure(seasons={}), start, cuts)
    if blueprint.days and series.context.closed is not False:
        evidence = replace(
            evidence, closed=closed_days(series.values, evidence.closed, blueprint.days, structure.kinds)
        )
    # What the pilot took for spikes and shifts may be explained now.
    explains_more = structure.kinds or structure.inputs.parts or changes
    remainder = searched(structure, None if explains_more else start, threshold * _EAGER)
    progress(0.6)

    start = Start(remainder.spikes, remainder.search.levels(), remainder.repaired + structure.total)
    structure = fit_structure(scale.forward(evidence.values), blueprint, structure, start, cuts)
    remainder = searched(structure, start, threshold)
    progress(0.95)
    return assemble(blueprint, evidence, scale, structure, remainder, changes, threshold)


def _threshold(count: int) -> float:
    """Bonferroni's over every shape at every point. Student's t allows for the spread being estimated, in a window."""
    return -float(special.stdtrit(min(0.8 * count, 400), _FALSE_ALARM / (2 * count * (LONGEST_RUN + 1))))
