"""The heterogeneity index of SSA: how badly the structure of a base stretch describes a test stretch.

It is the share of the test stretch's lagged vectors that lies outside the base's leading subspace: 0 to 1.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...core.arrays import Floats, Ints, window_sums
from ...core.errors import SettingError

FUNCTIONS = {"row": "Row", "column": "Column", "diagonal": "Diagonal", "symmetric": "Symmetric"}


@dataclass(frozen=True)
class Windows:
    base: int
    test: int
    lag: int
    rank: int

    def __post_init__(self) -> None:
        if not (
            1 <= self.rank < self.lag < self.base and self.lag <= self.test and self.rank <= self.base - self.lag + 1
        ):
            raise SettingError(
                "The rank r must be below the window L and at most B - L + 1; L must be below the base length B and "
                "at most the test length T."
            )

    def bases(self, values: Floats, starts: Ints) -> Floats:
        """For each base stretch, its leading eigenvectors: starts by lag by rank."""
        blocks = []
        for chunk in np.array_split(starts, len(starts) * self.base * self.lag // 4_000_000 + 1):
            trajectories = _lagged(values, chunk, self.base, self.lag)
            blocks.append(np.linalg.eigh(trajectories.transpose(0, 2, 1) @ trajectories)[1][:, :, -self.rank :])
        return np.concatenate(blocks)

    def against_all(self, values: Floats, bases: Floats) -> Floats:
        """The index of every test stretch (columns) under each of the bases (rows)."""
        vectors, width = sliding_window_view(values, self.lag), self.test - self.lag + 1
        flat = bases.transpose(1, 0, 2).reshape(self.lag, -1)
        kept = np.concatenate([(chunk @ flat) ** 2 for chunk in np.array_split(vectors, vectors.size // 4_000_000 + 1)])
        return _index(
            window_sums(kept.reshape(len(vectors), -1, self.rank).sum(axis=2), width).T,
            window_sums(window_sums(values**2, self.lag), width),
        )

    def paired(self, values: Floats, bases: Floats, starts: Ints, length: int) -> Floats:
        """The index of the stretch of `length` at each start under the basis beside it."""
        parts = []
        for chunk in np.array_split(np.arange(len(starts)), len(starts) * length * self.lag // 4_000_000 + 1):
            vectors = _lagged(values, starts[chunk], length, self.lag)
            parts.append(_index(((vectors @ bases[chunk]) ** 2).sum(axis=(1, 2)), (vectors**2).sum(axis=(1, 2))))
        return np.concatenate(parts)


def heterogeneity_matrix(values: Floats, windows: Windows, stride: int = 1) -> Floats:
    """Rows are base stretches and columns test stretches, by their starts; every `stride`-th of each."""
    bases = windows.bases(values, np.arange(0, len(values) - windows.base + 1, stride))
    if stride <= (windows.test - windows.lag + 1):
        chunks = np.array_split(bases, len(bases) * len(values) * windows.rank // 8_000_000 + 1)
        return np.concatenate([windows.against_all(values, chunk)[:, ::stride] for chunk in chunks if len(chunk)])
    starts = range(0, len(values) - windows.test + 1, stride)
    return np.hstack([windows.against_all(values[start : start + windows.test], bases) for start in starts])


def detection_functions(values: Floats, windows: Windows, stride: int = 1) -> dict[str, Floats]:
    """Each at the last point of its moving stretch, and NaN before it is defined or between strides.

    Row: every test under the first base. Column: the first test under every base. Diagonal: each test under
    the base that ends just before it. Symmetric: each base under itself.
    """
    n, base, test = len(values), windows.base, windows.test
    starts = np.arange(0, n - base + 1, stride)
    bases, followed = windows.bases(values, starts), starts + base + test <= n
    functions = {name: np.full(n, np.nan) for name in FUNCTIONS}
    functions["row"][test - 1 :] = windows.against_all(values, bases[:1])[0]
    functions["column"][starts + base - 1] = windows.against_all(values[:test], bases)[:, 0]
    functions["symmetric"][starts + base - 1] = windows.paired(values, bases, starts, base)
    functions["diagonal"][starts[followed] + base + test - 1] = windows.paired(
        values, bases[followed], starts[followed] + base, test
    )
    return functions


class HeterogeneityMonitor:
    """The heterogeneity matrix of a growing series. Each new value adds one row and one column."""

    def __init__(self, values: Iterable[float], *, base: int, test: int, window: int, rank: int) -> None:
        self._windows, self._values = Windows(base, test, window, rank), np.fromiter(values, np.float64)
        if len(self._values) < max(base, test) or not np.isfinite(self._values).all():
            raise SettingError(f"The monitor starts from at least {max(base, test)} values, none of them missing.")
        self._bases = self._windows.bases(self._values, np.arange(len(self._values) - base + 1))
        self._store = self._windows.against_all(self._values, self._bases)

    @property
    def matrix(self) -> Floats:
        """Rows are base stretches and columns test stretches, by their starts."""
        return self._store[: len(self._bases), : len(self._values) - self._windows.test + 1]

    def update(self, value: float) -> None:
        if not np.isfinite(value):
            raise SettingError("The monitor cannot take a missing value. Fill it first.")
        (rows, columns), windows = self.matrix.shape, self._windows
        if rows == len(self._store):
            self._store = np.pad(self._store, (0, max(rows, columns) // 2 + 1))
        self._values = np.append(self._values, value)
        self._bases = np.concatenate([self._bases, windows.bases(self._values, np.array([rows]))])
        self._store[rows, : columns + 1] = windows.against_all(self._values, self._bases[-1:])[0]
        self._store[: rows + 1, columns] = windows.against_all(self._values[columns:], self._bases)[:, 0]


def _lagged(values: Floats, starts: Ints, length: int, lag: int) -> Floats:
    return np.asarray(sliding_window_view(values, lag)[starts[:, None] + np.arange(length - lag + 1)])


def _index(kept: Floats, total: Floats) -> Floats:
    return np.asarray(np.where(total > 0, np.clip(1 - kept / np.where(total > 0, total, 1), 0, 1), 0))
