"""Chen and Liu's (1993) joint estimation of a model and its outliers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...core.findings import Kind
from ...core.hooks import Progress, no_progress
from ...models.arima.fitting import Fit, fit_arima, regress, regress_each
from ...models.arima.terms import Disturbance, Term
from .locating import Locator

_OUTER_PASSES = 4
# Beyond this many, outliers are too costly to estimate jointly.
_MOST_OUTLIERS = 200


@dataclass(frozen=True, kw_only=True)
class Procedure:
    locator: Locator
    discard: str = "en-masse"
    reorder: Callable[[Fit], Fit] = lambda fit: fit
    """Given a fit with outliers, one with the order that suits the series without them."""
    progress: Progress = no_progress

    def run(self, start: Fit) -> Fit:
        """`start` holds the order, the terms that stay and the coefficients to begin with."""
        # Stage 1: locate outliers and refit the series without their effects, in turn.
        fit, found = start, list[Disturbance]()
        for done in range(_OUTER_PASSES):
            new, effect = self.locator.candidates(fit, found, capacity(start) - len(found))
            if not new:
                break
            found += new
            fit = fit_arima(fit.values - effect, fit.order, fit.terms, fit, rough=True)
            self.progress(0.1 * (done + 1))
        # Stage 2: estimate all effects jointly with the model, and discard the insignificant ones.
        fit = self._discard(fit_arima(start.values, fit.order, (*fit.terms, *found), fit, rough=True))
        self.progress(0.6)
        if outliers(fit):
            fit = self._discard(self.reorder(fit))
        self.progress(0.8)
        fit = self._look_again(fit)
        return self._discard(fit_arima(fit.values, fit.order, fit.terms, fit))

    def _look_again(self, fit: Fit) -> Fit:
        """Stage 3: search anew with coefficients that outliers no longer bias, and examine the first points."""
        if outliers(fit):
            bare = regress(fit.values, _without(fit.terms, outliers(fit)), fit.model, fit.free)
            again = self.locator.candidates(bare, [], capacity(bare))[0]
            if set(again) != set(outliers(fit)):
                rival = self._discard(_refit(fit, (*bare.terms, *again)))
                # Many accounts fit about equally well; only a decisively better one is worth the switch.
                fit = rival if self._merit(rival) > self._merit(fit) + self.locator.critical**2 else fit
            fit = self._discard(self._retyped(fit))
        # By the same measure, an outlier that was discarded along with its impostors comes back.
        decisive = replace(self.locator, critical=np.sqrt(2) * self.locator.critical, sigma="omit-one")
        if missed := decisive.one_by_one(fit, [], capacity(fit) - len(outliers(fit))):
            fit = max((fit, self._discard(_refit(fit, (*fit.terms, *missed)))), key=self._merit)
        if lost := fit.order.lost:
            # An outlier among the points that differencing uses up is missed, or taken for its echo a period later.
            echoes = [event for event in outliers(fit) if event.index < 2 * lost]
            bare = regress(fit.values, _without(fit.terms, echoes), fit.model, fit.free)
            early = self.locator.one_by_one(bare, [], capacity(fit) - len(outliers(bare)), before=2 * lost)
            if any(event.index < lost for event in early):
                fit = max((fit, self._discard(_refit(fit, (*bare.terms, *early)))), key=self._merit)
        return fit

    def _merit(self, fit: Fit) -> float:
        """Each outlier has to earn what a t-value at the critical value brings."""
        return 2 * fit.log_likelihood - self.locator.critical**2 * len(outliers(fit))

    def _weak(self, fit: Fit) -> list[Disturbance]:
        """Candidates that are about to go have soaked up noise, so the variance is corrected for their number."""
        strengths, count = _strengths(fit), fit.whitener.count
        spurious = sum(strength < self.locator.critical for strength in strengths.values())
        critical = self.locator.critical * np.sqrt(count / (count - spurious))
        return [event for event, strength in strengths.items() if strength < critical]

    def _discard(self, fit: Fit) -> Fit:
        if not self._weak(fit):
            return fit
        kept = fit
        while self.discard == "en-masse" and (weak := self._weak(kept)):
            kept = _refit(kept, _without(kept.terms, weak))
        # Candidates can weaken one another until none is left, though the strongest would stand alone.
        if self.discard == "en-masse" and outliers(kept):
            return kept
        strengths = _strengths(fit)
        kept = _refit(fit, _without(fit.terms, list(strengths)))
        for event in sorted(strengths, key=lambda each: -strengths[each]):
            trial = _refit(kept, (*kept.terms, event))
            kept = kept if self._weak(trial) else trial
        return kept

    def _retyped(self, fit: Fit) -> Fit:
        """Outliers close together can mimic others: two spikes in a row look like two temporary changes."""
        shapes = self.locator.shapes
        spike = next((shape for shape in shapes if shape.kind == Kind.AO), None)
        for first, second in pairwise(sorted(outliers(fit), key=lambda event: event.index)):
            if second.index - first.index > 3 or not {first, second} <= set(fit.terms):
                continue
            self.progress(0.8 + 0.15 * first.index / len(fit.values))
            rest = _without(fit.terms, [first, second])
            taken = {*self.locator.ignored, *(term.index for term in rest if isinstance(term, Disturbance))}
            span = [i for i in range(first.index, second.index + 1) if i not in taken and not np.isnan(fit.values[i])]
            rivals = [[replace(shape, index=index)] for shape in shapes for index in (first.index, second.index)]
            rivals += [[replace(spike, index=index) for index in run] for run in (span, span[:-1]) if spike and run]
            best = max(regress_each(fit, [(*rest, *rival) for rival in rivals]), key=self._merit)
            if self._merit(best) > self._merit(fit) - self.locator.critical**2 and len(outliers(best)) <= capacity(fit):
                fit = max((fit, _refit(fit, best.terms)), key=self._merit)
        return fit


def outliers(fit: Fit) -> list[Disturbance]:
    """The events that were detected, as opposed to given."""
    return [term for term in fit.terms if isinstance(term, Disturbance) and not term.known]


def capacity(fit: Fit) -> int:
    """The most outliers to look for: a quarter of the points, and no more than the model has room for."""
    spare = fit.whitener.count - len(fit.free) - len(fit.terms) + len(outliers(fit)) - 2
    return min(fit.whitener.count // 4, spare, _MOST_OUTLIERS)


def _strengths(fit: Fit) -> dict[Disturbance, float]:
    pairs = zip(fit.terms, fit.t_values, strict=True)
    return {term: abs(t) for term, t in pairs if isinstance(term, Disturbance) and not term.known}


def _without(terms: tuple[Term, ...], events: list[Disturbance]) -> tuple[Term, ...]:
    return tuple(term for term in terms if term not in events)


def _refit(fit: Fit, terms: tuple[Term, ...]) -> Fit:
    return fit_arima(fit.values, fit.order, terms, fit, rough=True)
