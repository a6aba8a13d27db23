"""One bounded cache for all visitors. Keys are digests of content, so nobody can get at another's data."""

import threading
import time
from collections.abc import Callable, Hashable, Mapping
from copy import copy
from enum import Enum
from typing import Any, TypeVar, cast

from cachetools import LRUCache

from analysis import OddscopeError

T = TypeVar("T")

_BUDGET_BYTES = 600 * 2**20
_ENTRY_OVERHEAD = 100_000


def size_of(value: Any, seen: set[int] | None = None) -> int:
    """Roughly the bytes that a value's arrays take."""
    seen = set() if seen is None else seen
    if id(value) in seen:
        return 0
    seen.add(id(value))
    if hasattr(value, "nbytes"):
        return int(value.nbytes)
    if isinstance(value, bytes | str):
        return 64 + len(value)
    if type(value).__module__.startswith("analysis.") and not isinstance(value, Enum):
        value = getattr(value, "__dict__", value)
    if isinstance(value, Mapping):
        value = list(value.values())
    if not isinstance(value, list | tuple):
        return 64
    # A long list, such as of findings, is judged by its first items.
    return 64 + sum(size_of(item, seen) for item in value[:200]) * max(len(value), 200) // 200


# An entry is never counted as more than a third of the budget, so a huge file and its fit can both stay.
_cache: LRUCache[Hashable, tuple[Any, float]] = LRUCache(
    _BUDGET_BYTES, getsizeof=lambda value: min(_ENTRY_OVERHEAD + size_of(value), _BUDGET_BYTES // 3)
)
_lock = threading.Lock()
_MISSING = object()


class Savings:
    """The cache as a memo that adds up how long its hits once took to compute."""

    def __init__(self) -> None:
        self.seconds = 0.0

    def __call__(self, key: Hashable, compute: Callable[[], T], /) -> T:
        with _lock:
            self.seconds += _cache[key][1] if key in _cache else 0
        return cached(key, compute)


def cached(key: Hashable, compute: Callable[[], T], /) -> T:
    """A refusal is remembered too, since finding out that a large file is unreadable takes as long as reading it."""
    with _lock:
        value, _ = _cache.get(key, (_MISSING, 0))
    if value is _MISSING:
        started = time.monotonic()
        try:
            value = compute()
        except OddscopeError as error:
            value = copy(error)  # Without its traceback, which holds on to all that the work had in hand.
        with _lock:
            _cache[key] = value, time.monotonic() - started
    if isinstance(value, OddscopeError):
        raise copy(value)
    return cast(T, value)
