"""The matrix profile: each stretch's distance to its nearest neighbour at least one window away."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from ...core.arrays import Floats
from ...core.hooks import Progress, no_progress
from ...core.lazy import lazy_import
from .stretches import RULED_OUT, Stretches

if TYPE_CHECKING:
    from . import _kernels
else:
    _kernels = lazy_import("._kernels", __package__)

T = TypeVar("T")

# A tile's lags stay in the processor's cache, and its rows bound how far rounding can build up.
_TILE_LAGS, _TILE_ROWS = 512, 16_384
_WORKERS = min(os.cpu_count() or 1, 8)


def matrix_profile(
    stretches: Stretches,
    *,
    rank: int = 1,
    past_only: bool = False,
    reach: int | None = None,
    progress: Progress = no_progress,
) -> Floats:
    """NaN where a stretch is unusable or has no neighbour. `reach` limits how far away neighbours are sought."""
    (terms, pull), m, count = stretches.terms(), stretches.m, len(stretches.means)
    if rank > 1:
        similarity = np.full(count, _kernels.NOWHERE)
        step = max(500, 4 * m)
        batches = [np.array([start, min(start + step, count)]) for start in range(0, count, step)]
        _in_threads(
            lambda worker, rows: _kernels.kth_rows(stretches.values, terms, pull, m, rank, past_only, rows, similarity),
            batches,
            progress,
        )
    else:
        best, scratch = np.full((_WORKERS, 2, count), _kernels.NOWHERE), np.empty((_WORKERS, _TILE_LAGS))
        furthest = min(count, m + reach) if reach else count
        tiles = [
            (np.array([row, row + _TILE_ROWS]), np.array([lag, min(lag + _TILE_LAGS, furthest)]))
            for lag in range(m, furthest, _TILE_LAGS)
            for row in range(0, count - lag, _TILE_ROWS)
        ]
        _in_threads(
            lambda worker, tile: _kernels.scan_tile(
                stretches.values, terms, pull, m, *tile, best[worker], scratch[worker]
            ),
            tiles,
            progress,
        )
        similarity = best[:, 1].max(axis=0) if past_only else best.max(axis=(0, 1))
    distances = np.sqrt(np.maximum(-2 * similarity, 0)) * stretches.distance_unit
    return np.where(similarity > -RULED_OUT / 2, distances, np.nan)


def _in_threads(work: Callable[[int, T], None], tasks: Sequence[T], progress: Progress) -> None:
    """In batches, so that progress is told, and can interrupt, from the calling thread."""

    def share(worker: int, batch: Iterator[T]) -> None:
        # Tiles differ in size, so each worker takes the next one when it is free.
        for task in batch:
            work(worker, task)

    size = 32 * _WORKERS
    with ThreadPoolExecutor(_WORKERS) as pool:
        for start in range(0, len(tasks), size):
            list(pool.map(share, range(_WORKERS), [iter(tasks[start : start + size])] * _WORKERS))
            progress(min(1, (start + size) / len(tasks)))
