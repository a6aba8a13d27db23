"""The costly part of an impact study: the prediction without the intervention, and the same at placebo dates."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, bridge_gaps
from ...core.errors import SettingError, UnsuitableSeriesError
from ...core.hooks import Progress, part_of
from ...core.series import Series
from ...core.spread import is_constant
from ...core.wording import quoted
from ...prepare.transforms import View, transformed
from .checks import Placebo, jumps_at
from .counterfactuals import Counterfactual, counterfactual
from .dates import study_dates
from .settings import ImpactSettings

_PLACEBOS, _PLACEBO_DRAWS = 4, 200


@dataclass(frozen=True, eq=False)
class Study:
    """Points `first` up to `learnt` were learnt from; the effect window is `start` up to `stop`."""

    series: Series
    first: int
    learnt: int
    start: int
    stop: int
    prediction: Counterfactual
    placebos: list[Placebo]
    controls: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def actual(self) -> Floats:
        return self.series.values[self.start : self.stop]

    @property
    def paths(self) -> Floats:
        return self.prediction.paths[:, self.start - self.learnt :]

    @cached_property
    def sorted_draws(self) -> tuple[Floats, ...]:
        """The predictions, effects and cumulative effects, sorted at each point, from which any interval is read."""
        effects = self.actual - self.paths
        return tuple(np.sort(each, axis=0) for each in (self.prediction.paths, effects, np.nancumsum(effects, axis=1)))


def make_study(original: Series, settings: ImpactSettings, progress: Progress) -> Study:
    view = transformed(original, settings)
    first, learnt, start, stop = study_dates(view.series, settings)
    controls, notes = _controls(view.series, settings, first, learnt, start, stop)

    def predict(until: int, horizon: int, draws: int, told: Progress) -> Counterfactual:
        past = replace(
            view.series,
            values=view.series.values[first:until],
            timeline=original.timeline[first:until],
            controls=controls,
            labels=None,
        )
        try:
            return _in_own_units(counterfactual(past, horizon, settings, draws, told), view)
        except np.linalg.LinAlgError as error:
            raise UnsuitableSeriesError(
                f"The model cannot be fitted to this series ({error}). Try a simpler one."
            ) from None

    prediction, placebos = predict(learnt, stop - learnt, settings.draws, part_of(progress, 0, 2)), []
    length = max(2, min(stop - start, (learnt - first) // 8))
    for done, date in enumerate(range(learnt - length, first + 12, -length)[:_PLACEBOS]):
        past, actual = view.shown.values[first:date], view.shown.values[date : date + length]
        if np.isfinite(actual).any() and np.isfinite(past).sum() >= 12 and not is_constant(past):
            paths = predict(
                date, length, min(settings.draws, _PLACEBO_DRAWS), part_of(progress, _PLACEBOS + done, 2 * _PLACEBOS)
            ).paths
            placebos.append(Placebo(date, actual, paths, past[np.isfinite(past)][-1]))
    if first > np.argmin(view.series.gaps):
        notes.append(f"Only the last {learnt - first:,} points before the intervention were learnt from.")
    if not settings.start:
        notes.append(
            "No date was given, so it was taken from the data. A date chosen for its jump overstates the evidence."
        )
    return Study(
        view.shown,
        first,
        learnt,
        start,
        stop,
        prediction,
        placebos,
        tuple(controls),
        (*filter(None, [view.note]), *notes),
    )


def _controls(
    series: Series, settings: ImpactSettings, first: int, learnt: int, start: int, stop: int
) -> tuple[dict[str, Floats], list[str]]:
    usable, notes = {}, []
    for name in series.controls if settings.controls is None else settings.controls:
        if name not in series.controls:
            raise SettingError(f"{quoted(name)} was not read as a control column. Add it to the controls when reading.")
        column = series.controls[name][first:stop]
        before, after = column[: learnt - first], column[start - first :]
        if np.isnan(before).mean() > 0.5 or np.isnan(after).mean() > 0.5 or is_constant(before):
            notes.append(f"The control {quoted(name)} is left out: it is constant or mostly missing.")
            continue
        usable[name] = bridge_gaps(column)
        if np.isnan(column).any():
            notes.append(f"Gaps in the control {quoted(name)} were bridged with straight lines.")
        if jumps_at(usable[name], start - first, series.periods):
            notes.append(
                f"The control {quoted(name)} itself jumps at the date. If the intervention touched it, leave it out."
            )
    if usable and settings.model in ("ets", "seasonal-naive"):
        return {}, ["This model makes no use of controls."]
    return usable, notes


def _in_own_units(prediction: Counterfactual, view: View) -> Counterfactual:
    return replace(
        prediction, paths=np.minimum(view.back(prediction.paths), 1e150), fitted=view.back(prediction.fitted)
    )
