"""What is chosen once and respected by every method."""

from dataclasses import dataclass

from ..core.settings import Choice, Number, Settings, Switch, setting

FILLS = {"linear": "Straight line", "seasonal": "Seasonal (STL)", "arima": "ARIMA model", "normal": "What is normal"}
TRANSFORMS = {
    "none": "None",
    "log": "Logarithm",
    "box-cox": "Box-Cox",
    "difference": "Difference",
    "seasonal-difference": "Seasonal difference",
    "log-return": "Log-returns",
    "volatility": "Rolling volatility",
}


@dataclass(frozen=True, kw_only=True)
class Preparation(Settings):
    """The settings that every method has."""

    transform: str = setting(
        "none",
        Choice(TRANSFORMS),
        "Transform",
        "Analyse the series on another scale. A logarithm or Box-Cox helps when the swings grow with the level.",
    )
    power: float | None = setting(
        None,
        Number(-1, 2, 0.05),
        "Box-Cox lambda",
        "1 changes nothing, 0.5 is a square root and 0 a logarithm. Guerrero's method chooses it by default.",
    )
    volatility_window: int = setting(
        21, Number(2, 504, 1), "Volatility window", "How many returns each volatility is measured over."
    )
    points_per_year: float = setting(
        252.0,
        Number(1, 1e8, 1.0),
        "Points in a year",
        "Volatility is annualised by the square root of this: 252 for trading days, 12 for months.",
    )
    fill: str | None = setting(
        None,
        Choice(FILLS),
        "Fill gaps with",
        "How missing values are estimated. By default each method fills them from its own model.",
        refits=False,
    )


@dataclass(frozen=True, kw_only=True)
class DetectorSettings(Preparation):
    """The settings that every published point detector has."""

    after_normal: bool = setting(
        False,
        Switch(),
        "Allow for what is normal",
        "Run on what is left once seasons, holidays, events and drivers are taken out. That uses the whole series.",
    )
