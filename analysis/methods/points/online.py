"""Real-time detectors: a warm-up, only the past, and each anomaly repaired before the next point is judged."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from typing import Any

import numpy as np

from ...core.arrays import bridge_gaps
from ...core.errors import UnsuitableSeriesError
from ...core.findings import Band, Result
from ...core.hooks import Progress
from ...core.series import Series
from ...core.settings import Number, setting
from ...core.spread import TINY, robust_or_plain_spread
from ...prepare.settings import DetectorSettings
from ..method import Method
from .banded import SigmaSettings, flagged_result
from .predictors import Decomposing, HoltWinters, LastStep, Predictor, Window
from .windows import WindowSettings

MOST_POINTS = 200_000
# The spread forgets at this rate, so that it follows a series whose noise changes.
MEMORY = 500


@dataclass(frozen=True, kw_only=True)
class RealTimeSettings(DetectorSettings):
    warm_up: int | None = setting(
        None,
        Number(10, 10**6, 1),
        "Warm-up",
        "Points that are only learnt from: by default 20, or three cycles of the season.",
    )
    patience: int = setting(
        5, Number(2, 50, 1), "Patience", "After this many flags in a row, the new level is taken as normal."
    )


@dataclass(frozen=True, kw_only=True)
class OnlineSettings(RealTimeSettings, SigmaSettings):
    pass


@dataclass(frozen=True, kw_only=True)
class OnlineWindowSettings(RealTimeSettings, WindowSettings):
    pass


@dataclass(frozen=True, eq=False)
class WarmUp:
    first: int
    stop: int
    origin: float
    """The first value. All others are taken relative to it, which costs no digits and needs no future."""
    values: list[float]


def warm_up(series: Series, settings: RealTimeSettings, progress: Progress) -> WarmUp:
    length = settings.warm_up or max(20, math.ceil(3 * min(series.periods, default=0)))
    known = np.flatnonzero(~series.gaps)
    if len(known) <= length:
        raise UnsuitableSeriesError(
            f"The warm-up takes {length:,} values, which leaves none to judge. Shorten it, or use more data."
        )
    first, stop = int(known[0]), int(known[length - 1]) + 1
    return WarmUp(
        first,
        stop,
        float(series.values[first]),
        (bridge_gaps(series.values[first:stop]) - series.values[first]).tolist(),
    )


def replay(
    series: Series,
    start: WarmUp,
    predictor: Predictor,
    settings: RealTimeSettings,
    width: float,
    progress: Progress,
    fixed: float | None = None,
) -> Result:
    """`width` is in standard deviations of the past errors; `fixed` overrules it with a distance."""
    errors = []
    for value in start.values:
        errors.append(value - predictor.predict())
        predictor.learn(value)
    settled = np.array(errors[len(errors) // 4 :])
    variance = robust_or_plain_spread(settled) ** 2 + float(np.median(settled)) ** 2
    count = len(settled)
    expected, spreads, run = np.full(len(series), np.nan), np.full(len(series), np.nan), list[float]()
    for time, raw in enumerate(series.values[start.stop :].tolist(), start.stop):
        guess = predictor.predict()
        centre = guess + start.origin
        spread = max(math.sqrt(variance), 1e-9 * abs(guess), 4 * math.ulp(guess + start.origin), TINY)
        expected[time], spreads[time] = centre, spread if fixed is None else max(fixed / width, TINY)
        error, reach = raw - start.origin - guess, width * spreads[time]
        odd = raw < centre - reach or raw > centre + reach
        run = [*run, error] if odd else run if math.isnan(raw) else []
        if len(run) >= settings.patience:
            predictor.shift(size := median(run[-3:]))
            variance = max(variance, float(np.mean(np.diff(run) ** 2)) / 2)
            guess, run = guess + size, []
        elif not math.isnan(raw):
            # An anomaly counts as lying on the band's edge, so that leaving it out does not narrow the band.
            count = min(count + 1, MEMORY)
            variance += (min(error**2, reach**2) - variance) / count
        predictor.learn(guess if odd or math.isnan(raw) else guess + error)
        if time % 2000 == 0:
            progress(time / len(series))
    band = Band(expected, expected - width * spreads, expected + width * spreads)
    scores = np.abs(series.values - expected) / spreads
    return flagged_result(
        series,
        band.excludes(series.values),
        scores,
        expected,
        band=band,
        settings={"warm_up": start.stop - start.first},
    )


def _by_sigmas(
    make: Callable[[Series, WarmUp], Predictor],
) -> Callable[[Series, WarmUp, OnlineSettings, Progress], Result]:
    return lambda series, start, settings, progress: replay(
        series, start, make(series, start), settings, settings.sigmas, progress
    )


def _window(series: Series, start: WarmUp, settings: OnlineWindowSettings, progress: Progress) -> Result:
    predictor = Window(2 * settings.k, use_median=settings.centre == "median")
    return replay(series, start, predictor, settings, settings.alpha, progress, settings.threshold)


def real_time_method(
    name: str, title: str, summary: str, decide: Any, settings: Any = OnlineSettings, threshold: str = "sigmas"
) -> Method[Any, WarmUp, object]:
    return Method(
        name=f"{name}-online",
        title=f"{title}, real time",
        summary=summary,
        settings=settings,
        fit=warm_up,
        decide=decide,
        least_points=12,
        threshold=threshold,
        real_time=True,
        costly_decision=True,
        most_points=MOST_POINTS,
    )


METHODS = [
    real_time_method(
        "stl",
        "STL residual",
        "Each new point against the trend and the STL season of the points before it.",
        _by_sigmas(lambda series, start: Decomposing(series.periods, start.values)),
    ),
    real_time_method(
        "first-differences",
        "First differences",
        "Each new step against the steps before it.",
        _by_sigmas(lambda series, start: LastStep()),
    ),
    real_time_method(
        "forecast",
        "Forecast",
        "Each new point against a Holt-Winters forecast.",
        _by_sigmas(lambda series, start: HoltWinters(series.periods, start.values)),
    ),
    real_time_method(
        "oswm",
        "One-sided window",
        "Each new point against the window before it.",
        _window,
        OnlineWindowSettings,
        "alpha",
    ),
]
