"""Compiles numeric kernels with numba and keeps the result on disk."""

from collections.abc import Callable
from typing import TypeVar, cast

from .lazy import lazy_import

numba = lazy_import("numba")

K = TypeVar("K", bound=Callable[..., object])


def kernel(*, fast: bool = False) -> Callable[[K], K]:
    """Kernels release the GIL and never start threads themselves, since numba's own are not safe in a server.

    With `fast`, sums may be reordered and no value may be NaN or infinite.
    """

    def compiled(function: K) -> K:
        # One file is imported under two names, which must not share cached code.
        function.__qualname__ = f"{function.__module__}.{function.__qualname__}"
        options = {"nogil": True, "fastmath": fast, "error_model": "numpy"}
        try:
            return cast(K, numba.njit(cache=True, **options)(function))
        except RuntimeError:
            # Nowhere to write, as in a read-only install: it is compiled once in each process.
            return cast(K, numba.njit(**options)(function))

    return compiled
