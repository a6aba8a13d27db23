"""The same work on many series, in this process, in several, or on a Dask cluster."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from itertools import islice
from typing import Generic, TypeVar

from ..core.errors import OddscopeError, SettingError
from ..core.lazy import lazy_import
from ..core.series import Series
from ..reading.source import Source
from ..reading.taking import take_series
from ..reading.values.columns import identifies_rows

distributed = lazy_import("distributed")
joblib = lazy_import("joblib")

T = TypeVar("T")


@dataclass(frozen=True)
class Place:
    """Where a series is: the options `value` and `series` that read it."""

    file: str
    value: str | None = None
    series: str | None = None

    @property
    def name(self) -> str:
        return f"{self.value or 'count'} ({self.series})" if self.series else self.value or ""


@dataclass(frozen=True)
class Outcome(Generic[T]):
    place: Place
    result: T | None = None
    error: str | None = None


def places(file: str, source: Source, only_value: str | None = None, only_id: str | None = None) -> list[Place]:
    """Every numeric column of a wide table, for every id of a long one."""
    table = source.table
    columns = [p for p in source.value_columns if table.column_lines is not None or not identifies_rows(table, p)]
    names = [table.names[p] for p in columns or source.value_columns[:1]]
    values: Sequence[str | None] = [only_value] if only_value or not names else names
    labels: Sequence[str | None] = source.groups.labels if source.groups and not only_id else [only_id]
    return [Place(file, value, label) for value in values for label in labels]


def taken(source: Source, chosen: Iterable[Place]) -> Iterator[Outcome[Series]]:
    def take(place: Place) -> Outcome[Series]:
        return _attempt(place, lambda: take_series(source, value=place.value, label=place.series).series)

    return map(take, chosen)


def for_each(
    work: Callable[[Place, Series], T],
    series: Iterable[Outcome[Series]],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Iterator[Outcome[T]]:
    """In order. A series that fails gives its reason, and the others carry on."""
    if scheduler:
        return _on_cluster(work, series, scheduler)
    if jobs == 1:
        return (_worked_on(work, each) for each in series)
    parallel = joblib.Parallel(n_jobs=jobs, return_as="generator", max_nbytes=None)
    outcomes: Iterator[Outcome[T]] = parallel(joblib.delayed(_worked_on)(work, each) for each in series)
    return outcomes


def _worked_on(work: Callable[[Place, Series], T], read: Outcome[Series]) -> Outcome[T]:
    if (series := read.result) is None:
        return Outcome(read.place, error=read.error)
    return _attempt(read.place, lambda: work(read.place, series))


def _attempt(place: Place, compute: Callable[[], T]) -> Outcome[T]:
    try:
        return Outcome(place, compute())
    except OddscopeError as error:
        return Outcome(place, error=str(error))
    except Exception as error:  # noqa: BLE001 - reported as this series' error, so that it cannot end a long run
        return Outcome(place, error=f"It failed, which is a fault in Oddscope: {error!r}.")


def _on_cluster(
    work: Callable[[Place, Series], T], series: Iterable[Outcome[Series]], address: str
) -> Iterator[Outcome[T]]:
    """Not through joblib, which keeps the work for itself when the cluster has one thread or none yet."""
    if not find_spec("distributed"):
        raise SettingError("--scheduler needs Dask. Install Oddscope with its extra: pip install '.[dask]'.")
    try:
        client = distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise SettingError(f"No Dask scheduler answers at {address} ({error}). Check the address.") from None
    with client:
        submitted = ((each.place, client.submit(partial(_worked_on, work, each), pure=False)) for each in series)
        waiting = deque(islice(submitted, 16 + 4 * sum(client.nthreads().values())))
        while waiting:
            place, future = waiting.popleft()
            waiting.extend(islice(submitted, 1))
            try:
                yield future.result()
            except distributed.KilledWorker:
                yield Outcome(place, error="The workers that took this series died, perhaps for lack of memory.")
