"""Loads and compiles what the overview needs while the first visitor is still choosing a file."""

import threading
from functools import cache

import numpy as np

from analysis import run, to_series
from analysis.methods.defaults import DEFAULT_OVERVIEW

# Until then the welcome page is still on its way to the browser.
_DELAY_SECONDS = 1.5


def _rehearse() -> None:
    time = np.arange(400)
    run(DEFAULT_OVERVIEW, to_series(np.random.default_rng(0).normal(np.sin(time) + 3 * (time > 200))))


@cache
def start_warming() -> None:
    timer = threading.Timer(_DELAY_SECONDS, _rehearse)
    timer.daemon = True
    timer.start()
