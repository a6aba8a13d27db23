import threading
import time
from concurrent.futures import CancelledError

import numpy as np
import pytest
from cachetools import LRUCache
from streamlit.testing.v1 import AppTest

from analysis import ReadError, load_sample
from analysis.methods.registry import method_named
from components import caching, work
from components.caching import cached, size_of


def until(event):
    def loop(progress):
        while not event.wait(0.01):
            progress(0.5)
        return "done"

    return loop


def test_a_job_ends_when_its_last_visitor_has_left(monkeypatch):
    monkeypatch.setattr(work, "_GRACE_SECONDS", 0)
    with work._joined("left", until(threading.Event())) as job:
        with work._joined("left", pytest.fail) as shared:
            assert shared is job
        time.sleep(0.05)
        assert not job.future.done()
    assert isinstance(job.future.exception(60), CancelledError)


def test_a_rerun_picks_its_job_up_again(monkeypatch):
    monkeypatch.setattr(work, "_GRACE_SECONDS", 60)
    finish = threading.Event()
    with work._joined("rerun", until(finish)):
        pass
    with work._joined("rerun", pytest.fail) as job:
        finish.set()
        assert job.future.result(60) == "done"


def test_a_refusal_is_worked_out_once():
    def refuse():
        raise ReadError("It is no table.")

    for compute in (refuse, pytest.fail):
        with pytest.raises(ReadError, match="no table"):
            cached("refused", compute)


def test_the_cache_drops_the_oldest_when_it_is_full(monkeypatch):
    monkeypatch.setattr(caching, "_cache", LRUCache(5_000_000, caching._cache.getsizeof))
    for number in range(20):
        cached(number, lambda: (np.zeros(60_000), bytes(500_000)))
    assert sorted(caching._cache) == [16, 17, 18, 19]


def test_a_models_arrays_count_towards_its_size():
    method = method_named("chen-liu")
    fit = method.run(load_sample("shop_sales"), method.settings()).details.fit
    assert size_of(fit) > fit.values.nbytes + fit.residuals.nbytes + 2 * fit.whitener._factor.nbytes


def test_the_overview_leaves_its_model_for_the_other_pages():
    series, kept = load_sample("server_load"), {}

    def memo(key, compute):
        return kept[key] if key in kept else kept.setdefault(key, compute())

    def fits_after(*names):
        for method in map(method_named, names):
            method.fitted(series, method.settings(), memo, lambda share: None)
        return set(kept)

    assert fits_after("scan") == fits_after("auto")


def test_several_slow_steps_in_one_run_each_get_a_stop_button(monkeypatch):
    def script():
        import gc
        import time

        import streamlit as st

        from components.work import watched

        for _ in range(30):
            st.text(watched("Waiting", "slow", lambda progress: time.sleep(0.01) or "done"))
            gc.collect(1)  # Frees the job, so that the next may take its place in memory.

    monkeypatch.setattr(work, "_QUIET_SECONDS", 0)
    app = AppTest.from_function(script, default_timeout=60).run()
    assert not app.exception
    assert [each.value for each in app.text] == ["done"] * 30
