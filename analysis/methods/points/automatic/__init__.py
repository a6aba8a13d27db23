"""`auto`: the detector that needs no tuning.

It takes out the season, whitens the rest with a long autoregression that ignores the level, and removes the best of
{spike, short run, level shift} wherever one stands out from the local noise, refitting as the series gets cleaner.
"""

from .method import METHOD

__all__ = ["METHOD"]
