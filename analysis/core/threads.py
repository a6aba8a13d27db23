"""What it takes to be safe and quick on several threads."""

import os
from functools import cache

from threadpoolctl import threadpool_limits


@cache
def use_one_blas_thread() -> None:
    """For the dashboard and the commands; the library leaves its host's setting alone.

    The matrices are small, and on busy cores BLAS's waiting threads make a fit many times slower.
    It also keeps the last digits of a result the same however many processes share the work.
    """
    # The variable reaches libraries that load later and worker processes; the call, those already loaded.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    threadpool_limits(1, "blas")
