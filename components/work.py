"""Costly steps on a page. One that takes a while shows its progress and can be stopped.

Each runs as a job, so the page answers at once whatever the step is doing, and a rerun picks the job up again.
"""

import math
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import CancelledError, wait
from contextlib import contextmanager
from functools import partial
from itertools import count
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from analysis import Result, Series
from analysis.core.hooks import Progress
from analysis.core.series import fingerprint
from analysis.methods.method import Method

from .caching import cached
from .jobs import Job
from .state import Workspace

T = TypeVar("T")

_QUIET_SECONDS = 0.5
# Long enough for a rerun to get back to the job.
_GRACE_SECONDS = 0.5

# A job lives only as long as its thread runs or someone waits for it.
_running = WeakValueDictionary[Hashable, Job[Any]]()
_lock = threading.Lock()
_button_numbers = count()


class StoppedError(Exception):
    """The visitor stopped this step. The page says so already, and leaves out what depends on it."""


def watched(doing: str, key: Hashable, work: Callable[[Progress], T]) -> T:
    """`key` holds all that the result depends on. `work` runs on another thread, so it must not use Streamlit."""
    slot, name = st.empty(), hash(key)
    stopped: set[int] = st.session_state.setdefault("stopped", set())
    if name in stopped:
        with slot.container(horizontal=True, vertical_alignment="center"):
            st.info(f"{doing}: stopped.")
            st.button("Run again", f"again-{name}", on_click=stopped.discard, args=(name,))
        raise StoppedError
    while True:
        with _joined(key, work) as job:
            if not wait([job.future], _QUIET_SECONDS).done:
                _show_progress(slot, doing, job, partial(stopped.add, name))
        # It may have been given up just before this visitor came to want it.
        if not isinstance(job.future.exception(), CancelledError):
            return job.future.result()


def remembered(doing: str, key: Hashable, work: Callable[[Progress], T]) -> T:
    """Like `watched`, and the result is cached."""
    return watched(doing, key, lambda progress: cached(key, partial(work, progress)))


def run_method(
    method: Method[Any, Any, T], series: Series, space: Workspace, *, listed: bool = True, **fixed: Any
) -> Result[T]:
    """Run a method with the analyst's transform and settings. If `listed`, it joins the review and the report."""
    settings = space.settings(method, **fixed)
    key = ("result", method.name, fingerprint(series), settings)
    result = watched("Analysing", key, lambda progress: method.run(series, settings, memo=cached, progress=progress))
    if listed:
        space.note_analysis(method.name)
    return result


@contextmanager
def _joined(key: Hashable, work: Callable[[Progress], T]) -> Iterator[Job[T]]:
    """Visitors who want the same thing share one job, which is given up soon after the last of them has left."""
    with _lock:
        job = _running.get(key)
        if job is None or job.future.done():
            job = _running[key] = Job(work)
        job.waiting, job.wanted_until = job.waiting + 1, math.inf
    try:
        yield job
    finally:
        with _lock:
            job.waiting -= 1
            if not job.waiting:
                job.wanted_until = time.monotonic() + _GRACE_SECONDS


def _show_progress(slot: DeltaGenerator, doing: str, job: Job[Any], stop: Callable[[], None]) -> None:
    row = slot.container(horizontal=True, vertical_alignment="center")
    bar = row.progress(job.share, f"{doing}…")
    row.button("Stop", f"stop-{next(_button_numbers)}", on_click=stop)
    # Streamlit can end a script only when it draws, so this loop is also what lets go of the job.
    while not wait([job.future], 0.25).done:
        bar.progress(job.share, f"{doing}… {time.monotonic() - job.started:.0f} s")
    slot.empty()
