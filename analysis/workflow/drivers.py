"""The other columns of a table, tried as drivers of the series in hand."""

from ..core.hooks import Progress, no_progress
from ..models.normal.model import Normal
from ..models.normal.suggesting import driver_gain
from ..reading.taking import Reading, control_column
from ..reading.values.columns import identifies_rows

_MOST_TRIED = 20


def other_columns(reading: Reading) -> list[str]:
    """The columns of numbers that could be controls."""
    return [name for name in reading.source.numeric_names if name not in (reading.used.value, reading.used.labels)]


def suggested_drivers(reading: Reading, normal: Normal, progress: Progress = no_progress) -> dict[str, float]:
    """Each helpful column not in use, with the share of the unexplained variance that it explains; best first."""
    source, gains = reading.source, {}
    unused = [name for name in other_columns(reading) if name not in normal.series.controls]
    tried = [name for name in unused if not identifies_rows(source.table, source.table.position(name))][:_MOST_TRIED]
    for done, name in enumerate(tried):
        if gain := driver_gain(normal, name, control_column(reading, name)):
            gains[name] = gain
        progress((done + 1) / len(tried))
    return dict(sorted(gains.items(), key=lambda item: -item[1]))
