"""An impact study from its dates to its verdict."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, bridge_gaps, is_constant, is_straight
from ..changepoints.automatic import METHOD as CHANGEPOINTS
from ..errors import SettingError, UnsuitableSeriesError
from ..findings import Finding, Kind, Result
from ..prepare.transforms import View, transformed
from ..registry import Method, Progress, part_of
from ..series import Series
from ..wording import counted, listed, number, quoted
from .checks import Placebo, PlaceboRecord, convergence, jumps_at, placebo_record
from .counterfactuals import Counterfactual, counterfactual
from .effects import Effect, measure
from .settings import ImpactSettings

LEAST_LEARNT = 8
_MOST_LEARNT, _LONGEST_WINDOW = 2000, 10_000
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


@dataclass(frozen=True, eq=False)
class Impact:
    study: Study
    effect: Effect
    record: PlaceboRecord | None
    warnings: tuple[str, ...]


def default_start(series: Series) -> int:
    """The strongest break that leaves enough to learn from; failing that, the last quarter."""
    known = np.flatnonzero(~series.gaps)
    series = _apart_from_controls(series)
    breaks = (
        CHANGEPOINTS.run(series, CHANGEPOINTS.settings()).findings if len(known) >= CHANGEPOINTS.least_points else ()
    )
    earliest = max(known[min(len(known) - 1, max(LEAST_LEARNT, len(known) // 5))], len(series) - _LONGEST_WINDOW)
    last_quarter = max(int(known[len(known) * 3 // 4]), len(series) - _LONGEST_WINDOW // 10)
    return next((each.index for each in breaks if each.index >= earliest), last_quarter)


def _apart_from_controls(series: Series) -> Series:
    """A break that the controls share is no intervention. Fitted on steps, so that the break cannot bend the fit."""
    usable = [bridge_gaps(column) for column in series.controls.values() if np.isfinite(column).mean() > 0.5]
    if not usable or is_straight(series.values):
        return series
    columns = np.column_stack([(column - column.mean()) / (column.std() or 1) for column in usable])
    weights = np.linalg.lstsq(np.diff(columns, axis=0), np.diff(bridge_gaps(series.values)), rcond=1e-6)[0]
    return replace(series, values=series.values - columns @ weights)


def _dates(series: Series, settings: ImpactSettings) -> tuple[int, int, int, int]:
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
    if len(known) < LEAST_LEARNT:
        raise UnsuitableSeriesError(
            f"Only {counted(len(known), 'value')} to learn from; {LEAST_LEARNT} are needed. Choose a later date."
        )
    if is_constant(series.values[known[-_MOST_LEARNT:]]):
        raise UnsuitableSeriesError(
            "The series never moves before the intervention, so its normal variation is unknown."
        )
    if series.gaps[start:stop].all():
        raise UnsuitableSeriesError("The series has no value in the effect window. Choose another date.")
    return int(known[-max(_MOST_LEARNT, int(3 * max(series.periods, default=0))) :][0]), learnt, start, stop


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


def _fit(original: Series, settings: ImpactSettings, progress: Progress) -> Study:
    view = transformed(original, settings)
    first, learnt, start, stop = _dates(view.series, settings)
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


def _in_own_units(prediction: Counterfactual, view: View) -> Counterfactual:
    return replace(
        prediction, paths=np.minimum(view.back(prediction.paths), 1e150), fitted=view.back(prediction.fitted)
    )


def _warnings(study: Study, record: PlaceboRecord | None, r_hat: float | None) -> list[str]:
    learnt, warnings = study.learnt - study.first, []
    if learnt < max(30, 2 * (study.stop - study.start), 3 * max(study.series.periods, default=0)):
        warnings.append(
            f"The {learnt} points before the intervention are few for this window, so the estimate leans on the model."
        )
    if record and record.false_alarms > 1:
        warnings.append(
            f"The model also sees an effect at {record.false_alarms} of {record.dates} dates when nothing happened."
        )
    if r_hat and r_hat > 1.1:
        warnings.append("The sampler has not settled. Raise the number of draws.")
    return warnings


def _decide(series: Series, study: Study, settings: ImpactSettings, progress: Progress) -> Result:
    if (1 - settings.confidence) / 2 * (settings.draws + 1) < 1:
        raise SettingError(
            f"{settings.draws} draws are too few for a confidence of {settings.confidence:.0%}. Raise them."
        )
    effect = measure(study.actual, study.paths, settings.confidence)
    record = placebo_record(study.placebos, settings.confidence)
    r_hat, effective = (None, None) if study.prediction.traces is None else convergence(study.prediction.traces)
    impact = Impact(study, effect, record, tuple(_warnings(study, record, r_hat)))
    summary: dict[str, object] = {"p_value": effect.p_value, "significant": effect.significant}
    for name, estimate in (
        ("average", effect.average),
        ("cumulative", effect.cumulative),
        ("relative", effect.relative),
    ):
        for end, suffix in (("value", "effect"), ("low", "low"), ("high", "high")):
            summary[f"{name}_{suffix}"] = estimate and getattr(estimate, end)
    summary |= {"inclusion": study.prediction.inclusion, "r_hat": r_hat, "effective_draws": effective}
    summary |= (
        {"placebo_dates": record.dates, "placebo_false_alarms": record.false_alarms, "holdout_error": record.error}
        if record
        else {}
    )
    score = abs(effect.average.value) / (
        float((study.actual - study.paths)[:, ~np.isnan(study.actual)].mean(axis=1).std()) or 1
    )
    at = study.start + int(np.isnan(study.actual).argmin())
    finding = Finding(
        kind=Kind.LS, index=at, size=effect.average.value, score=score, note="The average effect of the intervention."
    )
    key = series.timeline.key
    return Result(
        series=study.series,
        findings=(finding,) * effect.significant,
        notes=(*study.notes, *impact.warnings),
        summary=summary,
        settings={
            "start": key(study.start),
            "train_end": key(study.learnt - 1),
            "end": key(study.stop - 1),
            "controls": study.controls,
        },
        details=impact,
    )


def verdict(impact: Impact) -> str:
    average, when = impact.effect.average, impact.study.series.timeline.when(impact.study.start)
    if not impact.effect.significant:
        return f"No clear effect of the intervention {when}."
    share = f" ({impact.effect.relative.value:+.1%})" if impact.effect.relative else ""
    way = "higher" if average.value > 0 else "lower"
    return f"After the intervention {when}, it was {number(abs(average.value), 3)} {way} on average{share}."


def paragraph(impact: Impact, confidence: float) -> str:
    """For a reader with no statistics, assumptions included."""
    study, effect, label = impact.study, impact.effect, impact.study.series.timeline.label
    average, total = effect.average, effect.cumulative
    judged = (
        "That is more than chance explains"
        if effect.significant
        else "That range includes zero, so chance alone could explain the difference"
    )
    controls = (
        f", and that the intervention did not touch {listed([quoted(name) for name in study.controls])}"
        if study.controls
        else ""
    )
    return (
        f"From {label(study.start)} to {label(study.stop - 1)}, {quoted(study.series.name)} averaged "
        f"{number(effect.actual)}. Without the intervention it would have been about {number(effect.predicted.value)}. "
        f"The difference is {number(average.value, 3)} on average, and with {confidence:.0%} confidence between "
        f"{number(average.low, 3)} and {number(average.high, 3)}; in total it is {number(total.value, 3)}. "
        f"{judged} (p = {effect.p_value:.2g}). This assumes that the earlier pattern would have carried on and that "
        f"nothing else changed at the same time{controls}."
    )


METHOD = Method(
    name="impact",
    title="Impact",
    summary="The effect of an intervention, against what a model of the earlier data and the controls predicts.",
    settings=ImpactSettings,
    fit=_fit,
    decide=_decide,
    least_points=12,
    transforms_itself=True,
)
