"""The heterogeneity matrix as it stood after each point, for stepping back and forth."""

from ...core.arrays import Floats
from .heterogeneity import HeterogeneityMonitor
from .structure import Structure

_MOST_REPLAYED = 1500
# More rows and columns than this would not show on a screen.
_MATRIX_SIDE = 300


def matrix_stride(points: int) -> int:
    return points // _MATRIX_SIDE + 1


class MatrixReplay:
    def __init__(self, structure: Structure) -> None:
        self._values, self._windows = structure.values, structure.windows
        windows = self._windows
        self.first = max(windows.base, windows.test)
        """The fewest points that give a matrix."""
        self.last = min(len(self._values), self.first + _MOST_REPLAYED)
        self._monitor = HeterogeneityMonitor(
            self._values[: self.first], base=windows.base, test=windows.test, window=windows.lag, rank=windows.rank
        )

    def after(self, points: int, stride: int = 1) -> Floats:
        """Every `stride`-th row and column. Only points that the monitor has not seen yet cost anything."""
        base, test = self._windows.base, self._windows.test
        for value in self._values[len(self._monitor.matrix) + base - 1 : points]:
            self._monitor.update(value)
        return self._monitor.matrix[: points - base + 1 : stride, : points - test + 1 : stride]
