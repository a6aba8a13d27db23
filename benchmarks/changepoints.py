"""Segmentation beside ruptures, the default's accuracy, and the heterogeneity matrix beside its paper."""

from collections import defaultdict
from functools import partial

import numpy as np

from analysis import HeterogeneityMonitor, run, to_series
from analysis.methods.breaks.heterogeneity import FUNCTIONS, Windows, detection_functions, heterogeneity_matrix
from analysis.methods.breaks.structure import simulate_thresholds
from sample_data.generate import WAVES, wave

from .measure import report, score, seconds, shared_folder

_PAPER = Windows(100, 100, 50, 2)
_RUNS = 50


def _noisy_comparison() -> None:
    """Tables 4.1 and 4.10: thresholds from before the change, and when each function first passes them after it."""
    random, crossings = np.random.default_rng(0), defaultdict[str, list[np.ndarray]](list)
    for change in WAVES:
        spread = np.where((np.arange(400) < 300) & (change == "amplitude"), 0.25, 0.5)
        runs = [
            detection_functions(wave(change)[:400] + spread * random.normal(size=400), _PAPER) for _ in range(_RUNS)
        ]
        thresholds = simulate_thresholds([{name: curve[:300] for name, curve in each.items()} for each in runs])
        for name in FUNCTIONS:
            levels = thresholds[name]
            if change in ("frequency", "amplitude"):
                report(
                    f"{change}, {name}: 95th percentile {levels['percentile']:.3f}; mean maximum",
                    levels["mean-max"],
                    "",
                )
            crossings[name] += [np.flatnonzero(each[name][300:] > levels["mean-max"])[:1] + 301 for each in runs]
    for name, found in crossings.items():
        times = np.concatenate(found)
        report(f"{name}: passed in {len(times) / len(found):.0%} of runs; mean first crossing", float(times.mean()), "")


def main() -> None:
    from ruptures import KernelCPD

    noise = np.random.default_rng(0).normal(size=100_000)
    level = to_series(noise)
    for breaks in (9, 99):
        values = noise + 2 * (np.arange(100_000) * (breaks + 1) // 100_000 % 2)
        stepped = to_series(values, period="none")
        ours = seconds(partial(run, "segmentation", stepped, penalty=1, min_length=2))
        peer = seconds(partial(KernelCPD(min_size=2).fit(values).predict, pen=2 * np.log(len(values))), repeats=1)
        what = f"{breaks} mean changes, 100,000 points: {ours:.3f} s, KernelCPD {peer:.1f} s; times faster"
        report(what, peer / ours, "x", at_least=20)
    report("mean changes, 100,000 points without a break", seconds(partial(run, "segmentation", level)))
    for name, series in (("99 breaks", stepped), ("no break", level)):
        report(f"changepoints, 100,000 points, {name}", seconds(partial(run, "changepoints", series), 2), at_most=5)
    paper = wave("frequency")
    whole = seconds(lambda: heterogeneity_matrix(paper, _PAPER))
    monitor = HeterogeneityMonitor(paper[:-5], base=100, test=100, window=50, rank=2)
    report("the paper's matrix of 700 points", whole, at_most=0.5)
    report(
        "an online update: times faster than that", whole / seconds(lambda: monitor.update(0.0), 5), "x", at_least=20
    )
    _noisy_comparison()
    if shared := shared_folder():
        score(shared, "tcpd", f1=0.75, cover=0.70)
