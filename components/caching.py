"""One bounded cache for all visitors. Keys are digests of content, so nobody can get at another's data."""

import dataclasses
import threading
from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeVar, cast

from cachetools import LRUCache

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
    if dataclasses.is_dataclass(value):
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    elif isinstance(value, Mapping):
        value = list(value.values())
    return 64 + (sum(size_of(item, seen) for item in value) if isinstance(value, list | tuple) else 0)


# An entry is never counted as more than a third of the budget, so a huge file and its fit can both stay.
_cache: LRUCache[Hashable, Any] = LRUCache(
    _BUDGET_BYTES, getsizeof=lambda value: min(_ENTRY_OVERHEAD + size_of(value), _BUDGET_BYTES // 3)
)
_lock = threading.Lock()


def cached(key: Hashable, compute: Callable[[], T], /) -> T:
    with _lock:
        if key in _cache:
            return cast(T, _cache[key])
    value = compute()
    with _lock:
        _cache[key] = value
    return value
