"""The ways in for the library: a file, its content, or data in memory."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..core.errors import ReadError
from ..core.series import Series
from .event_files import read_events
from .formats import limits
from .formats.columnar import frame_cells
from .formats.loading import load_cells
from .options import ReadOptions
from .source import open_source
from .taking import take_series


def read(source: str | PathLike[str] | bytes, /, **options: Any) -> Series:
    """Read a series from a file or its content. The options are those of `oddscope read`, and all optional."""
    chosen = ReadOptions.from_values(with_events_read(options))
    content = source if isinstance(source, bytes) else file_content(source)
    return take_series(open_source(load_cells(content, chosen), chosen)).series


def to_series(data: pd.Series | pd.DataFrame | Sequence[float] | np.ndarray, /, **options: Any) -> Series:
    """Make a series of data in memory, by the same rules and options as `read`. The index is the time."""
    frame = data if isinstance(data, pd.DataFrame) else pd.Series(data).to_frame(getattr(data, "name", None) or "value")
    if frame.shape[1] == 1:
        options = {"value": str(frame.columns[0]), **options}
    return take_series(open_source(frame_cells(frame), ReadOptions.from_values(with_events_read(options)))).series


def with_events_read(options: Mapping[str, Any]) -> dict[str, Any]:
    """`events` may be given as a file or a pandas table, besides as a list."""
    events = options.get("events")
    if isinstance(events, pd.DataFrame):
        events = events.to_csv(index=False).encode()
    elif isinstance(events, str | PathLike):
        try:
            events = file_content(events)
        except ReadError as error:
            raise ReadError(f"The events cannot be read. {error}") from None
    return (
        {**options, "events": read_events(events, options.get("date_order"))}
        if isinstance(events, bytes)
        else dict(options)
    )


def file_content(path: str | PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            limits.check_bytes(Path(path).stat().st_size)
            return file.read()
    except OSError as error:
        raise ReadError(f"The file cannot be opened: {error.strerror}. Check its name and folder.") from None
