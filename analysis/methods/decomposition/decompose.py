"""A series as trend, seasons and remainder, by the method that the analyst chose, in its own units."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats
from ...core.errors import UnsuitableSeriesError
from ...core.findings import Band
from ...core.hooks import Memo, Progress, no_memo, no_progress
from ...core.series import Series, fingerprint, require_points
from ...core.spread import is_constant, rounding_noise
from ...core.wording import counted, listed, strength_words
from ...prepare.gaps import fill_gaps
from ...prepare.settings import Preparation
from ...prepare.transforms import View, transformed
from ...signal.boxcox import swings_grow
from ...signal.calendar_periods import period_words
from ...signal.decomposition.classical import classical
from ...signal.decomposition.parts import Parts
from ...signal.decomposition.ssa import Ssa, automatic_groups, default_window, dominant_period, parse_groups, ssa
from ...signal.decomposition.stl import mstl, usable_periods
from .settings import DecompositionSettings


@dataclass(frozen=True, eq=False, kw_only=True)
class Decomposition:
    series: Series
    filled: Floats
    components: Mapping[str, Floats]
    """By name, from the trend to the remainder. They add up, or multiply, to `filled`."""
    band: Band
    """Of the remainder."""
    trend_strength: float
    season_strengths: Mapping[float, float]
    notes: tuple[str, ...]
    multiplicative: bool
    ssa: Ssa | None = None
    groups: str = ""

    @property
    def remainder(self) -> Floats:
        """NaN at filled points, which are never outliers."""
        return np.where(self.series.gaps, np.nan, self.components["Remainder"])


def decompose(
    series: Series, settings: DecompositionSettings, memo: Memo = no_memo, progress: Progress = no_progress
) -> Decomposition:
    require_points(series, 8, "a decomposition")
    if is_constant(series.values):
        raise UnsuitableSeriesError("Every value is the same, so there is no trend, season or remainder to show.")
    if settings.multiplicative is None:
        settings = replace(settings, multiplicative=multiplies_by_default(series, settings))
    if settings.multiplicative and settings.transform not in ("none", "log"):
        raise UnsuitableSeriesError(
            "A multiplicative decomposition is one of the logarithm. Switch it off, or set no transform."
        )
    view = transformed(series, replace(settings, transform="log") if settings.multiplicative else settings)
    require_points(view.series, 8, "a decomposition")
    key = fingerprint(view.series)
    filled = memo(("fill", settings.fill, key), lambda: fill_gaps(view.series, settings.fill).values)
    key_of_fit = ("decomposition", key, settings.fill, settings.fit_key())
    notes = [] if settings.multiplicative or not view.note else [view.note]
    singular, groups = None, ""
    if settings.method == "ssa":
        window = min(settings.window or default_window(len(series), series.periods), len(series) // 2)
        singular = memo(key_of_fit, lambda: ssa(filled, window, settings.components))
        parts, named, groups = _grouped(singular, filled, series, settings.groups)
    else:
        parts = memo(key_of_fit, lambda: _by_periods(filled, series, settings, progress))
        named = {"Trend": parts.trend} | {season_name(period, series): part for period, part in parts.seasons.items()}
        notes += _period_notes(series, parts)
    if series.gaps.any():
        notes.append(f"{counted(int(series.gaps.sum()), 'gap')} filled first; filled points never count as outliers.")
    remainder = np.where(view.series.gaps, np.nan, parts.remainder)
    lower, upper = np.nanquantile(remainder, [0.25, 0.75])
    reach = settings.fence * max(upper - lower, rounding_noise(filled))
    components, edges = _in_own_units(
        named, parts.remainder, (0, lower - reach, upper + reach), view, bool(settings.multiplicative)
    )
    observed = replace(parts, remainder=remainder)
    return Decomposition(
        series=replace(view.shown, values=np.where(view.series.gaps, np.nan, view.shown.values)),
        filled=np.where(view.series.gaps, view.back(filled), view.shown.values),
        components=components,
        band=Band(*edges),
        trend_strength=observed.strength(parts.trend),
        season_strengths={period: observed.strength(part) for period, part in parts.seasons.items()},
        notes=tuple(notes),
        multiplicative=bool(settings.multiplicative),
        ssa=singular,
        groups=groups,
    )


def multiplies_by_default(series: Series, preparation: Preparation) -> bool:
    return preparation.transform == "none" and swings_grow(series)


def decomposition_words(parts: Decomposition) -> str:
    seasons = [
        f"{strength_words(value)} {words} season" if " " not in words else f"{strength_words(value)} cycle {words}"
        for period, value in parts.season_strengths.items()
        if (words := period_words(period, parts.series.timeline))
    ]
    outside = int(parts.band.excludes(parts.remainder).sum())
    found = listed([f"{strength_words(parts.trend_strength)} trend", *(seasons or ["no season"])])
    odd = counted(outside, "point") if outside else "nothing"
    return f"{found[0].upper()}{found[1:]}; {odd} outside the normal range."


def _by_periods(values: Floats, series: Series, settings: DecompositionSettings, progress: Progress) -> Parts:
    periods = usable_periods(series.periods, len(values))
    if settings.method == "classical" and periods:
        return classical(values, periods, logs=bool(settings.multiplicative))
    return mstl(values, periods, robust=settings.robust, window=settings.season_window, progress=progress)


def _period_notes(series: Series, parts: Parts) -> list[str]:
    notes = []
    if too_long := [f"{period:g}" for period in series.periods if period not in parts.seasons]:
        notes.append(
            f"A season must repeat more than twice to be told from the trend, so {listed(too_long)} was left out."
        )
    if not parts.seasons:
        notes.append("Without a season, the trend is Friedman's super smoother.")
    return notes


def season_name(period: float, series: Series) -> str:
    return f"Season ({period_words(period, series.timeline)})"


def _grouped(singular: Ssa, values: Floats, series: Series, text: str | None) -> tuple[Parts, dict[str, Floats], str]:
    if text:
        groups = [
            (dominant_period(singular.vectors[group[:1]])[0], group)
            for group in parse_groups(text, len(singular.vectors))
        ]
    else:
        groups = sorted(automatic_groups(singular, series.periods).items(), key=lambda item: item[0] < np.inf)
    written = [",".join(str(k + 1) for k in group) for _, group in groups]
    seasons: dict[float, Floats] = {}
    trend, named = np.zeros(len(values)), {}
    for number, (period, group) in enumerate(groups, start=1):
        part = singular.reconstruct(group)
        if period == np.inf:
            trend = trend + part
        else:
            period = next((each for each in series.periods if abs(each / period - 1) < 0.03), float(f"{period:.3g}"))
            seasons[period] = seasons.get(period, 0) + part
        named[f"Group {number}" if text else "Trend" if period == np.inf else season_name(period, series)] = part
    return Parts(trend, seasons, values - sum(named.values())), named, "; ".join(written)


def _in_own_units(
    named: dict[str, Floats], remainder: Floats, edges: tuple[float, ...], view: View, multiplicative: bool
) -> tuple[dict[str, Floats], list[Floats]]:
    """Each part becomes what it adds in the original units to those before it, so that they still add up."""
    if multiplicative:
        factors = {name: np.exp(part) for name, part in (named | {"Remainder": remainder}).items()}
        return factors, [np.full(len(remainder), np.exp(edge)) for edge in edges]
    if view.box_cox is None:
        return named | {"Remainder": remainder}, [np.full(len(remainder), edge) for edge in edges]
    components, total, shown = {}, np.zeros(len(remainder)), np.zeros(len(remainder))
    for name, part in named.items():
        total = total + part
        components[name], shown = view.back(total) - shown, view.back(total)
    return components | {"Remainder": view.back(total + remainder) - shown}, [
        view.back(total + edge) - shown for edge in edges
    ]
