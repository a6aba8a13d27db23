"""Outliers by Chen and Liu's procedure, as findings."""

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats
from ...core.findings import Finding, Kind, Result
from ...core.hooks import Progress
from ...core.series import Series
from ...core.settings import Choice, setting
from ...core.wording import number
from ...models.arima.setup import MOST_POINTS, Modelled, model_series
from ...models.arima.terms import Disturbance, Term
from ..method import Method
from .locating import Locator
from .procedure import Procedure, capacity, outliers
from .settings import MAIN_SETTINGS, OutlierSettings, outlier_defaults
from .statistics import default_critical_value


@dataclass(frozen=True, kw_only=True)
class ChenLiuSettings(OutlierSettings):
    discard: str = setting(
        "en-masse",
        Choice({"en-masse": "All weak ones at once", "bottom-up": "One by one, strongest first"}),
        "Discard candidates",
        "How candidates that are not significant in the joint model are removed.",
        refits=False,
    )


def fit_model(series: Series, settings: OutlierSettings, progress: Progress) -> Modelled:
    return model_series(series, settings)


def locator_for(modelled: Modelled, settings: OutlierSettings) -> Locator:
    ignored = (modelled.series.timeline.locate(time) - modelled.first for time in settings.ignore)
    return Locator(
        shapes=settings.shapes(modelled.fit.order.period),
        critical=settings.cval or default_critical_value(len(modelled.series)),
        sigma=settings.sigma,
        ignored=[index for index in ignored if 0 <= index < len(modelled.fit.values)],
    )


def event_finding(event: Disturbance, size: float, t_value: float, modelled: Modelled) -> Finding:
    index = event.index + modelled.first
    undetermined = event.index == len(modelled.fit.values) - 1 and not event.known
    note = "Its type is undetermined: no point follows it yet." if undetermined else _in_words(event, size)
    return Finding(
        kind=event.kind, index=index, size=size, score=abs(t_value), note="Known event. " * event.known + note
    )


def _in_words(event: Disturbance, size: float) -> str:
    up = size > 0
    halves = f"{number(np.log(0.5) / np.log(max(event.rate, 1e-9)), 2)} points"
    if event.shape == "gradual":
        times = number(1 / (1 - event.rate), 3)
        return f"The level {'rises' if up else 'falls'} gradually to {times} times this first step."
    return {
        Kind.AO: f"One point lies too {'high' if up else 'low'}; the next is back to normal.",
        Kind.LS: f"The level {'rises' if up else 'falls'} and stays there.",
        Kind.TC: f"A {'jump' if up else 'drop'} that fades, halving every {halves}.",
        Kind.IO: f"{'An upward' if up else 'A downward'} shock that the series carries on like any other move.",
        Kind.SLS: f"This point of the season is {'higher' if up else 'lower'} in every cycle from here on.",
    }[event.kind]


def _decide(series: Series, start: Modelled, settings: ChenLiuSettings, progress: Progress) -> Result[Modelled]:
    locator, notes = locator_for(start, settings), list(start.notes)
    procedure = Procedure(locator=locator, discard=settings.discard, reorder=start.reordered, progress=progress)
    try:
        modelled = replace(start, fit=procedure.run(start.fit)) if locator.shapes else start
    except np.linalg.LinAlgError as error:
        modelled = start
        notes.append(f"No model with outliers could be fitted ({error}), so this one has none. Try a simpler order.")
    fit = modelled.fit
    if len(outliers(fit)) >= max(3, capacity(fit)):
        notes.append("The search stopped at its limit on the number of outliers. Raise the critical value.")
    if "SLS" in settings.types and fit.order.period == 1:
        notes.append("Seasonal shifts were not looked for: the model has no seasonal part.")

    def passes(term: Term) -> bool:
        """Lasting effects stay in the cleaned series."""
        return isinstance(term, Disturbance) and (
            term.kind in (Kind.AO, Kind.TC) or (term.kind == Kind.IO and not fit.order.lost)
        )

    removed = modelled.effect(passes)
    # A decay never quite ends; where it has sunk far below the noise, the data stays untouched.
    removed[np.abs(removed) < 0.05 * np.sqrt(fit.variance) * modelled.scale] = 0
    filled = modelled.expectation(spread=False)[0]
    estimates = zip(fit.terms, fit.weights * modelled.scale, fit.t_values, strict=True)
    findings = [
        event_finding(term, float(size), float(t), modelled)
        for term, size, t in estimates
        if isinstance(term, Disturbance)
    ]
    scores = np.abs(np.nan_to_num(modelled.residuals)) / (np.sqrt(fit.variance) * modelled.scale)
    scores[[finding.index for finding in findings]] = [finding.score for finding in findings]
    orders = {"order": fit.order[:3], "seasonal_order": fit.order[3:6]}
    criteria = {name: modelled.criterion(name) for name in ("aic", "aicc", "bic")}
    return Result(
        series=series,
        findings=tuple(findings),
        cleaned=filled - removed,
        expected=filled - removed - np.nan_to_num(modelled.residuals),
        scores=scores,
        notes=tuple(notes),
        summary={"model": str(fit.order), **orders, "loglik": modelled.log_likelihood, **criteria},
        settings={"cval": locator.critical, **orders},
        details=modelled,
    )


def _effect_of(result: Result[Modelled], finding: Finding) -> Floats:
    """Zero once the model no longer holds the finding."""
    modelled = result.details
    place = (finding.kind, finding.index - modelled.first)
    return modelled.effect(lambda term: isinstance(term, Disturbance) and (term.kind, term.index) == place)


def detected(result: Result[Modelled]) -> list[Finding]:
    """The findings that were not given as known interventions, strongest first."""
    modelled = result.details
    places = {(event.kind, event.index + modelled.first) for event in outliers(modelled.fit)}
    return [finding for finding in result.findings if (finding.kind, finding.index) in places]


METHOD = Method(
    name="chen-liu",
    title="Chen-Liu",
    heading="ARIMA with outliers",
    main_settings=MAIN_SETTINGS,
    defaults_for=outlier_defaults,
    effect_of=_effect_of,
    threshold="cval",
    summary="Spikes, level shifts and temporary changes, estimated jointly with an ARIMA model (Chen and Liu).",
    settings=ChenLiuSettings,
    fit=fit_model,
    decide=_decide,
    least_points=12,
    most_points=MOST_POINTS,
    costly_decision=True,
)
