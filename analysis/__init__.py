"""The analysis behind the dashboard, usable without it.

    series = read("sales.csv")
    result = run("tsoutliers", series, fence=2.5)
    table = cleaned_table(result)

The names in `__all__` are the public interface. The submodules are private and may change.
"""

from .changepoints.heterogeneity import HeterogeneityMonitor
from .errors import OddscopeError, ReadError, SettingError, UnsuitableSeriesError
from .export.tables import cleaned_table, findings_table
from .findings import Band, Finding, Kind, Result
from .reading.reader import read, to_series
from .registry import methods, run
from .samples import load_sample
from .series import Series

__all__ = [
    "Band",
    "Finding",
    "HeterogeneityMonitor",
    "Kind",
    "OddscopeError",
    "ReadError",
    "Result",
    "Series",
    "SettingError",
    "UnsuitableSeriesError",
    "cleaned_table",
    "findings_table",
    "load_sample",
    "methods",
    "read",
    "run",
    "to_series",
]
