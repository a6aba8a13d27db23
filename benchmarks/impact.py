"""Impact studies beside R's CausalImpact, the honesty of their intervals, and their speed."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from scipy.signal import lfilter

from analysis import Series, read, run, to_series
from analysis.core.arrays import Floats
from analysis.core.hooks import no_progress
from analysis.core.timeline import Timeline
from analysis.methods.impact.counterfactuals import counterfactual
from analysis.methods.impact.effects import measure
from analysis.methods.impact.settings import ImpactSettings

from .measure import report, seconds, shared_folder

# The first point after the intervention, the controls, and R's average effect with its interval.
STUDIES = {
    "google_docs_example": ("70", "x1", (10.5, 9.8, 11.2)),
    "arma_data": ("70", "X", (0.89, 0.27, 1.5)),
    "comparison_data": ("2019-07-15", "3,4,5", (-657, -2076, 832)),
    "volks_data": ("2015-09-20", "BMW,Allianz", (-44, -55, -33)),
    "basque": ("1976", "another", (-0.76, -1.4, -0.2)),
    "google_data": ("2020-03-02", "x1,x2", (27, 18, 36)),
}
_BEFORE, _AFTER, _RUNS = 150, 40, 80
_TIME = np.arange(_BEFORE + _AFTER)
FAMILIES: dict[str, Callable[[np.random.Generator], Floats]] = {
    "plain noise": lambda random: random.normal(size=len(_TIME)),
    "trend": lambda random: random.normal(0.05 * _TIME),
    "weekly season": lambda random: random.normal(random.normal(0, 2, 7)[_TIME % 7]),
    "autocorrelated": lambda random: np.asarray(lfilter([0.8], [1, -0.6], random.normal(size=len(_TIME)))),
    "wandering level": lambda random: random.normal(random.normal(0, 0.15, len(_TIME)).cumsum()),
}


def study(folder: Path, name: str, model: str) -> dict[str, float]:
    start, controls, _ = STUDIES[name]
    return dict(run("impact", read(folder / f"{name}.csv", controls=controls), start=start, model=model).summary)


def simulated(family: str, seed: int) -> tuple[bool, bool]:
    """Whether the interval covers zero without an effect, and finds one of 3 sigma. Odd seeds have a useful control."""
    random = np.random.default_rng([seed, len(family)])
    controls = {name: random.normal(0, 0.5, len(_TIME)).cumsum() + random.normal(size=len(_TIME)) for name in "ab"}
    values = 50 + FAMILIES[family](random) + seed % 2 * controls["a"]
    past = Series(values[:_BEFORE], Timeline.counter(_BEFORE), periods=to_series(values).periods, controls=controls)
    paths = counterfactual(past, _AFTER, ImpactSettings(), 1000, no_progress).paths
    return not measure(values[_BEFORE:], paths, 0.95).significant, measure(
        values[_BEFORE:] + 3, paths, 0.95
    ).average.low > 0


def main() -> None:
    random = np.random.default_rng(0)
    controls = {name: random.normal(size=500).cumsum() for name in "abcde"}
    series = Series(controls["a"] + random.normal(size=500), Timeline.counter(500), controls=controls)
    report(
        "500 points, 5 controls, 1,000 draws, with the placebo checks",
        seconds(lambda: run("impact", series, start=400), 2),
        at_most=3,
    )
    with Parallel(n_jobs=2) as parallel:
        outcomes = {
            family: np.array(parallel(delayed(simulated)(family, seed) for seed in range(_RUNS))) for family in FAMILIES
        }
    for family, results in outcomes.items():
        report(
            f"{family}: finds 3 sigma {results[:, 1].mean():.0%}; covers zero",
            100 * results[:, 0].mean(),
            "%",
            at_least=88,
        )
    covered, found = 100 * np.concatenate(list(outcomes.values())).mean(axis=0)
    report(
        f"all {_RUNS * len(FAMILIES)} simulations: the 95% interval covers zero",
        covered,
        "%",
        at_least=92,
        at_most=98,
    )
    report("an effect of 3 sigma over 40 points is found", found, "%", at_least=90)
    if shared := shared_folder():
        for name, (_, _, (_, low, high)) in STUDIES.items():
            default, ours = (study(shared / "cases/impact", name, model) for model in ("structural", "causalimpact"))
            ranges = [f"[{each['average_low']:.3g}, {each['average_high']:.3g}]" for each in (default, ours)]
            report(
                f"{name}: default {default['average_effect']:.3g} {ranges[0]}; R's model {ranges[1]}",
                ours["average_effect"],
                "",
                at_least=low,
                at_most=high,
            )
