"""One-step predictors for the real-time detectors. Each sees one value at a time, and costs the same at each."""

import math
from collections import deque
from collections.abc import Sequence
from statistics import fmean, median

import numpy as np

from ...signal.decomposition.stl import stl

_REMEMBERED_CYCLES = 8


class Predictor:
    """Starts from the warm-up's values, which hold no gaps."""

    def predict(self) -> float:
        raise NotImplementedError

    def learn(self, value: float) -> None:
        raise NotImplementedError

    def shift(self, size: float) -> None:
        """The level has moved for good."""
        raise NotImplementedError


class Window(Predictor):
    def __init__(self, width: int, *, use_median: bool) -> None:
        self._recent: deque[float] = deque([0.0], width)
        self._centre = median if use_median else fmean

    def predict(self) -> float:
        return float(self._centre(self._recent))

    def learn(self, value: float) -> None:
        self._recent.append(value)

    def shift(self, size: float) -> None:
        self._recent = deque((value + size for value in self._recent), self._recent.maxlen)


class LastStep(Predictor):
    """The last value plus the mean step."""

    def __init__(self) -> None:
        self._last = self._step = 0.0
        self._count = 0

    def predict(self) -> float:
        return self._last + self._step

    def learn(self, value: float) -> None:
        if self._count:
            self._step += (value - self.predict()) / min(self._count, 200)
        self._last, self._count = value, self._count + 1

    def shift(self, size: float) -> None:
        self._last += size


class HoltWinters(Predictor):
    """Exponential smoothing with a damped trend and any number of seasons."""

    def __init__(self, periods: Sequence[float], warm_up: Sequence[float]) -> None:
        self._level = self._trend = 0.0
        self._time = 0
        self._seasons = {period: [0.0] * round(period) for period in periods}
        if periods and len(warm_up) > 2 * math.ceil(periods[0]):
            season = stl(np.array(warm_up), periods[0], window=None, robust=True).season
            self._seasons[periods[0]] = season[: round(periods[0])].tolist()
            self._level = -season[0]

    def predict(self) -> float:
        return self._level + self._trend + sum(season[self._phase(period)] for period, season in self._seasons.items())

    def learn(self, value: float) -> None:
        error = value - self.predict()
        self._level, self._trend = self._level + self._trend + 0.3 * error, 0.98 * self._trend + 0.01 * error
        for period, season in self._seasons.items():
            season[self._phase(period)] += 0.2 / len(self._seasons) * error
        self._time += 1

    def shift(self, size: float) -> None:
        self._level += size

    def _phase(self, period: float) -> int:
        return int(self._time % period * round(period) / period)


class Decomposing(Predictor):
    """The season by STL of the latest cycles, renewed once a cycle, on a line through the latest adjusted values."""

    def __init__(self, periods: Sequence[float], warm_up: Sequence[float]) -> None:
        self._period = periods[0] if periods and len(warm_up) > 2 * math.ceil(periods[0]) else 0
        self._history: deque[float] = deque(maxlen=math.ceil(_REMEMBERED_CYCLES * self._period))
        self._ahead: deque[float] = deque(self._season_of(warm_up))
        self._trend = HoltWinters((), ())
        self._trend.shift(-self._ahead[0])

    def predict(self) -> float:
        return self._trend.predict() + self._ahead[0]

    def learn(self, value: float) -> None:
        self._trend.learn(value - self._ahead.popleft())
        self._history.append(value)
        if not self._ahead:
            season, period = self._season_of(self._history), self._period or 1
            # Short seasons are renewed less often than once a cycle, since each renewal has a fixed cost.
            places = len(season) - period + np.arange(round(period * math.ceil(24 / period))) % period
            self._ahead.extend(np.interp(places, np.arange(len(season)), season).tolist())

    def shift(self, size: float) -> None:
        self._trend.shift(size)
        self._history = deque((value + size for value in self._history), self._history.maxlen)

    def _season_of(self, values: Sequence[float]) -> list[float]:
        return list(stl(np.array(values), self._period, window=11, robust=False).season) if self._period else [0.0]
