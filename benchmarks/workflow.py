"""The overview, and cleaning many series."""

import subprocess
import tempfile
from functools import partial
from pathlib import Path

import pandas as pd

from analysis import run

from .dashboard import ODDSCOPE
from .measure import report, score, seconds, shared_folder
from .simulate import hourly


def main() -> None:
    report("overview of 5,000 points", seconds(partial(run, "scan", hourly(5000))), at_most=2)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "wide.csv")
        pd.DataFrame({f"sensor {seed}": hourly(1000, seed).to_pandas() for seed in range(1000)}).round(3).to_csv(path)
        command = [ODDSCOPE, "clean", str(path), "--all", "--jobs", "2", "-o", folder]
        took = seconds(partial(subprocess.run, command, check=True, capture_output=True), repeats=1)
        written = len(list(Path(folder).glob("*_cleaned.csv")))
        report(f"{written:,} series of 1,000 points cleaned by the command, 2 jobs", took, at_most=120)
    if shared := shared_folder():
        score(shared, "nab", recall_at_k=0.60)
        score(shared, "metrics", recall_at_k=0.75, list_f1=0.65)
