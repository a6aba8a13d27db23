"""Transforms that any method can work on, and the way back to the original units."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from ..core.arrays import Floats, Mask
from ..core.errors import UnsuitableSeriesError
from ..core.findings import Band, Finding, Kind, Result
from ..core.series import Series, require_points
from ..core.wording import counted, number
from ..signal.boxcox import BoxCox, guerrero_power
from .settings import Preparation

D = TypeVar("D")


@dataclass(frozen=True, eq=False)
class View:
    """A series as a method sees it, with the way back."""

    original: Series
    series: Series
    box_cox: BoxCox | None = None
    note: str = ""
    undefined: int = 0
    """How many points at the start have no transformed value."""

    @property
    def power(self) -> float | None:
        return self.box_cox.power if self.box_cox else None

    @property
    def shown(self) -> Series:
        """The series in whose units results are given."""
        return self.original if self.box_cox else self.series

    def forward(self, values: Floats) -> Floats:
        """From the units of `shown` to those of `series`."""
        return self.box_cox.forward(values) if self.box_cox else values

    def back(self, values: Floats) -> Floats:
        return self.box_cox.backward(values) if self.box_cox else values

    def restore(self, result: Result[D]) -> Result[D]:
        """The result in the units of `shown`."""
        if not self.note:
            return result
        band, cleaned = result.band, result.cleaned
        if cleaned is not None:
            # Untouched points keep every digit instead of making the round trip.
            cleaned = np.where(cleaned == self.series.values, self.shown.values, self.back(cleaned))
            cleaned[: self.undefined] = np.nan
        return replace(
            result,
            series=self.shown,
            findings=tuple(self._resized(finding) for finding in result.findings),
            cleaned=cleaned,
            band=band and Band(self.back(band.expected), self.back(band.low), self.back(band.high)),
            expected=None if result.expected is None else self.back(result.expected),
            notes=(self.note, *result.notes),
        )

    def _resized(self, finding: Finding) -> Finding:
        if not self.box_cox:
            return finding
        without = self.back(self.series.values[finding.peak : finding.peak + 1] - finding.size)[0]
        note = finding.note
        if finding.kind in (Kind.CHANGEPOINT, Kind.FLATLINE) and note:
            note += " These figures are of the transformed values."
        return replace(finding, size=float(self.original.values[finding.peak] - without), note=note)


def transformed(series: Series, settings: Preparation) -> View:
    if settings.transform == "none":
        return View(series, series)
    if settings.transform in ("log", "box-cox"):
        return _power_view(series, 0.0 if settings.transform == "log" else settings.power)
    values, undefined, name = _changes(series, settings)
    changed = replace(series, values=values, name=f"{name} of {series.name}")
    require_points(changed, 1, f"the {name}")
    note = f"Results describe the {name}, not the original values: this transform cannot be undone point by point."
    return View(series, changed, note=note, undefined=undefined)


def _power_view(series: Series, power: float | None) -> View:
    values = series.values
    if power is not None and power <= 0:
        _refuse(series, values <= 0, "A logarithm or a lambda up to 0", "zero or negative")
    else:
        _refuse(series, (values < 0) | (np.nanmax(values) == 0), "Box-Cox", "negative, or zero throughout")
    if power is None:
        power = guerrero_power(values, max(series.periods, default=1))
    box_cox = BoxCox.suited_to(values, power)
    name = f"Box-Cox transform (lambda {number(power, 3)})" if power else "logarithm"
    changed = replace(series, values=box_cox.forward(values), name=f"{name} of {series.name}")
    return View(series, changed, box_cox, f"Analysed as its {name}; results are back in the original units.")


def _changes(series: Series, settings: Preparation) -> tuple[Floats, int, str]:
    values = pd.Series(series.values)
    if settings.transform == "difference":
        return values.diff().to_numpy(), 1, "difference"
    if settings.transform == "seasonal-difference":
        if not series.periods:
            raise UnsuitableSeriesError("A seasonal difference needs a seasonal period. Set one first.")
        lag = round(max(series.periods))
        return values.diff(lag).to_numpy(), lag, "seasonal difference"
    _refuse(series, series.values <= 0, "A log-return", "zero or negative")
    # After a gap, such as a holiday, the return is measured from the last known value.
    returns = np.log(values.dropna()).diff()
    if settings.transform == "log-return":
        return returns.reindex(values.index).to_numpy(), 1, "log-return"
    volatility = returns.rolling(settings.volatility_window).std() * np.sqrt(settings.points_per_year)
    return volatility.reindex(values.index).to_numpy(), settings.volatility_window, "annualised volatility"


def _refuse(series: Series, offending: Mask, transform: str, what: str) -> None:
    if offending.any():
        raise UnsuitableSeriesError(
            f"{transform} is not defined for values that are {what}; this series has "
            f"{counted(int(offending.sum()), 'such value')}, "
            f"the first {series.timeline.when(int(offending.argmax()))}. "
            "Use no transform or a difference; Box-Cox with a positive lambda allows zeros."
        )
