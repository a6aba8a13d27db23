"""Which points an impact study learns from, and over which it measures."""

from dataclasses import replace

import numpy as np

from ...core.arrays import bridge_gaps
from ...core.errors import SettingError, UnsuitableSeriesError
from ...core.series import Series
from ...core.spread import as_unit, is_constant, is_straight
from ...core.wording import counted
from ..breaks.automatic import METHOD as CHANGEPOINTS
from .settings import ImpactSettings

_LEAST_LEARNT = 8
_MOST_LEARNT, _LONGEST_WINDOW = 2000, 10_000


def default_start(series: Series) -> int:
    """The strongest break that leaves enough to learn from; failing that, the last quarter."""
    known = np.flatnonzero(~series.gaps)
    series = _apart_from_controls(series)
    breaks = (
        CHANGEPOINTS.run(series, CHANGEPOINTS.settings()).findings if len(known) >= CHANGEPOINTS.least_points else ()
    )
    earliest = max(known[min(len(known) - 1, max(_LEAST_LEARNT, len(known) // 5))], len(series) - _LONGEST_WINDOW)
    last_quarter = max(int(known[len(known) * 3 // 4]), len(series) - _LONGEST_WINDOW // 10)
    return next((each.index for each in breaks if each.index >= earliest), last_quarter)


def possible_starts(series: Series, most: int) -> list[int]:
    """Up to `most` evenly spread points that have a value and leave enough to learn from."""
    usable = np.flatnonzero(~series.gaps)[_LEAST_LEARNT:]
    return list(usable[:: len(usable) // most + 1].tolist())


def _apart_from_controls(series: Series) -> Series:
    """A break that the controls share is no intervention. Fitted on steps, so that the break cannot bend the fit."""
    usable = [bridge_gaps(column) for column in series.controls.values() if np.isfinite(column).mean() > 0.5]
    if not usable or is_straight(series.values):
        return series
    columns = np.column_stack([(column - column.mean()) / as_unit(column.std()) for column in usable])
    weights = np.linalg.lstsq(np.diff(columns, axis=0), np.diff(bridge_gaps(series.values)), rcond=1e-6)[0]
    return replace(series, values=series.values - columns @ weights)


def study_dates(series: Series, settings: ImpactSettings) -> tuple[int, int, int, int]:
    """`first`, `learnt`, `start` and `stop`, as `Study` has them."""
    timeline = series.timeline
    start = timeline.locate(settings.start) if settings.start else default_start(series)
    learnt = timeline.locate(settings.train_end) + 1 if settings.train_end else start
    stop = timeline.locate(settings.end) + 1 if settings.end else min(len(series), learnt + _LONGEST_WINDOW)
    if not learnt <= start < stop:
        raise SettingError(
            f"Learning must end before the intervention {timeline.when(start)}, and the effect window after it."
        )
    if stop - learnt > _LONGEST_WINDOW:
        raise UnsuitableSeriesError(
            f"At most {_LONGEST_WINDOW:,} points can be predicted. End the window sooner, or use a coarser frequency."
        )
    known = np.flatnonzero(~series.gaps[:learnt])
    if len(known) < _LEAST_LEARNT:
        raise UnsuitableSeriesError(
            f"Only {counted(len(known), 'value')} to learn from; {_LEAST_LEARNT} are needed. Choose a later date."
        )
    if is_constant(series.values[known[-_MOST_LEARNT:]]):
        raise UnsuitableSeriesError(
            "The series never moves before the intervention, so its normal variation is unknown. Choose a later date."
        )
    if series.gaps[start:stop].all():
        raise UnsuitableSeriesError("The series has no value in the effect window. Choose another date.")
    return int(known[-max(_MOST_LEARNT, int(3 * max(series.periods, default=0))) :][0]), learnt, start, stop
