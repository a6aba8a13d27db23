"""The settings of a search for outliers in an ARIMA model."""

from dataclasses import dataclass

from ...core.series import Series
from ...core.settings import Choice, Number, Several, Text, setting
from ...models.arima.settings import TYPES, ModelSettings
from ...models.arima.terms import Disturbance
from ...prepare.settings import DetectorSettings
from .statistics import SIGMAS, default_critical_value

MAIN_SETTINGS = ("types", "delta", "sigma", "after_normal")


@dataclass(frozen=True, kw_only=True)
class OutlierSettings(ModelSettings, DetectorSettings):
    cval: float | None = setting(
        None,
        Number(2, 10, 0.01),
        "Critical value",
        "How many standard errors an effect must reach. Lower finds more. The default is 3 to 4, by the length.",
        refits=False,
    )
    types: tuple[str, ...] = setting(
        ("AO", "LS", "TC"), Several(Choice(TYPES)), "Types", "The kinds of outlier to look for.", refits=False
    )
    sigma: str = setting(
        "mad", Choice(SIGMAS), "Spread of the residuals", "How their standard deviation is estimated.", refits=False
    )
    ignore: tuple[str, ...] = setting(
        (),
        Several(Text("a time or an index")),
        "Not outliers",
        "Points at which no outlier may be placed.",
        refits=False,
    )

    def shapes(self, period: int) -> list[Disturbance]:
        """A seasonal shift needs a season."""
        return [
            Disturbance(name, 0, self.delta) for name in TYPES if name in self.types and (name != "SLS" or period > 1)
        ]


def outlier_defaults(series: Series) -> dict[str, float]:
    return {"cval": default_critical_value(len(series))}
