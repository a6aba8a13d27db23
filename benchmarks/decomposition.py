"""MSTL, period detection and SSA on 100,000 points."""

from statsmodels.tsa.seasonal import MSTL

from analysis.signal.decomposition.ssa import ssa
from analysis.signal.decomposition.stl import mstl
from analysis.signal.periods import detect_periods

from .measure import report, seconds
from .simulate import hourly


def main() -> None:
    series = hourly(100_000)
    ours = seconds(lambda: mstl(series.values, (24, 168), robust=False))
    peer = seconds(lambda: MSTL(series.values, periods=(24, 168)).fit(), repeats=1)
    report("MSTL, two periods: statsmodels' default call", peer)
    report("MSTL, two periods: Oddscope", ours)
    report("MSTL: times faster", peer / ours, "x", at_least=5)
    report("MSTL, robust", seconds(lambda: mstl(series.values, (24, 168), robust=True), repeats=1))
    report(f"detecting the periods {detect_periods(series)}", seconds(lambda: detect_periods(series)), at_most=1)
    report("SSA, window 1,848, 30 components", seconds(lambda: ssa(series.values, 1848, 30), repeats=1))
