"""What a caller can lend to long work: a memory for its costly steps, and a listener for its progress."""

from collections.abc import Callable, Hashable
from typing import Any, Protocol, TypeAlias, TypeVar, cast

T = TypeVar("T")

Progress: TypeAlias = Callable[[float], object]
"""Told the share of the work that is done, from 0 to 1. It may raise, which ends the work."""


class Memo(Protocol):
    """Returns what `compute` gave for `key` before, or calls it."""

    def __call__(self, key: Hashable, compute: Callable[[], T], /) -> T: ...


def no_memo(key: Hashable, compute: Callable[[], T], /) -> T:
    return compute()


def new_memo() -> Memo:
    """For one piece of work whose steps would repeat each other."""
    kept: dict[Hashable, Any] = {}

    def memo(key: Hashable, compute: Callable[[], T], /) -> T:
        if key not in kept:
            kept[key] = compute()
        return cast(T, kept[key])

    return memo


def no_progress(share: float) -> None:
    """For callers that show none."""


def part_of(progress: Progress, done: int, parts: int) -> Progress:
    """The progress of one of several equal parts of the work."""
    return lambda share: progress((done + share) / parts)
