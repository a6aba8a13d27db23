"""Work on a thread of its own, which tells its progress and ends once nobody wants it."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from typing import Generic, TypeVar

from analysis.core.hooks import Progress

T = TypeVar("T")


class Job(Generic[T]):
    def __init__(self, work: Callable[[Progress], T]) -> None:
        self.future: Future[T] = Future()
        self.share = 0.0
        self.waiting = 0
        """How many pages wait for it."""
        self.wanted_until = math.inf
        """By `time.monotonic`. After that, the work ends when it next tells its progress."""
        self.started = time.monotonic()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def _progress(self, share: float) -> None:
        if time.monotonic() > self.wanted_until:
            raise CancelledError
        self.share = min(max(share, 0.0), 1.0)

    def _run(self, work: Callable[[Progress], T]) -> None:
        try:
            result = work(self._progress)
        except BaseException as error:  # noqa: BLE001 - handed to whoever waits, who would otherwise wait for ever
            self.future.set_exception(error)
        else:
            self.future.set_result(result)
