"""One pass of Chang, Tiao and Chen's test over the residuals of an ARIMA model, as R's `locate.outliers`."""

from dataclasses import replace

import numpy as np

from ...core.findings import Kind, Result
from ...core.hooks import Progress
from ...core.series import Series
from ...models.arima.setup import MOST_POINTS, Modelled
from ..method import Method
from .chen_liu import event_finding, fit_model, locator_for
from .settings import MAIN_SETTINGS, OutlierSettings, outlier_defaults


def _decide(series: Series, modelled: Modelled, settings: OutlierSettings, progress: Progress) -> Result:
    locator, fit = locator_for(modelled, settings), modelled.fit
    cleaned, scores, findings = modelled.expectation(spread=False)[0], np.zeros(len(series)), []
    expected = cleaned - np.nan_to_num(modelled.residuals)
    if locator.shapes:
        sizes, t_values = locator.statistics(fit, fit.residuals)
        t_values[:, np.isnan(fit.values)] = t_values[:, list(locator.ignored)] = t_values[
            :, : max(1, fit.order.lost)
        ] = 0
        scores[modelled.first :][: len(fit.values)] = np.abs(t_values).max(axis=0)
        for shape, date in locator.peaks(t_values):
            event, size = replace(locator.shapes[shape], index=date), float(sizes[shape, date] * modelled.scale)
            findings.append(event_finding(event, size, float(t_values[shape, date]), modelled))
            cleaned[findings[-1].index] -= size * (event.kind in (Kind.AO, Kind.TC, Kind.IO))
    return Result(
        series=series,
        findings=tuple(findings),
        cleaned=cleaned,
        expected=expected,
        scores=scores,
        notes=modelled.notes,
        summary={"model": str(fit.order)},
        settings={"cval": locator.critical, "order": fit.order[:3], "seasonal_order": fit.order[3:6]},
    )


METHOD = Method(
    name="chen-liu-single-pass",
    title="Chen-Liu, single pass",
    threshold="cval",
    main_settings=MAIN_SETTINGS,
    defaults_for=outlier_defaults,
    summary="One test of every date for each type of outlier, on the residuals of an ARIMA model.",
    settings=OutlierSettings,
    fit=fit_model,
    decide=_decide,
    least_points=12,
    most_points=MOST_POINTS,
)
