"""The analysis behind the dashboard, usable without it.

    series = read("sales.csv")
    result = run("tsoutliers", series, fence=2.5)
    table = clean(series)

The names in `__all__` are the public interface. The submodules are private and may change.
"""

from .changepoints.heterogeneity import HeterogeneityMonitor
from .cleaning.treating import clean
from .errors import OddscopeError, ReadError, RecipeError, SettingError, UnsuitableSeriesError
from .export.report import report
from .export.tables import findings_table
from .findings import Band, Finding, Kind, Result
from .reading.reader import read, to_series
from .recipe import Recipe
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
    "Recipe",
    "RecipeError",
    "Result",
    "Series",
    "SettingError",
    "UnsuitableSeriesError",
    "clean",
    "findings_table",
    "load_sample",
    "methods",
    "read",
    "report",
    "run",
    "to_series",
]
