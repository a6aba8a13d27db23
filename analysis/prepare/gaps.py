"""Ways to fill gaps, and which of them does best on a given series."""

from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats, Mask, bridge_gaps, runs
from ..core.errors import Shortcut
from ..core.hooks import Progress
from ..core.series import Series, require_at_most, require_points
from ..core.spread import is_straight
from ..models.arima.settings import ModelSettings
from ..models.arima.setup import MOST_POINTS, model_series
from ..models.normal.fitting import normal_of
from ..signal.interpolation import fill_seasonal
from .settings import FILLS

_Z_95 = 1.96
_ROUNDS = 3
_FEW_GAPS = 20
_ENOUGH_POINTS = 3000


@dataclass(frozen=True, eq=False)
class Filled:
    values: Floats
    spread: Floats | None = None
    """The standard error of each value, where the method has one."""

    def interval(self) -> tuple[Floats, Floats] | None:
        """At 95%."""
        if self.spread is None:
            return None
        return self.values - _Z_95 * self.spread, self.values + _Z_95 * self.spread


@dataclass(frozen=True)
class FillTrial:
    errors: dict[str, float]
    """The mean absolute error of each way, best first."""
    hidden: int

    @property
    def best(self) -> str:
        """The simplest way that comes within 3% of the best."""
        return next(name for name in FILLS if self.errors.get(name, np.inf) <= 1.03 * min(self.errors.values()))


def fill_gaps(series: Series, how: str | None) -> Filled:
    """By default seasonally, which is a straight line when there is no season."""
    if how == "linear" or is_straight(series.values):
        return Filled(bridge_gaps(series.values))
    if how == "normal" and series.gaps.any():
        normal = normal_of(series)
        return Filled(
            normal.possible.nearest(np.where(series.gaps, normal.in_units(normal.expected), series.values), series.gaps)
        )
    if how == "arima" and series.gaps.any():
        require_points(series, 12, "filling gaps by an ARIMA model")
        seasonal = Shortcut("seasonal filling", "preparation", "fill", "seasonal")
        require_at_most(series, MOST_POINTS, "filling gaps by an ARIMA model", seasonal)
        settings = ModelSettings(criterion="aicc", drift=True, controls=())
        if series.gaps.sum() > _FEW_GAPS:
            # Each gap makes every fit slower, so the many fits that choose the order see a rough filling.
            order = model_series(replace(series, values=fill_gaps(series, None).values), settings).fit.order
            settings = replace(settings, order=order[:3], seasonal_order=order[3:6])
        return Filled(*model_series(series, settings).expectation())
    return Filled(fill_seasonal(series.values, series.periods))


def compare_fills(series: Series, progress: Progress) -> FillTrial:
    """Hides known stretches that are as long as the series' own gaps, and fills them in each way."""
    require_points(series, 20, "comparing ways to fill gaps")
    starts, ends = runs(series.gaps)
    inner = (starts > 0) & (ends < len(series))
    lengths = (ends - starts)[inner] if inner.any() else np.array([1, 2, 3, 5])
    known = np.flatnonzero(~series.gaps)[-max(_ENOUGH_POINTS, int(4 * max(series.periods, default=0))) :]
    span = slice(known[0], known[-1] + 1)
    truth, controls = series.values[span], {name: column[span] for name, column in series.controls.items()}
    recent = Series(truth, series.timeline[span], periods=series.periods, controls=controls, context=series.context)
    random, hidden = np.random.default_rng(0), 0
    errors = dict.fromkeys(FILLS, 0.0)
    for done in range(_ROUNDS):
        hide = _stretches(~np.isnan(truth), lengths, random)
        holed = replace(recent, values=np.where(hide, np.nan, truth))
        hidden += int(hide.sum())
        for position, how in enumerate(FILLS):
            errors[how] += float(np.abs(fill_gaps(holed, how).values - truth)[hide].sum())
            progress((done + (position + 1) / len(FILLS)) / _ROUNDS)
    return FillTrial({how: errors[how] / hidden for how in sorted(errors, key=lambda how: errors[how])}, hidden)


def _stretches(known: Mask, lengths: np.ndarray, random: np.random.Generator) -> Mask:
    """About a twelfth of the known points, never the first or last."""
    hide, budget = np.zeros(len(known), bool), max(2, int(known.sum()) // 12)
    candidates = np.flatnonzero(known)[1:-1]
    while hide.sum() < budget:
        start = random.choice(candidates)
        stop = min(start + min(random.choice(lengths), budget), candidates[-1] + 1)
        hide[start:stop] = known[start:stop]
    return hide
