"""The settings of an impact study."""

from dataclasses import dataclass

from ...core.settings import Choice, Number, Several, Switch, Text, setting
from ...prepare.settings import Preparation

MODELS = {
    "structural": "Bayesian structural",
    "causalimpact": "Bayesian, as R's CausalImpact",
    "arima": "ARIMA",
    "ets": "ETS",
    "seasonal-naive": "Seasonal naive",
}
_TIME = Text("an index or a time")


@dataclass(frozen=True, kw_only=True)
class ImpactSettings(Preparation):
    start: str | None = setting(
        None, _TIME, "Intervention", "The first point that it could affect; by default the strongest break."
    )
    train_end: str | None = setting(
        None, _TIME, "Learn until", "The last point to learn from; by default the one before the intervention."
    )
    end: str | None = setting(
        None, _TIME, "Measure until", "The last point of the effect window; by default the end of the series."
    )
    controls: tuple[str, ...] | None = setting(
        None,
        Several(Text("a column")),
        "Controls",
        "Columns that move with the series but that the intervention did not touch.",
    )
    model: str = setting("structural", Choice(MODELS), "Model", "What predicts the series without the intervention.")
    trend: str | None = setting(
        None,
        Choice({"level": "Local level", "linear": "Local linear trend"}),
        "Trend",
        "A level that wanders, with a steady slope if the data asks for one; or a slope that wanders too.",
    )
    season: str | None = setting(
        None,
        Choice({"dummies": "Dummies", "fourier": "Fourier terms", "none": "None"}),
        "Season",
        "By default dummies for periods up to 12 and Fourier terms for longer ones.",
    )
    autoregressive: bool = setting(
        True, Switch(), "Autocorrelated errors", "Lets one point's error carry over to the next."
    )
    drifting: bool = setting(False, Switch(), "Drifting coefficients", "Lets the link to each control change slowly.")
    confidence: float = setting(
        0.95, Number(0.8, 0.99, 0.01), "Confidence", "Of every interval, and of the verdict.", refits=False
    )
    draws: int = setting(1000, Number(100, 10_000, 100), "Draws", "Simulated paths. More make the interval steadier.")
    seed: int = setting(0, Number(0, 10**9, 1), "Seed", "The same seed gives the same numbers.")
