"""One discord beside the stretches that it was measured against."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...core.findings import Finding, Result
from ...core.hooks import Memo, no_memo
from ...core.series import Series, fingerprint
from .common import Profile
from .stretches import Stretches


@dataclass(frozen=True, eq=False)
class CloseUp:
    stretches: Stretches
    neighbour: int | None
    """The start of the stretch that the discord's distance is measured to."""
    motif: tuple[int, int | None] | None
    """The starts of the most alike pair, where the profile shows it."""


def close_up(analysed: Series, result: Result[Profile | None], discord: Finding, memo: Memo = no_memo) -> CloseUp:
    """By the settings that gave the result. `analysed` is the series after the analyst's transform."""
    used, profile = result.settings, result.details
    normalise, rank, past_only = used.get("normalise", True), used.get("neighbour", 1), used.get("past_only", False)
    key = (fingerprint(analysed), discord.length, normalise)
    stretches = memo(("stretches", key), lambda: Stretches.of(analysed.values, discord.length, normalise=normalise))

    def neighbour_of(start: int) -> int | None:
        search = partial(stretches.neighbour, start, rank=rank, past_only=past_only)
        found, _ = memo(("neighbour", key, start, rank, past_only), search)
        return found if found >= 0 else None

    motif = None
    if profile and profile.is_distance and profile.window == discord.length and profile.scores is not None:
        typical = int(np.nanargmin(profile.scores))
        motif = typical, neighbour_of(typical)
    return CloseUp(stretches, neighbour_of(discord.index), motif)
