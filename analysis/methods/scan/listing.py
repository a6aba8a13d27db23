"""One scale for all that the overview lists: a finding's strength, of which 1 is just enough at the default."""

import numpy as np

from ...core.settings import first_sensitivity
from ...core.spread import above_zero

USUAL_BAR = 2.3
"""The height, in usual peaks, from which something is listed."""
# Beside something huge, a thing has to be nearer to that than to the usual peak, on a log scale.
_DWARFING, _HIGHEST_BAR = 0.7, 10.0
# The strengths that are just listed at the two ends of the slider.
WEAKEST, _STRONGEST = 0.6, 4.0


def bar_beside(highest: float) -> float:
    """The height from which something is listed, in a series whose highest point is this."""
    return float(np.clip(_DWARFING * np.sqrt(highest), USUAL_BAR, _HIGHEST_BAR))


def appears_at(strength: float) -> float:
    """The sensitivity from which a finding of this strength is listed; beyond 10 if it never is."""
    steps = float(np.log(above_zero(strength))) / np.log(_STRONGEST if strength > 1 else 1 / WEAKEST)
    return first_sensitivity(5 - 5 * steps)
