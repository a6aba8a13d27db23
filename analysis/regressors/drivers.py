"""A control column as regressors: a switch, or a curve made of splines."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats, Mask, bridge_gaps
from ..core.lazy import lazy_import

preprocessing = lazy_import("sklearn.preprocessing")

_MOST_KNOTS = 7
_POINTS_FOR_A_KNOT = 25
# Beyond the central 98% of its values by this many times their range, a driver's reading is not believed.
_BELIEVED_QUANTILES, _BELIEVED_MARGIN = (0.01, 0.99), 1.0


@dataclass(frozen=True, eq=False)
class Driver:
    name: str
    values: Floats
    """With gaps filled, and with wild readings cut back."""
    unknown: Mask
    """Where the value is a guess."""
    is_switch: bool
    """Whether it takes only two values, the commoner of which is `usual`."""
    usual: float
    unit: float
    splines: Any = None

    @classmethod
    def of(cls, name: str, column: Floats) -> "Driver | None":
        """None for a column that never changes."""
        unknown = np.isnan(column)
        levels, counts = np.unique(column[~unknown], return_counts=True)
        if len(levels) < 2:
            return None
        if len(levels) == 2:
            usual = float(levels[counts.argmax()])
            return cls(name, np.where(unknown, usual, column), unknown, True, usual, float(levels.sum() - 2 * usual))
        low, high = np.nanquantile(column, _BELIEVED_QUANTILES)
        margin = _BELIEVED_MARGIN * (high - low) or np.inf
        values = np.clip(bridge_gaps(column), low - margin, high + margin)
        usual, unit = float(np.median(values)), float(values.std())
        # Knots follow the data, so that a skewed driver such as rain gets them where its values are.
        count = int(np.clip(len(column) // _POINTS_FOR_A_KNOT, 2, _MOST_KNOTS))
        sample = np.unique(values) if counts.max() > len(values) / count else values
        knots = (np.unique(np.quantile(sample, np.linspace(0, 1, count))) - usual) / unit
        splines = preprocessing.SplineTransformer(degree=2, knots=knots[:, None], extrapolation="linear")
        return cls(name, values, values != column, False, usual, unit, splines.fit(knots[:, None]))

    def columns(self, values: Floats) -> Floats:
        """A straight line, and then the splines that bend it. All are zero at the usual value."""
        line = ((values - self.usual) / self.unit)[:, None]
        if self.splines is None:
            return line
        return np.hstack([line, self.splines.transform(line) - self.splines.transform([[0.0]])])
