"""STUMPY as an engine: STOMP, SCRIMP++ and MASS."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

import numpy as np

from ...core.arrays import Floats
from ...core.errors import SettingError
from ...core.lazy import lazy_import
from .stretches import Stretches, highest_apart

stumpy = lazy_import("stumpy")
stumpy_cache = lazy_import("stumpy.cache")

# STUMPY's exclusion zone is global, and two threads inside numba's parallel code abort the process.
_LOCK = threading.Lock()


@cache
def _keep_what_is_compiled() -> None:
    for module, name in stumpy_cache.get_njit_funcs():
        # Without a place to write, it is compiled once in each process.
        with suppress(RuntimeError):
            getattr(lazy_import(f"stumpy.{module}"), name).enable_caching()


@contextmanager
def _one_window_apart(m: int) -> Iterator[None]:
    with _LOCK, warnings.catch_warnings(action="ignore", category=UserWarning):
        _keep_what_is_compiled()
        usual, stumpy.config.STUMPY_EXCL_ZONE_DENOM = stumpy.config.STUMPY_EXCL_ZONE_DENOM, m / (m - 1.5)
        try:
            yield
        finally:
            stumpy.config.STUMPY_EXCL_ZONE_DENOM = usual


def _with_gaps(stretches: Stretches) -> Floats:
    """NaN at the points that no usable stretch covers."""
    covered = np.convolve(stretches.usable, np.ones(stretches.m)) > 0
    return np.where(covered, stretches.values, np.nan)


def stumpy_profile(stretches: Stretches, *, past_only: bool, share: float | None) -> Floats:
    """Exact by STOMP; or by SCRIMP++ from a `share` of all distances, which can only overstate them."""
    values, m = _with_gaps(stretches), stretches.m
    if past_only and share:
        raise SettingError("SCRIMP++ cannot keep to the past. Use another engine.")
    with _one_window_apart(m):
        if share:
            np.random.seed(0)  # noqa: NPY002 - STUMPY draws from the global generator
            anytime = stumpy.scrump(values, m, percentage=share, pre_scrump=True, normalize=stretches.normalise)
            anytime.update()
            distances = anytime.P_
        else:
            profile = stumpy.stump(values, m, normalize=stretches.normalise)
            distances = profile.P_
    if past_only:
        pairs = enumerate(profile.left_I_)
        distances = np.array(
            [np.linalg.norm(stretches.shape(i) - stretches.shape(j)) if j >= 0 else np.inf for i, j in pairs]
        )
    return np.where(stretches.usable & np.isfinite(distances), distances * stretches.distance_unit, np.nan)


def similar_stretches(stretches: Stretches, start: int, count: int) -> list[tuple[int, float]]:
    """The starts and distances of the stretches most like the one at `start`, by MASS."""
    m = stretches.m
    with _one_window_apart(m):
        distances = stumpy.mass(
            stretches.values[start : start + m], _with_gaps(stretches), normalize=stretches.normalise
        )
    distances = np.where(stretches.usable & (np.abs(np.arange(len(distances)) - start) >= m), distances, np.nan)
    return [(each, float(distances[each]) * stretches.distance_unit) for each in highest_apart(-distances, m, count)]


def mass(query: Floats, values: Floats) -> Floats:
    """The z-normalised distance from the query to the stretch at each start."""
    with _one_window_apart(len(query)):
        return np.asarray(stumpy.mass(query, values))
