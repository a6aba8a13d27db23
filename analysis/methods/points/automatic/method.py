"""The fit of `auto`, and what its sensitivity makes of that."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Floats, Mask, bridge_gaps, runs, usual_step
from ....core.findings import Band, Finding, Kind, Result
from ....core.hooks import Progress
from ....core.lazy import lazy_import
from ....core.series import Series
from ....core.settings import sensitivity_setting
from ....core.spread import ROUNDING_OF_SQUARES, above_zero, is_straight
from ....prepare.settings import Preparation
from ....signal.decomposition.fourier import fourier_season
from ....signal.spectrum import clipped, despiked
from ....signal.stuck import without_stuck_stretches
from ...method import Method
from .noise import fit_filter, local_spread
from .scales import Scale, best_scale, plain_scale
from .search import LONGEST_RUN, Candidate, Search

special = lazy_import("scipy.special")

# The chance that a clean series with normal noise gets any finding at the default sensitivity.
_FALSE_ALARM = 0.01
_SHAPES = LONGEST_RUN + 1


@dataclass(frozen=True, kw_only=True)
class AutoSettings(Preparation):
    sensitivity: float = sensitivity_setting(
        "Higher flags more. At 5, a series with nothing odd in it almost never gets a flag."
    )


@dataclass(frozen=True, eq=False)
class AutoFit:
    """On the scale `scale`. A point lies outside the band exactly when its score passes the threshold."""

    scale: Scale
    values: Floats
    expected: Floats
    errors: Floats
    scores: Floats
    events: list[Candidate]
    threshold: float
    """At the default sensitivity."""


def _factor(sensitivity: float) -> float:
    """What the threshold is multiplied by: 2.4 at 0, 1 at 5 and 0.65 at 10."""
    return float(2 ** ((5 - sensitivity) / (4 if sensitivity < 5 else 8)))


def _fit(series: Series, settings: Preparation, progress: Progress) -> AutoFit:
    values, periods, n = series.values, series.periods, len(series)
    scale = plain_scale(values)
    if is_straight(values):
        straight = scale.forward(bridge_gaps(values))
        return AutoFit(scale, straight, straight, np.full(n, ROUNDING_OF_SQUARES), np.zeros(n), [], 1.0)
    unknown, least_spread = without_stuck_stretches(values)
    count = int((~unknown).sum())
    # Student's t allows for the spread being estimated, from at most a window's worth of points.
    threshold = -float(special.stdtrit(min(0.8 * count, 400), _FALSE_ALARM / (2 * count * _SHAPES)))
    judged = np.where(unknown, np.nan, values)
    spikes, shifts, cleaned, levels = np.zeros(n, bool), {0: 0.0}, judged, np.zeros(n)
    for done in range(3):
        if done == 1 and len(np.unique(judged[~unknown][:5000])) > 5:
            before, scale = scale, best_scale(np.where(spikes, np.nan, judged), periods)
            # Sizes on one scale say little about the other, so shifts are first guessed from the ratio of slopes.
            middle = np.nanmedian(judged, keepdims=True)
            levels = levels * (scale.slope(middle) / before.slope(middle))
        bent, clean = scale.forward(judged), scale.forward(cleaned) - levels
        season = fourier_season(np.where(unknown | spikes, np.nan, clean), periods, rounds=2).at(n)
        rest = bridge_gaps(clean - season)
        drift = np.arange(n) * _typical_step(rest)
        rest = rest - drift
        # Before anything is known, spikes and shifts are merely cut down so that they cannot bend the filter.
        tamed = np.cumsum(clipped(np.diff(despiked(rest), prepend=rest[0]), 5)) if not done else rest
        noise = fit_filter(tamed, ~unknown & ~spikes, periods)
        innovations = noise.apply(rest - np.median(rest[:3]))
        floor = least_spread * float(np.median(scale.slope(values[~unknown][:5000])))
        spread = local_spread(innovations, ~unknown & ~spikes, periods, floor)
        # The filter was fitted to these very points, which flatters it.
        spread *= np.sqrt(count / (count - len(noise.short) + 1))
        target = np.where(unknown, rest + levels, bent - season - drift)
        search = Search(target, unknown, spikes, dict.fromkeys(shifts, 0.0), noise, spread)
        # The first rounds take a little more out, which keeps what is borderline out of the model of normal.
        search.run(threshold * (0.9 if done < 2 else 1))
        spikes, shifts, levels = search.spikes, search.shifts, search.levels()
        repaired = target - search.corrections + season + drift
        cleaned = scale.backward(repaired)
        progress((done + 1) / 3)

    sizes, errors = search.single_points()
    expected = np.where(unknown | spikes, repaired, repaired - sizes)
    lowest = threshold * _factor(10)
    bent = scale.forward(values)
    events = (
        search.events() + search.candidates(lowest) + _shifts_at_stuck_stretches(bent, unknown & ~series.gaps, errors)
    )
    expected[unknown & ~series.gaps] = bent[unknown & ~series.gaps]
    scores = np.where(unknown, 0, np.minimum(np.abs(sizes) / errors, 0.99 * lowest))
    for event in events:
        span = slice(event.start, event.start + event.length)
        if event.length > 1 and not spikes[event.start]:
            expected[span] = np.where(unknown[span], expected[span], bent[span] - event.size)
        scores[span] = np.where(unknown[span], 0, event.score)
    distances = np.abs(np.nan_to_num(bent - expected))
    errors = np.where((scores > 0) & (distances > 0), distances / above_zero(scores), errors)
    return AutoFit(scale, bent, expected, errors, scores, events, threshold)


def _shifts_at_stuck_stretches(values: Floats, stuck: Mask, errors: Floats) -> list[Candidate]:
    """Where a long stretch of one value gives way to activity at another level, or the reverse."""
    shifts = []
    for start, stop in zip(*runs(stuck), strict=True):
        for edge, sign, beside in ((start, -1, values[max(0, start - 9) : start]), (stop, 1, values[stop : stop + 9])):
            if stop - start >= len(values) / 10 and np.isfinite(beside).sum() > 3:
                size = sign * float(np.nanmedian(beside) - values[start])
                shifts.append(Candidate(int(edge), 0, abs(size) / max(np.nanstd(beside), errors[edge]), size))
    return shifts


def _typical_step(values: Floats) -> float:
    """The slope of a steady trend, from steps long enough to outweigh the noise and too many for shifts to sway."""
    lag = int(np.clip(len(values) // 10, 1, 50))
    return usual_step(values, lag) / lag


def _decide(series: Series, fit: AutoFit, settings: AutoSettings, progress: Progress) -> Result:
    threshold, back = fit.threshold * _factor(settings.sensitivity), fit.scale.backward
    expected = back(fit.expected)
    low, high = (back(fit.expected + sign * threshold * fit.errors) for sign in (-1, 1))
    flagged = fit.scores > threshold
    # Going back to the series' units rounds; that must not move a point across the edge.
    inside = ~flagged & ~series.gaps
    band = Band(
        expected,
        np.where(inside, np.fmin(low, series.values), low),
        np.where(inside, np.fmax(high, series.values), high),
    )
    flagged = band.excludes(series.values)
    findings = []
    for start, stop in zip(*runs(flagged), strict=True):
        sizes = series.values[start:stop] - expected[start:stop]
        size, score = float(sizes[np.abs(sizes).argmax()]), float(fit.scores[start:stop].max())
        findings.append(Finding(kind=Kind.AO, index=int(start), length=int(stop - start), size=size, score=score))
    for event in fit.events:
        if not event.length and event.score > threshold:
            after = fit.expected[event.start : event.start + 1]
            size = float((back(after) - back(after - event.size))[0])
            findings.append(Finding(kind=Kind.LS, index=event.start, size=size, score=event.score))
    bent = "The noise grows with the level, so high values are given more room."
    return Result(
        series=series,
        findings=tuple(findings),
        cleaned=np.where(flagged | series.gaps, expected, series.values),
        band=band,
        scores=np.where(series.gaps, np.nan, fit.scores),
        notes=(bent,) * (fit.scale.power != 1),
        summary={"threshold": threshold},
    )


METHOD = Method(
    name="auto",
    title="Automatic",
    heading="Outliers",
    summary="Spikes, short runs and level shifts, with nothing to set but the sensitivity.",
    settings=AutoSettings,
    fit=_fit,
    decide=_decide,
    least_points=6,
    threshold="sensitivity",
)
