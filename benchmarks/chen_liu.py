"""Chen-Liu beside R's `tso` and pmdarima."""

import json
import tracemalloc
from collections import Counter, defaultdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from analysis import Result, load_sample, read, run
from analysis.methods.arima_outliers.chen_liu import METHOD, ChenLiuSettings
from components.caching import cached

from .measure import report, seconds, shared_folder


def run_case(folder: Path, case: dict[str, Any]) -> Result:
    settings = {"types": case["types"], "transform": case.get("transform", "none")}
    settings["discard"] = case.get("discard_method", "en-masse")
    if case["mode"] == "fixed":
        settings |= {key: case[key] for key in ("order", "seasonal_order")}
    if "cval =" in case["call"]:
        settings["cval"] = case["cval"]
    return run("chen-liu", read(folder / f"series/{case['series']}.csv"), **settings)


def agreement(folder: Path) -> dict[str, float]:
    """F1 over (type, date) pairs, pooled over the cases that R finished."""
    about = json.loads((folder / "series.json").read_text())
    tallies: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def count(name: str, found: set[tuple[str, int]], truth: set[tuple[str, int]]) -> None:
        tallies[name].update(hits=2 * len(found & truth), total=len(found) + len(truth))

    for case in json.loads((folder / "chen_liu.json").read_text())["cases"]:
        if "error" not in case:
            ours = {(finding.kind.value, finding.index) for finding in run_case(folder, case).findings}
            theirs = {(each["type"], each["index0"]) for each in case["outliers"]}
            if "planted" in about[case["series"]]:
                truth = {(each["type"], each["index0"]) for each in about[case["series"]]["planted"]}
                count(f"simulated, {case['mode']} order: F1 against the truth", ours, truth)
                count(f"simulated, {case['mode']} order: R's F1", theirs, truth)
            else:
                count(f"real series, {case['mode']} order: F1 against R", ours, theirs)
    return {name: tally["hits"] / tally["total"] for name, tally in sorted(tallies.items())}


def main() -> None:
    from pmdarima import auto_arima

    air = load_sample("airpassengers")
    ours, peer = seconds(lambda: run("chen-liu", air)), seconds(lambda: auto_arima(air.values, m=12), repeats=1)
    report("AirPassengers: pmdarima's auto_arima, m=12", peer)
    report("AirPassengers: order and outliers", ours)
    report("AirPassengers: times faster", peer / ours, "x", at_least=10)
    if not (shared := shared_folder()):
        return
    folder = shared / "reference"
    cases = json.loads((folder / "chen_liu.json").read_text())["cases"]
    timed = [case for case in cases if case["mode"] == "auto" and case.get("cpu_seconds")]
    total = sum(seconds(partial(run_case, folder, case), repeats=1) for case in timed)
    report(f"{len(timed)} automatic cases", total)
    report(
        "automatic cases: times under R's recorded times",
        sum(c["cpu_seconds"] for c in timed) / total,
        "x",
        at_least=10,
    )
    long = partial(run, "chen-liu", read(folder / "series/sim_long_5000.csv"))
    report("5,000 points", seconds(long), at_most=10)
    tracemalloc.start()
    long()
    report("5,000 points: peak allocation", tracemalloc.get_traced_memory()[1] / 2**20, "MB", at_most=500)
    tracemalloc.stop()
    monthly = read(folder / "series/co2.csv", end="1983")
    METHOD.run(monthly, ChenLiuSettings(), memo=cached)
    moves = [
        seconds(partial(METHOD.run, monthly, ChenLiuSettings(cval=c), memo=cached), 1) for c in np.arange(2.75, 5, 0.25)
    ]
    report(f"slider on {len(monthly)} monthly points, slowest of 2.75 to 4.75", max(moves), at_most=0.5)
    for name, score in agreement(folder).items():
        report(name, score, "", at_least=0.85 if name.startswith("real series, fixed") else None)
