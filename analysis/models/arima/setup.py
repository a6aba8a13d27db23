"""From a series and its settings to a fitted model: units, long seasons, regressors, the order, and fallbacks."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, bridge_gaps
from ...core.errors import SettingError, UnsuitableSeriesError
from ...core.series import Series
from ...core.spread import centre_and_scale, is_constant, is_straight
from ...core.wording import listed, quoted
from ...regressors.monthly import calendar_effect
from ...signal.calendar_periods import calendar_periods, periods_words
from ...signal.decomposition.fourier import FourierSeason, fourier_season
from .fitting import Fit, fit_arima
from .interventions import Intervention
from .model import Order
from .search import Search, trend_terms
from .settings import TYPES, ModelSettings
from .terms import SHAPES, Disturbance, Regressor, Term, Trend
from .whitening import Whitener

MOST_POINTS = 50_000
LONGEST_HORIZON = 1000
# A seasonal part costs the square of its period, so longer ones are taken out as Fourier terms.
_LONGEST_SEARCHED, _LONGEST_BY_HAND = 12, 60


@dataclass(frozen=True, eq=False)
class Modelled:
    """A fit of the series' observed stretch, in standard units and without its Fourier season."""

    series: Series
    first: int
    """The position in the series of the fit's first value."""
    centre: float
    scale: float
    season: FourierSeason
    search: Search
    fit: Fit
    notes: tuple[str, ...] = ()

    def criterion(self, name: str) -> float:
        return self.fit.criterion(name) + 2 * self._unit_term

    @property
    def log_likelihood(self) -> float:
        return self.fit.log_likelihood - self._unit_term

    @property
    def _unit_term(self) -> float:
        return self.fit.whitener.count * float(np.log(self.scale))

    @property
    def residuals(self) -> Floats:
        """At each point of the series; NaN in gaps and where differencing leaves none."""
        return np.where(self.series.gaps, np.nan, self._placed(self.fit.residuals, self.first + self.fit.order.lost))

    def effect(self, chosen: Callable[[Term], bool]) -> Floats:
        """What the chosen terms add at each point of the series."""
        return np.pad(self.fit.effect(chosen, len(self.series) - self.first), (self.first, 0)) * self.scale

    def expectation(self, horizon: int = 0, *, spread: bool = True) -> tuple[Floats, Floats]:
        """The series and `horizon` more points, with conditional means and their standard errors where unknown."""
        fit, total = self.fit, len(self.series) + horizon
        effects = fit.effect(lambda term: True, total - self.first)
        effects = np.concatenate((np.full(self.first, effects[0]), effects))
        noise = np.pad(fit.values, (self.first, total - self.first - len(fit.values)), constant_values=np.nan) - effects
        gaps = np.flatnonzero(np.isnan(noise))
        whitener, errors = Whitener(fit.model, total, gaps), np.zeros(total)
        means = (whitener.interpolate(np.nan_to_num(noise)[:, None])[:, 0] + effects) * self.scale
        if spread:
            errors[gaps] = np.sqrt(np.maximum(whitener.gap_variances(), 0) * fit.variance) * self.scale
        known = np.pad(self.series.values, (0, horizon), constant_values=np.nan)
        return np.where(np.isnan(known), means + self.centre + self.season.at(total), known), errors

    def reordered(self, fit: Fit) -> Fit:
        """The same terms under the order that suits the series without their effects."""
        others = tuple(term for term in fit.terms if not isinstance(term, Trend))
        if self.search.is_fixed:
            return fit
        # pmdarima chose the first order; it is too slow to ask again at every move of a slider.
        search = replace(self.search, engine="oddscope")
        try:
            chosen = search.choose(fit.values - fit.effect(lambda term: term in others), fit)
            return fit_arima(fit.values, chosen.order, (*chosen.terms, *others), chosen, rough=True)
        except np.linalg.LinAlgError:
            return fit  # The order in hand fits, and the other leaves no room for the terms.

    def _placed(self, standard: Floats, start: int) -> Floats:
        return np.pad(standard * self.scale, (start, len(self.series) - start - len(standard)), constant_values=np.nan)


def model_series(series: Series, settings: ModelSettings) -> Modelled:
    known = np.flatnonzero(~series.gaps)
    first, stop = int(known[0]), int(known[-1]) + 1
    if is_straight(series.values):
        shape = "constant" if is_constant(series.values) else "a straight line"
        raise UnsuitableSeriesError(f"The series is {shape}, so there is nothing to model and nothing is odd in it.")
    period = _seasonal_period(series, settings)
    season = fourier_season(series.values, [each for each in series.periods if each != period])
    notes = []
    if season.cycles:
        notes.append(f"The season ({periods_words(tuple(season.cycles), series.timeline)}) is fitted by Fourier terms.")
    adjusted = (series.values - season.at(len(series)))[first:stop]
    centre, scale = centre_and_scale(adjusted)
    values = (adjusted - centre) / scale
    search = Search(
        period=period,
        criterion=settings.criterion,
        drift=settings.drift,
        ordinary=settings.order,
        seasonal=settings.seasonal_order if period > 1 else None,
        test=settings.differencing_test,
        engine=settings.engine,
    )
    terms: tuple[Term, ...] = (
        *_regressors(series, settings, first),
        *(_event(text, series, settings, first, stop, period) for text in settings.interventions),
    )
    try:
        chosen = search.choose(values)
        fit = fit_arima(values, chosen.order, (*chosen.terms, *terms), chosen)
    except np.linalg.LinAlgError as error:
        fit = _simplest_fit(values, terms, period)
        search = replace(search, ordinary=fit.order[:3], seasonal=(0, 0, 0))
        notes.append(f"The model could not be fitted ({error}), so {fit.order} is used in its place.")
    modelled = Modelled(series, first, centre, scale, season, search, fit, tuple(notes))
    return replace(modelled, fit=modelled.reordered(fit)) if terms else modelled


def _simplest_fit(values: Floats, terms: tuple[Term, ...], period: int) -> Fit:
    for order in (Order(0, 1, 1, period=period), Order(period=period)):
        if np.count_nonzero(~np.isnan(values)) > len(terms) + 4 * order.d + 2:
            return fit_arima(values, order, (*trend_terms(order, not order.d), *terms))
    raise UnsuitableSeriesError("The series has too few values for so many regressors and events. Leave some out.")


def _seasonal_period(series: Series, settings: ModelSettings) -> int:
    by_hand = any(settings.seasonal_order or ())
    offered = [*series.periods, *(calendar_periods(series.timeline).values() if by_hand else ())]
    longest = _LONGEST_BY_HAND if by_hand else _LONGEST_SEARCHED
    period = next((int(each) for each in offered if each == int(each) and each <= longest), 1)
    if by_hand and period == 1:
        raise SettingError(f"A seasonal order needs a whole seasonal period of at most {longest} points. Set one.")
    return period


def _regressors(series: Series, settings: ModelSettings, first: int) -> list[Regressor]:
    columns = {}
    for name in series.controls if settings.controls is None else settings.controls:
        if name not in series.controls:
            others = listed([quoted(each) for each in series.controls]) or "none"
            raise SettingError(f"{quoted(name)} was not read as a control column. Those are: {others}.")
        if is_constant(series.controls[name]):
            raise UnsuitableSeriesError(
                f"The control {quoted(name)} is constant, so it explains nothing. Leave it out."
            )
        columns[name] = bridge_gaps(series.controls[name])
    for name in settings.calendar:
        columns[name] = calendar_effect(name, series.timeline.extended(LONGEST_HORIZON))
    scaling = {name: centre_and_scale(column) for name, column in columns.items()}
    return [
        Regressor(name, (columns[name][first:] - centre) / scale, centre, scale)
        for name, (centre, scale) in scaling.items()
    ]


def _event(text: str, series: Series, settings: ModelSettings, first: int, stop: int, period: int) -> Disturbance:
    shape, time, delay = Intervention.parse(text)
    shape = shape.strip().upper() if shape.strip().upper() in TYPES else shape.strip().lower()
    if shape not in (*SHAPES, *TYPES) or not delay.strip().isdecimal():
        raise SettingError(
            f"Write an event as SHAPE@TIME or SHAPE@TIME@DELAY, not “{text}”. Shapes: {', '.join(SHAPES)}."
        )
    index = series.timeline.locate(time) + int(delay)
    event = Disturbance(shape, index - first, settings.delta, known=True)
    # From the first point on, a step is the level itself; and a pulse in a gap touches nothing.
    unseen = index >= stop or index < first + (event.kind == "LS") or (event.kind == "AO" and series.gaps[index])
    if unseen or (shape == "SLS" and period == 1):
        raise SettingError(f"The data cannot show the event “{text}”. Give it a time with values before and at it.")
    return event
