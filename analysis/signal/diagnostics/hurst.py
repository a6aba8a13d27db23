"""The Hurst exponent: 0.5 for a random walk, more when moves persist, less when they reverse.

Both estimates take the series as the path, so that they answer the same question.
"""

import numpy as np

from ...core.arrays import Floats
from ...core.lazy import lazy_import

special = lazy_import("scipy.special")


def hurst_by_lags(path: Floats, lags: int = 20) -> float:
    """The slope of the log spread of differences against the log of their lag, from lag 2 up to `lags`."""
    tried = np.arange(2, min(lags, len(path) // 2))
    spreads = np.array([np.std(path[lag:] - path[:-lag]) for lag in tried])
    return _slope(tried[spreads > 0], spreads[spreads > 0])


def hurst_by_rescaled_range(path: Floats) -> float:
    """R/S of the path's steps over blocks of growing size, less the excess that Anis and Lloyd give for chance."""
    steps, sizes, ratios = np.diff(path), [], []
    for size in np.unique(np.geomspace(8, max(8, len(steps) // 2), 12).astype(int)):
        blocks = steps[: len(steps) // size * size].reshape(-1, size)
        walks, spreads = np.cumsum(blocks - blocks.mean(axis=1, keepdims=True), axis=1), blocks.std(axis=1)
        if spreads.any():
            terms = np.arange(1, size)
            by_chance = (
                np.exp(special.gammaln((size - 1) / 2) - special.gammaln(size / 2))
                * np.sqrt((size - terms) / terms / np.pi).sum()
            )
            sizes.append(size)
            ratios.append(np.mean(np.ptp(walks, axis=1)[spreads > 0] / spreads[spreads > 0]) / by_chance)
    return 0.5 + _slope(np.array(sizes), np.array(ratios))


def _slope(x: np.ndarray, y: Floats) -> float:
    return float(np.polyfit(np.log(x), np.log(y), 1)[0]) if len(x) > 2 else np.nan
