"""The settings of a decomposition."""

from dataclasses import dataclass

from ...core.settings import Choice, Number, Switch, Text, setting
from ...prepare.settings import Preparation


@dataclass(frozen=True, kw_only=True)
class DecompositionSettings(Preparation):
    method: str = setting(
        "stl",
        Choice({"stl": "STL / MSTL", "classical": "Classical", "ssa": "SSA"}),
        "Method",
        "STL lets the season change slowly. Classical keeps it fixed. SSA needs no period and finds cycles itself.",
    )
    multiplicative: bool | None = setting(
        None, Switch(), "Multiplicative", "Seasons are factors, not amounts. For swings that grow with the level."
    )
    robust: bool = setting(
        True, Switch(), "Robust", "Keeps spikes out of the trend and season, so they stay in the remainder."
    )
    season_window: int = setting(
        11,
        Number(7, 101, 2),
        "Steadiness of the season",
        "Over how many cycles the season is smoothed. Higher is steadier.",
    )
    window: int | None = setting(
        None, Number(2, 10**6, 1), "Window", "The longest pattern that SSA can tell from the trend, in points."
    )
    components: int = setting(30, Number(2, 60, 1), "Components", "How many leading components SSA computes.")
    groups: str | None = setting(
        None,
        Text("groups like 1,4; 2-3"),
        "Groups",
        "Components to add up, like 1,4; 2-3. Leave it empty for automatic groups.",
        refits=False,
    )
    fence: float = setting(
        3.0,
        Number(0.5, 10, 0.1),
        "Fence",
        "The half-width of the remainder's band beyond its quartiles, in interquartile ranges.",
        refits=False,
    )
