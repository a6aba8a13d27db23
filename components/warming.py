"""Loads and compiles what the overview needs while the first visitor is still choosing a file."""

import threading

import numpy as np
import streamlit as st

from analysis import run, to_series


def _rehearse() -> None:
    # The welcome page is still on its way to the browser. A visitor who is quicker than this gains nothing.
    if _needed.wait(1.5):
        return
    time = np.arange(400)
    run("scan", to_series(np.random.default_rng(0).normal(np.sin(time) + 3 * (time > 200))))


_thread = threading.Thread(target=_rehearse, daemon=True)
_lock, _needed = threading.Lock(), threading.Event()


def start_warming() -> None:
    with _lock:
        if _thread.ident is None:
            _thread.start()


def await_warming() -> None:
    """Two threads that import the same large package at once can see it half loaded."""
    if _thread.is_alive():
        _needed.set()
        with st.spinner("Starting…"):
            _thread.join()
