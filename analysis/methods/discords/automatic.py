"""`discords`: several lengths and views of the series, ranked by how far a peak stands above all that come after it."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, bridge_gaps, runs, window_sums
from ...core.findings import Finding, Kind, Result
from ...core.hooks import Progress, part_of
from ...core.series import Series
from ...core.settings import first_sensitivity, sensitivity_setting
from ...core.spread import above_zero, centre_and_scale, is_straight, robust_spread
from ...signal.cycle import loose_period, typical_cycle
from ...signal.stuck import flatlines
from ..method import Method
from .common import DISCORD_SEARCHES, Profile, SearchSettings, flatline_findings
from .profile import matrix_profile
from .stretches import Stretches

_CYCLES = (1 / 8, 1 / 4, 1 / 2, 1, 2)
_SHORTEST, _LEAST_STRETCHES = 8, 8
# Distances computed for each length. A longer series is compared only with its nearer parts.
_BUDGET, _LEAST_REACH = 6e8, 1000
_MOST_PEAKS = 6
_WORDS = {
    "shape": "Its shape is like that of no other stretch",
    "size": "It departs from its closest match far more than is usual",
    "noisier": "It is noisier than the rest",
    "smoother": "It is smoother than the rest",
}
# Pure noise gives this much proof about once in a hundred series.
_THRESHOLD = 4.0


@dataclass(frozen=True, kw_only=True)
class DiscordSettings(SearchSettings):
    sensitivity: float = sensitivity_setting("Higher reports stretches that stand out less.")


@dataclass(frozen=True, eq=False)
class _Curve:
    view: str
    window: int
    heights: Floats
    """Above the median, for each start."""
    peaks: list[int]
    """Well apart, highest first."""
    independent: float
    """How many such peaks the series has room for."""
    by_chance: float
    """The highest of so many normal values with the curve's spread."""


@dataclass(frozen=True, eq=False)
class _Peak:
    curve: _Curve
    start: int
    lead: float
    """How far it stands above the peaks after the gap, as a share of their height. This ranks it."""
    proof: float
    """The same allowing for chance. This decides whether it is reported."""


@dataclass(frozen=True, eq=False)
class _Fit:
    curves: list[_Curve]
    repeats: bool


def _fit(series: Series, settings: SearchSettings, progress: Progress) -> _Fit:
    if is_straight(series.values):
        return _Fit([], False)
    values, cycle = series.values.copy(), typical_cycle(series.values)
    # A lost reading or two would otherwise hide every stretch around it.
    starts, ends = runs(series.gaps)
    short = np.repeat(ends - starts <= max(1, cycle // 16), ends - starts)
    values[series.gaps] = np.where(short, bridge_gaps(values)[series.gaps], np.nan)
    windows = sorted({max(_SHORTEST, int(cycle * share)) for share in _CYCLES})
    curves = []
    for done, m in enumerate(windows):
        if len(series) >= _LEAST_STRETCHES * m:
            views = _views(values, series.gaps, m, cycle, part_of(progress, done, len(windows)))
            curves += [
                _curve(view, m, scores, cycle) for view, scores in views.items() if np.isfinite(scores).sum() >= 4 * m
            ]
    return _Fit(curves, loose_period(series.values) is not None)


def _views(values: Floats, gaps: np.ndarray, m: int, cycle: int, progress: Progress) -> dict[str, Floats]:
    n, stretches = len(values), Stretches.of(values, m)
    # On a long series, long stretches are compared through means of a few points.
    stride = max(1, m // 32) if n**2 / 2 > _BUDGET else 1
    coarse = Stretches.of(_means(values, stride), m // stride) if stride > 1 else stretches
    reach = max(int(_BUDGET * stride / n), _LEAST_REACH, 8 * cycle // stride)
    shape = np.repeat(matrix_profile(coarse, reach=reach, progress=progress), stride)
    shape = np.where(stretches.usable, np.resize(shape, n - m + 1), np.nan)
    bends = np.abs(np.pad(np.diff(stretches.values, 2), 1, mode="edge"))
    known = np.convolve(gaps, np.ones(3), "same") == 0
    sums, counts = window_sums(bends * known, m), window_sums(known, m)
    roughness = np.where(stretches.usable & (counts > m / 2), np.maximum(sums, 0) / np.maximum(counts, 1), np.nan)
    if not np.isfinite(roughness).any():
        return {}
    roughness = np.log(roughness + 0.02 * np.nanmean(roughness) + 1e-9)
    return {
        "shape": shape,
        "size": shape * np.sqrt(stretches.squares / m),
        "noisier": roughness,
        "smoother": -roughness,
    }


def _means(values: Floats, stride: int) -> Floats:
    values = values.copy()
    for start, stop in flatlines(values):
        values[start:stop] = np.nan
    return np.asarray(values[: len(values) // stride * stride].reshape(-1, stride).mean(axis=1))


def _curve(view: str, m: int, scores: Floats, cycle: int) -> _Curve:
    apart = min(2 * max(2 * m, cycle), max(m, len(scores) // 10))
    heights = scores - np.nanmedian(scores)
    left, peaks = np.nan_to_num(heights, nan=-np.inf), list[int]()
    while len(peaks) < 2 * _MOST_PEAKS and left[best := int(left.argmax())] > -np.inf:
        peaks.append(best)
        left[max(0, best - apart) : best + apart] = -np.inf
    known = heights[np.isfinite(heights)]
    by_chance = robust_spread(known[:: len(known) // 50_000 + 1]) * np.sqrt(2 * np.log(4 * len(known) / m))
    return _Curve(view, m, heights.astype(np.float32), peaks, max(3.0, len(known) / max(m, cycle)), by_chance)


def _standing_out(curve: _Curve, first: int) -> list[_Peak]:
    """The leading peaks down to the widest gap below any of them."""
    searched = [peak for peak in curve.peaks if peak + curve.window // 2 >= first]
    normal = max((curve.heights[peak] for peak in curve.peaks if peak not in searched), default=0)
    # Rounding leaves small ripples even on a series that repeats exactly.
    heights = np.maximum(curve.heights[searched], max(normal, 0.01))
    # A peak may be low by chance, so for proof it counts as at least what noise of this spread would reach.
    following = np.maximum(heights, np.minimum(curve.by_chance, 2 * heights))[1:]
    gaps = (heights[:-1] / following)[: min(_MOST_PEAKS, int(curve.independent / 16) + 1)]
    if not len(gaps):
        return []
    last = int(gaps.argmax()) if gaps.max() > 1.25 * gaps[0] else 0
    # Several peaks whose slopes cover a quarter of the series are another regime, and no part of that is odd.
    if last > 1 and np.mean(curve.heights > heights[last] / 2) > 1 / 4:
        return []
    # Among more stretches, the highest lie closer together by chance, so the same gap means more.
    proofs = (heights / following[last] - 1) * np.log(curve.independent)
    return [
        _Peak(curve, searched[k], float(heights[k] / heights[last + 1] - 1), float(proofs[k])) for k in range(last + 1)
    ]


def _decide(series: Series, fit: _Fit, settings: DiscordSettings, progress: Progress) -> Result[Profile | None]:
    first = settings.first_searched(series)
    threshold = _THRESHOLD * 2 ** ((5 - settings.sensitivity) / 2.5)
    curves = fit.curves
    peaks = sorted((peak for curve in curves for peak in _standing_out(curve, first)), key=lambda peak: -peak.lead)
    places: list[list[_Peak]] = []
    for peak in peaks:
        same = (place for place in places if -peak.curve.window <= peak.start - place[0].start <= place[0].curve.window)
        if place := next(same, None):
            place.append(peak)
        else:
            places.append([peak])
    (centre, _), findings = centre_and_scale(series.values), []
    for rank, place in enumerate(places):
        views = list(dict.fromkeys(each.curve.view for each in place if each.proof > threshold))
        # Whoever vouches for the start of a repeating series expects something after it, so less proof will do.
        likeliest = not rank and first and fit.repeats and place[0].lead > threshold / 40
        if views or likeliest:
            # A longer window contains the odd part too, so the shortest that shows it about as well says where it is.
            tightest = min(
                (each for each in place if each.lead >= 0.75 * place[0].lead), key=lambda each: each.curve.window
            )
            start, curve, score = tightest.start, tightest.curve, place[0].lead
            others = "".join(
                f"; also {'odd in ' * (view in ('shape', 'size'))}{view}" for view in views if view != curve.view
            )
            note = _WORDS[curve.view] + (others if views else ", though only slightly") + "."
            departures = np.nan_to_num(series.values[start : start + curve.window] - centre)
            peak_at = int(np.abs(departures).argmax())
            proof = max(each.proof for each in place)
            appears = first_sensitivity(5 - 2.5 * float(np.log2(above_zero(proof / _THRESHOLD))))
            findings.append(
                Finding(
                    kind=Kind.DISCORD,
                    index=start,
                    length=curve.window,
                    peak=start + peak_at,
                    size=float(departures[peak_at]),
                    score=round(score, 4),
                    note=note,
                    sensitivity=min(appears, settings.sensitivity),
                )
            )
    findings += flatline_findings(series, first, 2 * max((finding.score for finding in findings), default=5))
    best = peaks[0].curve if peaks else next(iter(curves), None)
    profile = None
    if best:
        profile = Profile(best.window, best.heights, f"Oddness ({best.view})", best.view in ("shape", "size"))
    return Result(
        series=series,
        findings=tuple(findings),
        notes=()
        if curves or is_straight(series.values)
        else ("The series is too short, or has too many gaps, to compare its stretches.",),
        summary={"windows": sorted({curve.window for curve in curves})},
        details=profile,
    )


METHOD = Method(
    name="discords",
    title="Automatic",
    heading="Odd stretches",
    family=DISCORD_SEARCHES,
    summary="Stretches that are odd in shape, size or noise, with no window to choose, and stuck sensors.",
    settings=DiscordSettings,
    fit=_fit,
    decide=_decide,
    least_points=16,
)
