"""Timing and printing."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few runs, since other work on the machine only ever adds time."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def report(
    what: str, value: float, unit: str = "s", *, at_most: float | None = None, at_least: float | None = None
) -> None:
    bounds = [
        f"{words} {bound:g}" for words, bound in (("at least", at_least), ("at most", at_most)) if bound is not None
    ]
    met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
    verdict = f"{', '.join(bounds)}: {'met' if met else 'MISSED'}" if bounds else ""
    print(f"  {what:<84}{value:>10.3f} {unit:<4}{verdict}", flush=True)


def shared_folder() -> Path | None:
    """The reference results and labelled series, which are not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        print("  (the figures that need ../shared are left out)")
    return folder if folder.is_dir() else None


def score(shared: Path, name: str, limits: Mapping[str, float] | None = None, **targets: float) -> None:
    """Reports what the scorer of a labelled set prints for the installed command, beside upper `limits`."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = [sys.executable, str(shared / "tools/score.py"), name]
    words = subprocess.run(
        command, env=os.environ | {"PATH": path}, check=True, stdout=subprocess.PIPE, text=True
    ).stdout.split()
    for measure, value in zip(words[::2], words[1::2], strict=True):
        limit = (limits or {}).get(measure)
        report(f"labelled set {name}: {measure}", float(value), "", at_least=targets.get(measure), at_most=limit)
