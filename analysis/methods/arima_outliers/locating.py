"""Stage 1 of Chen and Liu's procedure: candidates for outliers, with the model's coefficients held."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, runs
from ...models.arima.fitting import Fit, regress
from ...models.arima.terms import Disturbance, design
from .statistics import Scanner, estimate_sigma, single_pass

_INNER_PASSES = 4


@dataclass(frozen=True, kw_only=True)
class Locator:
    shapes: Sequence[Disturbance]
    critical: float
    sigma: str = "mad"
    ignored: Sequence[int] = ()
    """Points at which no outlier may be placed."""

    def candidates(self, fit: Fit, taken: Sequence[Disturbance], room: int) -> tuple[list[Disturbance], Floats]:
        """Up to `room` new outliers, and their summed effect on the series."""
        if fit.order.lost:
            return self._by_filter(fit, taken, room)
        # Without differencing, a shift biases the mean and makes every date look like one; so each
        # candidate has to be significant given the mean and those before it.
        found = self.one_by_one(fit, taken, room)
        joint = regress(fit.values, (*fit.terms, *found), fit.model, fit.free)
        return found, joint.effect(lambda term: term in found)

    def one_by_one(
        self, fit: Fit, taken: Sequence[Disturbance], room: int, *, before: int | None = None
    ) -> list[Disturbance]:
        """By exact statistics, which can see the first points too. `before` limits the dates."""
        scanner, found = Scanner(fit, self.shapes), list[Disturbance]()
        scanner.open &= self._open(fit, taken)
        scanner.open[:, len(fit.values) if before is None else before :] = False
        for _ in range(_INNER_PASSES):
            sigma, earlier = scanner.sigma(self.sigma), len(found)
            while len(found) < room and (peaks := self.peaks(scanner.lengths() / sigma, most=1)):
                found.append(replace(self.shapes[peaks[0][0]], index=peaks[0][1]))
                scanner.add(found[-1])
            if len(found) == earlier:
                break
        return found

    def peaks(self, t_values: Floats, most: int | None = None) -> list[tuple[int, int]]:
        """Shape and date of what passes the critical value, strongest first. A run of one type counts once."""
        # Where types cannot be told apart, as at the last point, rounding must not decide: the first wins.
        strengths = np.abs(t_values) * (1 - 1e-7 * np.arange(len(self.shapes)))[:, None]
        best, top = strengths.argmax(axis=0), strengths.max(axis=0)
        if most == 1:
            dates = [int(top.argmax())] * bool(top.max() > self.critical)
        else:
            spans = (
                zip(*runs((best == shape) & (top > self.critical)), strict=True) for shape in range(len(self.shapes))
            )
            dates = [int(start + top[start:stop].argmax()) for each in spans for start, stop in each]
        return [(int(best[date]), date) for date in sorted(dates, key=lambda date: -top[date])[:most]]

    def statistics(self, fit: Fit, residuals: Floats) -> tuple[Floats, Floats]:
        """Sizes and t-values at every date. As in R, the points lost to differencing count as residuals of 0."""
        padded = np.pad(residuals, (fit.order.lost, 0))
        sizes, lengths = single_pass(padded, fit.model, self.shapes, 1.0)
        return sizes, lengths / estimate_sigma(padded[~np.isnan(fit.values)], self.sigma, lengths)

    def _by_filter(self, fit: Fit, taken: Sequence[Disturbance], room: int) -> tuple[list[Disturbance], Floats]:
        n, residuals, allowed = len(fit.values), fit.residuals, self._open(fit, taken)
        found, effect = list[Disturbance](), np.zeros(n)
        allowed[: fit.order.lost] = False
        for _ in range(_INNER_PASSES):
            sizes, t_values = self.statistics(fit, residuals)
            peaks = self.peaks(t_values * allowed)[: max(0, room - len(found))]
            if not peaks:
                break
            events = [replace(self.shapes[shape], index=date) for shape, date in peaks]
            added = design(tuple(events), n, fit.model) @ [sizes[peak] for peak in peaks]
            found, effect, residuals = found + events, effect + added, residuals - fit.whitener(added[:, None])[:, 0]
            allowed[[event.index for event in events]] = False
        return found, effect

    def _open(self, fit: Fit, taken: Sequence[Disturbance]) -> np.ndarray:
        allowed = ~np.isnan(fit.values)
        allowed[[*self.ignored, *(term.index for term in (*fit.terms, *taken) if isinstance(term, Disturbance))]] = (
            False
        )
        return allowed
