"""`impact`: the effect that a study shows, and how far to trust it."""

from dataclasses import dataclass

import numpy as np

from ...core.errors import SettingError
from ...core.findings import Finding, Kind, Result
from ...core.hooks import Progress
from ...core.series import Series
from ...core.spread import as_unit
from ..method import Method
from .checks import PlaceboRecord, convergence, placebo_record
from .effects import Effect, measure
from .settings import ImpactSettings
from .study import Study, make_study


@dataclass(frozen=True, eq=False)
class Impact:
    study: Study
    effect: Effect
    record: PlaceboRecord | None
    warnings: tuple[str, ...]
    r_hat: float | None
    effective_draws: float | None
    """Both are None for a model that is not sampled."""


def _warnings(study: Study, record: PlaceboRecord | None, r_hat: float | None) -> list[str]:
    learnt, warnings = study.learnt - study.first, []
    if learnt < max(30, 2 * (study.stop - study.start), 3 * max(study.series.periods, default=0)):
        warnings.append(
            f"The {learnt:,} points before the intervention are few for this window, so the estimate leans on the "
            "model. Measuring until an earlier date makes it firmer."
        )
    if record and record.false_alarms > 1:
        warnings.append(
            f"The model also sees an effect at {record.false_alarms} of {record.dates} dates when nothing happened."
        )
    if r_hat and r_hat > 1.1:
        warnings.append("The sampler has not settled. Raise the number of draws.")
    return warnings


def _decide(series: Series, study: Study, settings: ImpactSettings, progress: Progress) -> Result[Impact]:
    if (1 - settings.confidence) / 2 * (settings.draws + 1) < 1:
        raise SettingError(
            f"{settings.draws} draws are too few for a confidence of {settings.confidence:.0%}. Raise them."
        )
    effect = measure(study.actual, study.paths, settings.confidence)
    record = placebo_record(study.placebos, settings.confidence)
    r_hat, effective = (None, None) if study.prediction.traces is None else convergence(study.prediction.traces)
    impact = Impact(study, effect, record, tuple(_warnings(study, record, r_hat)), r_hat, effective)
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
    score = abs(effect.average.value) / as_unit(effect.spread)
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


METHOD = Method(
    name="impact",
    title="Impact",
    summary="The effect of an intervention, against what a model of the earlier data and the controls predicts.",
    settings=ImpactSettings,
    fit=make_study,
    decide=_decide,
    least_points=12,
    reviewed=False,
    transforms_itself=True,
)
