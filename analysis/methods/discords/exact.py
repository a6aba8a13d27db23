"""The top discords of one length, by the matrix profile, HOT-SAX or brute force. All three give the same answer."""

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats
from ...core.errors import SettingError, Shortcut, UnsuitableSeriesError
from ...core.findings import Finding, Kind, Result
from ...core.hooks import Progress
from ...core.series import Series, require_at_most
from ...core.settings import Choice, Number, Switch, setting
from ...core.spread import is_straight
from ...prepare.gaps import fill_gaps
from ...signal.cycle import typical_cycle
from ..method import AnyMethod, Method
from .common import DISCORD_SEARCHES, Profile, SearchSettings, flatline_findings
from .profile import matrix_profile
from .sax import hot_sax
from .stretches import Stretches, highest_apart
from .stumpy_engine import stumpy_profile

_MOST_EXACT_POINTS, _MOST_FOR_RANKS = 300_000, 50_000
_MOST_BRUTE_STEPS = 5e9
_SCRIMP_SHARE = 0.02


@dataclass(frozen=True, kw_only=True)
class ExactSettings(SearchSettings):
    window: int | None = setting(
        None, Number(3, 10**6, 1), "Window", "The length of the stretches compared; by default one cycle."
    )
    k: int = setting(3, Number(1, 50, 1), "Discords", "How many to list. They never overlap.", refits=False)
    normalise: bool = setting(
        True, Switch(), "Compare shapes only", "Ignore each stretch's level and size (z-normalisation)."
    )
    past_only: bool = setting(
        False, Switch(), "Compare with the past only", "The first of two twin anomalies then stands out."
    )


@dataclass(frozen=True, kw_only=True)
class RankedSettings(ExactSettings):
    neighbour: int = setting(
        1,
        Number(1, 10, 1),
        "Neighbour",
        "Measure to the second nearest, or a later one, so that twins do not hide each other.",
    )


@dataclass(frozen=True, kw_only=True)
class ProfileSettings(RankedSettings):
    engine: str = setting(
        "oddscope",
        Choice({"oddscope": "Oddscope", "stomp": "STUMPY: STOMP", "scrimp": "STUMPY: SCRIMP++ (approximate)"}),
        "Engine",
        "STUMPY compiles for about a minute on first use, and keeps what it compiled.",
    )


@dataclass(frozen=True, kw_only=True)
class HotSaxSettings(ExactSettings):
    word_size: int = setting(
        4, Number(2, 12, 1), "Word size", "Letters in a SAX word. It changes the speed, not the answer.", refits=False
    )
    alphabet: int = setting(
        4, Number(2, 10, 1), "Alphabet size", "Different letters. It changes the speed, not the answer.", refits=False
    )


def is_exact(method: AnyMethod) -> bool:
    """Whether it finds the top discords of one given length, so that its scores are distances."""
    return issubclass(method.settings, ExactSettings)


def stretches_of(series: Series, settings: ExactSettings) -> Stretches:
    m = settings.window or typical_cycle(series.values)
    if is_straight(series.values):
        raise UnsuitableSeriesError("The series is a constant or a straight line, so every stretch of it is alike.")
    if 2 * m > len(series):
        raise UnsuitableSeriesError(
            f"A window of {m:,} leaves no room for a neighbour. Use at most {len(series) // 2:,}."
        )
    values = fill_gaps(series, settings.fill).values if settings.fill else series.values
    stretches = Stretches.of(values, m, normalise=settings.normalise)
    usable = np.flatnonzero(stretches.usable)
    if not len(usable) or usable[-1] - usable[0] < m:
        raise UnsuitableSeriesError(
            f"Too few stretches of {m:,} points are free of gaps and flat runs. Shorten the window, or choose a way "
            "to fill gaps."
        )
    return stretches


def _first_candidate(series: Series, settings: ExactSettings, m: int) -> int:
    """With only the past to go by, the earliest stretches have too little to be like."""
    warm_up = min(max(4 * m, len(series) // 10), len(series) // 2) * settings.past_only
    return settings.first_searched(series) if settings.normal_until else warm_up


def _fit_profile(series: Series, settings: ProfileSettings, progress: Progress) -> tuple[Stretches, Floats]:
    if settings.engine != "scrimp":
        approximate = Shortcut("the approximate engine SCRIMP++", "matrix-profile", "engine", "scrimp")
        plain = settings.neighbour == 1 and not settings.past_only
        require_at_most(series, _MOST_EXACT_POINTS, "an exact profile", approximate if plain else None)
    stretches = stretches_of(series, settings)
    if settings.engine == "oddscope":
        require_at_most(series, _MOST_FOR_RANKS if settings.neighbour > 1 else None, "a search for later neighbours")
        return stretches, matrix_profile(
            stretches, rank=settings.neighbour, past_only=settings.past_only, progress=progress
        )
    if settings.neighbour > 1:
        raise SettingError("STUMPY's later neighbours overlap the nearest one. Use Oddscope's engine for them.")
    return stretches, stumpy_profile(
        stretches, past_only=settings.past_only, share=_SCRIMP_SHARE if settings.engine == "scrimp" else None
    )


def _fit_brute_force(series: Series, settings: RankedSettings, progress: Progress) -> tuple[Stretches, Floats]:
    stretches = stretches_of(series, settings)
    require_at_most(
        series, int(np.sqrt(_MOST_BRUTE_STEPS / max(stretches.m, 50))), f"brute force with a window of {stretches.m}"
    )
    distances = np.full(len(stretches.usable), np.nan)
    for start in np.flatnonzero(stretches.usable).tolist():
        distances[start] = stretches.neighbour(start, rank=settings.neighbour, past_only=settings.past_only)[1]
        progress(start / len(distances))
    return stretches, np.where(np.isinf(distances), np.nan, distances)


def _decide(
    series: Series, fit: tuple[Stretches, Floats], settings: RankedSettings, progress: Progress
) -> Result[Profile | None]:
    stretches, distances = fit
    searched = np.arange(len(distances)) >= _first_candidate(series, settings, stretches.m)
    starts = highest_apart(np.where(searched, distances, np.nan), stretches.m, settings.k)
    return _result(series, stretches, starts, settings, settings.neighbour, distances)


def _search_hot_sax(
    series: Series, stretches: Stretches, settings: HotSaxSettings, progress: Progress
) -> Result[Profile | None]:
    candidates = np.arange(len(stretches.usable)) >= _first_candidate(series, settings, stretches.m)
    starts, calls = hot_sax(
        stretches, candidates, settings.k, settings.word_size, settings.alphabet, settings.past_only, progress
    )
    pairs = max(1, len(candidates) - stretches.m) * (len(candidates) - stretches.m + 1)
    result = _result(series, stretches, starts, settings, 1, None)
    note = f"{calls:,} distance calls, {calls / pairs:.2%} of what brute force needs for one discord."
    return replace(result, summary={"distance_calls": calls}, notes=(note,))


def _result(
    series: Series,
    stretches: Stretches,
    starts: list[int],
    settings: ExactSettings,
    rank: int,
    distances: Floats | None,
) -> Result[Profile | None]:
    # A score is a distance here, which a flatline does not have.
    m, findings = stretches.m, flatline_findings(series, settings.first_searched(series), 0.0)
    for start in starts:
        neighbour, distance = stretches.neighbour(start, rank=rank, past_only=settings.past_only)
        # A stretch that has an exact copy is no discord.
        if distance > 1e-5 * stretches.distance_unit:
            differences = stretches.values[start : start + m] - stretches.values[neighbour : neighbour + m]
            peak = int(np.abs(differences).argmax())
            size = float(differences[peak]) * stretches.unit
            note = f"Its neighbour starts {series.timeline.when(neighbour)}."
            findings.append(
                Finding(
                    kind=Kind.DISCORD,
                    index=start,
                    length=m,
                    peak=start + peak,
                    size=size,
                    score=float(f"{distance:.10g}"),
                    note=note,
                )
            )
    return Result(series=series, findings=tuple(findings), settings={"window": m}, details=Profile(m, distances))


METHODS = [
    Method(
        name="matrix-profile",
        title="Matrix profile",
        summary="The stretches furthest from their nearest neighbour, from all distances at once.",
        settings=ProfileSettings,
        fit=_fit_profile,
        decide=_decide,
        family=DISCORD_SEARCHES,
        least_points=16,
    ),
    Method(
        name="hot-sax",
        title="HOT-SAX",
        summary="The same discords, found by trying rare SAX words first and abandoning early.",
        settings=HotSaxSettings,
        fit=lambda series, settings, progress: stretches_of(series, settings),
        decide=_search_hot_sax,
        family=DISCORD_SEARCHES,
        least_points=16,
        most_points=100_000,
        costly_decision=True,
    ),
    Method(
        name="brute-force",
        title="Brute force",
        summary="The same discords, by comparing every stretch with every other. For short series.",
        settings=RankedSettings,
        fit=_fit_brute_force,
        decide=_decide,
        family=DISCORD_SEARCHES,
        least_points=16,
    ),
]
