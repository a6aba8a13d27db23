"""Choosing point detectors, setting them, and running several."""

import time
from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from analysis import OddscopeError, Result, Series
from analysis.core.hooks import Progress, no_memo
from analysis.core.series import fingerprint
from analysis.methods.defaults import DEFAULT_COMPARED
from analysis.methods.method import AnyMethod
from analysis.methods.registry import detectors
from analysis.prepare.settings import Preparation

from .background import in_background
from .caching import Savings
from .controls import Controls, pick
from .state import Workspace
from .text import warn


def pick_detector(space: Workspace, *, real_time: bool = False) -> AnyMethod:
    """The detector that cleans, or the one that is replayed."""
    offered = detectors(real_time=real_time)
    topic, key = ("picked", "replayed") if real_time else ("cleaning", "method")
    return offered[pick("Detector", {name: each.title for name, each in offered.items()}, space.chosen(topic), key)]


def pick_detectors(space: Workspace) -> list[AnyMethod]:
    offered, picked = detectors(), space.chosen("picked")
    compared = picked.get("compared", DEFAULT_COMPARED)
    st.session_state["compared"] = [name for name in compared if name in offered]
    names = st.multiselect(
        "Detectors",
        list(offered),
        format_func=lambda name: offered[name].title,
        key="compared",
        on_change=lambda: picked.update(compared=st.session_state["compared"]),
        wrap=True,
    )
    return [offered[name] for name in names]


def detector_controls(space: Workspace, series: Series, method: AnyMethod) -> Controls:
    """The threshold in view and the rest folded away."""
    assert method.threshold
    in_use = method.defaults_for(series) if method.defaults_for else {}
    controls = Controls(method.settings, space.chosen(method.name), method.name, in_use)
    controls.show(method.threshold)
    others = [name for name in method.settings.specs() if name not in (*Preparation.specs(), method.threshold)]
    if others:
        with st.expander("More settings"):
            controls.show(*(method.main_settings or others))
    return controls


def run_detectors(
    topic: str,
    space: Workspace,
    series: Series,
    methods: Sequence[AnyMethod],
    *,
    timed: bool = False,
    **fixed: Any,
) -> dict[str, tuple[Result, float]]:
    """The results that are ready, by title, with the seconds that each took. A detector that fails says why."""

    def run(method: AnyMethod, settings: Any, progress: Progress) -> tuple[Result, float]:
        started, memo = time.monotonic(), Savings()
        result = method.run(series, settings, memo=no_memo if timed else memo, progress=progress)
        return result, time.monotonic() - started + memo.seconds

    settings = {method.title: space.settings(method, **fixed) for method in methods}
    key = fingerprint(series)
    jobs = in_background(
        topic, {each.title: ((key, settings[each.title]), partial(run, each, settings[each.title])) for each in methods}
    )
    results = {}
    for title, job in jobs.items():
        if (error := job.future.exception()) is None:
            results[title] = job.future.result()
        else:
            warn(
                f"{title}: {error}"
                if isinstance(error, OddscopeError)
                else f"{title} failed, which is a fault in Oddscope: {error!r}"
            )
    return results
