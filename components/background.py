"""Several jobs at once, so that a slow or failing one does not hold up the rest."""

import importlib
import threading
import time
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import CancelledError, Future, wait
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import streamlit as st

from analysis.hooks import Progress

T = TypeVar("T")

_PATIENCE_SECONDS = 1.5


@dataclass
class Job(Generic[T]):
    key: Hashable
    future: "Future[T]" = field(default_factory=Future)
    share: float = 0.0
    seconds: float = 0.0
    unwanted: bool = False

    def progress(self, share: float) -> None:
        if self.unwanted:
            raise CancelledError
        self.share = share

    def run(self, work: Callable[[Progress], T]) -> None:
        started = time.perf_counter()
        try:
            result = work(self.progress)
        except Exception as error:  # noqa: BLE001 - handed to the page, which shows or raises it
            self.future.set_exception(error)
        else:
            self.seconds = time.perf_counter() - started
            self.future.set_result(result)


def in_background(topic: str, work: Mapping[str, tuple[Hashable, Callable[[Progress], T]]]) -> dict[str, Job[T]]:
    """The finished jobs by name. While others run, shows their progress and reruns the page when one ends."""
    # Threads that import the same large package at once can deadlock.
    for module in ("scipy.signal", "scipy.stats"):
        importlib.import_module(module)
    earlier: dict[str, Job[T]] = st.session_state.get(f"jobs-{topic}", {})
    jobs = {
        name: earlier[name] if name in earlier and earlier[name].key == key else Job[T](key)
        for name, (key, _) in work.items()
    }
    for name, job in earlier.items():
        job.unwanted |= jobs.get(name) is not job
    for name, job in jobs.items():
        if earlier.get(name) is not job:
            threading.Thread(target=job.run, args=(work[name][1],), daemon=True).start()
    st.session_state[f"jobs-{topic}"] = jobs
    wait([job.future for job in jobs.values() if not job.unwanted], _PATIENCE_SECONDS)
    done = {name: job for name, job in jobs.items() if job.future.done() and not job.unwanted}
    if running := {name: job for name, job in jobs.items() if name not in done and not job.unwanted}:
        _watch(topic, running)
    if stopped := [name for name, job in jobs.items() if job.unwanted]:
        st.button(
            f"Run again: {', '.join(stopped)}",
            key=f"again-{topic}",
            on_click=lambda: st.session_state.pop(f"jobs-{topic}"),
        )
    return done


@st.fragment(run_every=0.7)
def _watch(topic: str, running: Mapping[str, Job[Any]]) -> None:
    for name, job in running.items():
        row = st.container(horizontal=True, vertical_alignment="center")
        row.progress(min(job.share, 1.0), f"{name} is still running")
        job.unwanted |= row.button("Stop", key=f"stop-{topic}-{name}")
    if any(job.future.done() or job.unwanted for job in running.values()):
        st.rerun()
