"""The point detectors: speed, growth with length, and accuracy on the planted series."""

import json
import time
from collections import defaultdict
from functools import partial
from statistics import mean

import numpy as np

from analysis import UnsuitableSeriesError, read, run
from analysis.methods.registry import registered
from analysis.workflow.evaluation import accuracy, flagged_points
from components.caching import cached

from .measure import report, seconds, shared_folder
from .simulate import hourly


def main() -> None:
    times = {n: seconds(partial(run, "auto", hourly(n))) for n in (1680, 10_000, 100_000)}
    report("auto, 1,680 points", times[1680], at_most=0.2)
    report("auto, 100,000 points", times[100_000], at_most=5)
    report("auto, growth from 10,000 to 100,000 points", times[100_000] / times[10_000], "x", at_most=13)
    auto, series = registered()["auto"], hourly(100_000)
    auto.run(series, auto.settings(), memo=cached)
    report(
        "auto, a move of the slider at 100,000 points",
        seconds(lambda: auto.run(series, auto.settings(sensitivity=7), memo=cached)),
    )
    for name in (name for name, method in registered().items() if method.real_time):
        short, long = (seconds(partial(run, name, hourly(n)), repeats=2) for n in (2000, 20_000))
        report(f"{name}, growth from 2,000 to 20,000 points (quadratic is 100)", long / short, "x", at_most=20)
    if shared := shared_folder():
        folder = shared / "labelled/planted"
        truths = json.loads((folder / "truth.json").read_text())
        loaded = {file: read(folder / file) for file in truths}
        for name in (name for name, method in registered().items() if method.threshold):
            scores, started = defaultdict(list), time.perf_counter()
            for file, truth in truths.items():
                points = np.arange(len(loaded[file]))
                try:
                    flagged = flagged_points(run(name, loaded[file]))
                except UnsuitableSeriesError:
                    flagged = points < 0  # Counts as finding nothing.
                scores[truth["class"]].append(
                    accuracy(flagged & ~np.isin(points, truth["change"]), np.isin(points, truth["anomaly"])).f1
                )
            means, each = [mean(values) for values in scores.values()], (time.perf_counter() - started) / len(truths)
            report(f"planted: {name}, {1000 * each:.0f} ms a series, worst class {min(means):.2f}; F1", mean(means), "")
