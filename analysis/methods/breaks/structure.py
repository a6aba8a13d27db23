"""The first change in a series' structure, by a detection function of SSA and a threshold from simulation."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...core.arrays import Floats
from ...core.errors import UnsuitableSeriesError
from ...core.findings import Finding, Kind, Result
from ...core.hooks import Progress
from ...core.series import Series
from ...core.settings import Choice, Number, setting
from ...core.spread import ROUNDING_OF_SQUARES, centre_and_scale, is_straight
from ...prepare.gaps import fill_gaps
from ...prepare.settings import Preparation
from ...signal.cycle import loose_period
from ...signal.decomposition.fourier import FourierSeason, fourier_season
from ..method import Method
from .heterogeneity import FUNCTIONS, Windows, detection_functions

THRESHOLDS = {"strict": "95th percentile of the maximum", "mean-max": "Mean maximum", "percentile": "95th percentile"}
_SIMULATIONS = 40
# Arithmetic for the bases of the series, and of all simulations; a longer series gets a stride.
_BUDGET = 6e8


@dataclass(frozen=True, kw_only=True)
class StructureSettings(Preparation):
    window: int | None = setting(None, Number(2, 400, 1), "Window L", "The length of the lagged vectors; a few cycles.")
    base: int | None = setting(
        None, Number(3, 4000, 1), "Base length B", "The stretch whose structure is learnt; twice L by default."
    )
    test: int | None = setting(
        None, Number(2, 4000, 1), "Test length T", "The stretch that is checked against it; twice L by default."
    )
    rank: int | None = setting(
        None, Number(1, 40, 1), "Rank r", "The structure's dimension: 2 for each cycle in it, 1 for a level."
    )
    function: str = setting(
        "row",
        Choice(FUNCTIONS),
        "Detection function",
        "Row compares with the start, diagonal with what came just before.",
        refits=False,
    )
    limit: str = setting(
        "strict",
        Choice(THRESHOLDS),
        "Threshold",
        "Of the function on simulated series without a change. The last two are often crossed by chance.",
        refits=False,
    )
    seed: int = setting(0, Number(0, 10**9, 1), "Seed", "Of the simulations.")


@dataclass(frozen=True, eq=False)
class Structure:
    values: Floats
    windows: Windows
    functions: dict[str, Floats]
    thresholds: dict[str, dict[str, float]]
    """By function, then by kind of threshold."""


def prepared(series: Series, settings: StructureSettings) -> tuple[Floats, Windows]:
    """The values about the level of the first base, and the windows, with defaults from the data."""
    if is_straight(series.values):
        raise UnsuitableSeriesError("The series is a constant or a straight line, so its structure never changes.")
    centre, scale = centre_and_scale(series.values)
    values, n = (fill_gaps(series, settings.fill or "linear").values - centre) / scale, len(series)
    cycle = round(min(series.periods, default=0)) or loose_period(values) or 10
    lag = settings.window or max(3, min(cycle * max(1, 50 // cycle), n // 8, 200))
    base, test = settings.base or 2 * lag, settings.test or 2 * lag
    if base + test > n:
        raise UnsuitableSeriesError(
            f"A base of {base} and a test of {test} points do not fit into the series. Shorten them."
        )
    # A season that outlasts the base would pass for a change as soon as the base ends.
    if slow := [period for period in series.periods if period > base]:
        cycles = fourier_season(values, series.periods).cycles
        values = values - FourierSeason({period: cycles[period] for period in slow if period in cycles}).at(n)
    values = values - values[:base].mean()
    singular = np.linalg.svd(sliding_window_view(values[:base], min(lag, base)), compute_uv=False)
    # Gavish and Donoho's threshold for what stands above noise.
    rank = int(
        np.clip(np.sum(singular > max(2.86 * np.median(singular), 1e-6 * singular[0])), 1, min(10, max(1, lag // 2)))
    )
    return values, Windows(base, test, lag, settings.rank or rank)


def simulate_thresholds(simulated: list[dict[str, Floats]]) -> dict[str, dict[str, float]]:
    thresholds = {}
    for name in FUNCTIONS:
        curves = np.array([each[name] for each in simulated])
        maxima = np.nanmax(curves, axis=1)
        levels = (np.quantile(maxima, 0.95), maxima.mean(), np.nanquantile(curves, 0.95, axis=1).mean())
        # Without noise the functions are 0 but for rounding.
        thresholds[name] = {
            kind: max(float(level), ROUNDING_OF_SQUARES) for kind, level in zip(THRESHOLDS, levels, strict=True)
        }
    return thresholds


def _steady_signal(values: Floats, windows: Windows, length: int) -> tuple[Floats, Floats]:
    """The first base's oscillations (by ESPRIT) carried on unchanged, and the noise around them in that base."""
    basis = windows.bases(values, np.array([0]))[0]
    angles = np.abs(np.angle(np.linalg.eigvals(np.linalg.lstsq(basis[:-1], basis[1:], rcond=None)[0])))
    phases = np.outer(np.arange(length), np.unique(angles.round(9)))
    columns, base = np.hstack([np.cos(phases), np.sin(phases)]), values[: windows.base]
    signal = columns @ np.linalg.lstsq(columns[: len(base)], base, rcond=1e-3)[0]
    return signal, (base - signal[: len(base)]) * np.sqrt(len(base) / max(1, len(base) - 1.5 * windows.rank))


def _fit(series: Series, settings: StructureSettings, progress: Progress) -> Structure:
    values, windows = prepared(series, settings)
    cost = windows.lag**2 * (windows.base + windows.test + 5 * windows.lag)
    functions = detection_functions(values, windows, int(len(values) * cost / (2 * _BUDGET)) + 1)
    length, random = min(len(values), 30 * (windows.base + windows.test)), np.random.default_rng(settings.seed)
    signal, noise = _steady_signal(values, windows, length)
    stride, simulated = int(_SIMULATIONS * length * cost / (2 * _BUDGET)) + 1, []
    for done in range(_SIMULATIONS):
        # The noise is known only from one base, so its level is drawn too.
        level = np.sqrt(len(noise) / random.chisquare(len(noise)))
        simulated.append(detection_functions(signal + level * random.choice(noise, length), windows, stride))
        progress(done / _SIMULATIONS)
    return Structure(values, windows, functions, simulate_thresholds(simulated))


def _decide(series: Series, fit: Structure, settings: StructureSettings, progress: Progress) -> Result[Structure]:
    curve = fit.functions[settings.function]
    threshold = fit.thresholds[settings.function][settings.limit]
    windows = fit.windows
    crossings = np.flatnonzero((curve > threshold) & ~series.gaps)[:1].tolist()
    note = f"The {settings.function} function first passes {threshold:.3g} here; "
    note += f"the change lies up to {windows.test} points earlier. "
    note += f"It is highest {series.timeline.when(int(np.nanargmax(curve)))}."
    findings = (
        Finding(kind=Kind.CHANGEPOINT, index=at, size=0.0, score=float(np.nanmax(curve)), note=note) for at in crossings
    )
    used = {"window": windows.lag, "base": windows.base, "test": windows.test, "rank": windows.rank}
    return Result(series=series, findings=tuple(findings), summary={"threshold": threshold}, settings=used, details=fit)


METHOD = Method(
    name="ssa-heterogeneity",
    title="Heterogeneity (SSA)",
    summary="The first change in frequency, amplitude or phase, by the heterogeneity index of SSA.",
    settings=StructureSettings,
    fit=_fit,
    decide=_decide,
    least_points=24,
)
