"""The matrix profile beside warm STUMPY, and the searches on the ECG."""

import tracemalloc
from functools import partial

import numpy as np

from analysis import read, run
from analysis.methods.discords.profile import matrix_profile
from analysis.methods.discords.stretches import Stretches
from analysis.methods.discords.stumpy_engine import stumpy_profile

from .measure import report, score, seconds, shared_folder


def main() -> None:
    walk, peaks = np.random.default_rng(0).normal(size=100_000).cumsum(), {}
    stumpy_profile(Stretches.of(walk[:500], 100), past_only=False, share=None)
    for n, repeats in ((15_000, 3), (100_000, 1)):
        stretches = Stretches.of(walk[:n], 100)
        peer = seconds(partial(stumpy_profile, stretches, past_only=False, share=None), repeats)
        ours = seconds(partial(matrix_profile, stretches), repeats + 1)
        report(
            f"profile of {n:,} points: {ours:.2f} s, stumpy.stump {peer:.2f} s; times faster",
            peer / ours,
            "x",
            at_least=3,
        )
        tracemalloc.start()
        matrix_profile(stretches)
        peaks[n] = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    report("profile: growth in memory for 6.7 times the points", peaks[100_000] / peaks[15_000], "x", at_most=7)
    if not (shared := shared_folder()):
        return
    ecg = read(shared / "cases/ecg.csv")
    report("HOT-SAX on the ECG", seconds(lambda: run("hot-sax", ecg, window=100)), at_most=1)
    report("discords on the ECG", seconds(lambda: run("discords", ecg)), at_most=3)
    score(shared, "ucr", top_1=0.90)
