"""Several jobs at once, so that a slow or failing one does not hold up the rest."""

from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import wait
from typing import Any, TypeVar

import streamlit as st

from analysis.core.hooks import Progress

from .jobs import Job

T = TypeVar("T")

_PATIENCE_SECONDS = 0.7


def in_background(topic: str, work: Mapping[str, tuple[Hashable, Callable[[Progress], T]]]) -> dict[str, Job[T]]:
    """The finished jobs by name. While others run, shows their progress and reruns the page when one ends."""
    held: dict[tuple[str, Hashable], Job[T]] = st.session_state.setdefault(f"jobs-{topic}", {})
    for outdated in held.keys() - {(name, key) for name, (key, _) in work.items()}:
        held.pop(outdated).wanted_until = 0
    new = {(name, key): Job(compute) for name, (key, compute) in work.items() if (name, key) not in held}
    held.update(new)
    wait([job.future for job in new.values()], _PATIENCE_SECONDS)
    jobs = {name: held[name, key] for name, (key, _) in work.items()}
    wanted = {name: job for name, job in jobs.items() if job.wanted_until}
    done = {name: job for name, job in wanted.items() if job.future.done()}
    if running := {name: job for name, job in wanted.items() if name not in done}:
        _watch(topic, running)
    if stopped := [name for name in jobs if name not in wanted]:

        def again() -> None:
            for name in stopped:
                held.pop((name, work[name][0]), None)

        st.button(f"Run again: {', '.join(stopped)}", key=f"again-{topic}", on_click=again)
    return done


@st.fragment(run_every=0.7)
def _watch(topic: str, running: Mapping[str, Job[Any]]) -> None:
    for name, job in running.items():
        row = st.container(horizontal=True, vertical_alignment="center")
        row.progress(job.share, f"{name} is still running")
        if row.button("Stop", key=f"stop-{topic}-{name}"):
            job.wanted_until = 0
    if any(job.future.done() or not job.wanted_until for job in running.values()):
        st.rerun()
