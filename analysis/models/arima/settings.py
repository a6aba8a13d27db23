"""The settings of an ARIMA model."""

from dataclasses import dataclass

from ...core.findings import Kind
from ...core.settings import Choice, Number, Settings, Several, Switch, Text, setting
from ...signal.diagnostics.stationarity import DIFFERENCING_TESTS

TYPES = {kind.value: f"{kind.words.capitalize()} ({kind})" for kind in (Kind.AO, Kind.LS, Kind.TC, Kind.IO, Kind.SLS)}
CALENDAR_EFFECTS = {"trading-day": "Working days in the month", "easter": "Easter"}


@dataclass(frozen=True, kw_only=True)
class ModelSettings(Settings):
    order: tuple[int, ...] | None = setting(
        None,
        Several(Number(0, 12, 1), 3),
        "Order (p, d, q)",
        "Autoregressive terms, differences and moving-average terms.",
    )
    seasonal_order: tuple[int, ...] | None = setting(
        None, Several(Number(0, 3, 1), 3), "Seasonal order (P, D, Q)", "The same three at the seasonal period."
    )
    criterion: str = setting(
        "bic",
        Choice({"aic": "AIC", "aicc": "AICc", "bic": "BIC"}),
        "Choose the order by",
        "What the search for an order minimises. BIC prefers simpler models.",
    )
    drift: bool = setting(False, Switch(), "Allow a drift", "Lets a differenced model rise or fall at a steady rate.")
    engine: str = setting(
        "oddscope",
        Choice({"oddscope": "Oddscope", "pmdarima": "pmdarima (slow)"}),
        "Search engine",
        "Which stepwise search chooses the order.",
    )
    differencing_test: str = setting(
        "standard",
        Choice(DIFFERENCING_TESTS),
        "Differencing tests",
        "The tests that decide on ordinary and on seasonal differences. ADF is Dickey-Fuller, PP Phillips-Perron.",
    )
    controls: tuple[str, ...] | None = setting(
        None,
        Several(Text("a column")),
        "Regressors",
        "Control columns to use as regressors; by default all that were read.",
    )
    calendar: tuple[str, ...] = setting(
        (), Several(Choice(CALENDAR_EFFECTS)), "Calendar effects", "For monthly data: the mix of weekdays, and Easter."
    )
    interventions: tuple[str, ...] = setting(
        (),
        Several(Text("SHAPE@TIME or SHAPE@TIME@DELAY")),
        "Known events",
        "Events that stay in the model, like step@2020-03. Shapes: pulse, step, decay, gradual, or an outlier type.",
    )
    delta: float = setting(
        0.7,
        Number(0.05, 0.95, 0.05),
        "Decay of a temporary change",
        "The share of a temporary change that is left one point later.",
    )
