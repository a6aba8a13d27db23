"""One discord beside the stretches that it was measured against."""

from dataclasses import dataclass

import numpy as np

from ...core.findings import Finding, Result
from ...core.series import Series
from .common import Profile
from .stretches import Stretches


@dataclass(frozen=True, eq=False)
class CloseUp:
    stretches: Stretches
    neighbour: int | None
    """The start of the stretch that the discord's distance is measured to."""
    motif: tuple[int, int | None] | None
    """The starts of the most alike pair, where the profile shows it."""


def close_up(analysed: Series, result: Result[Profile | None], discord: Finding) -> CloseUp:
    """By the settings that gave the result. `analysed` is the series after the analyst's transform."""
    used, profile = result.settings, result.details
    stretches = Stretches.of(analysed.values, discord.length, normalise=used.get("normalise", True))

    def neighbour_of(start: int) -> int | None:
        found, _ = stretches.neighbour(start, rank=used.get("neighbour", 1), past_only=used.get("past_only", False))
        return found if found >= 0 else None

    motif = None
    if profile and profile.is_distance and profile.window == discord.length and profile.scores is not None:
        typical = int(np.nanargmin(profile.scores))
        motif = typical, neighbour_of(typical)
    return CloseUp(stretches, neighbour_of(discord.index), motif)
