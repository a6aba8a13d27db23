"""The same work on many series, in this process, in several, or on a Dask cluster."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Generic, TypeVar

from .errors import OddscopeError, SettingError
from .reading.reader import Source, take_series
from .reading.values import identifies_rows
from .series import Series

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


def places(file: str, source: Source, only_value: str | None = None) -> list[Place]:
    """Every numeric column of a wide table, for every id of a long one."""
    table = source.table
    columns = [p for p in source.value_columns if table.column_lines is not None or not identifies_rows(table, p)]
    names = [table.names[p] for p in columns or source.value_columns[:1]]
    values: Sequence[str | None] = [only_value] if only_value or not names else names
    labels: Sequence[str | None] = source.groups.labels if source.groups else [None]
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
    if jobs == 1 and not scheduler:
        yield from (_worked_on(work, each) for each in series)
        return
    from joblib import Parallel, delayed, parallel_config

    with ExitStack() as stack:
        if scheduler:
            stack.enter_context(_client(scheduler))
            stack.enter_context(parallel_config(backend="dask"))
        parallel = Parallel(n_jobs=-1 if scheduler else jobs, return_as="generator", max_nbytes=None)
        yield from parallel(delayed(_worked_on)(work, each) for each in series)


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


def _client(address: str) -> ExitStack:
    try:
        from distributed import Client
    except ImportError:
        raise SettingError("--scheduler needs Dask. Install Oddscope with its extra: pip install '.[dask]'.") from None
    stack = ExitStack()
    try:
        stack.enter_context(Client(address, timeout=10))
    except (OSError, ValueError) as error:
        raise SettingError(f"No Dask scheduler answers at {address} ({error}). Check the address.") from None
    return stack
