"""The analysis behind the dashboard, usable without it.

    series = read("sales.csv")
    result = run("tsoutliers", series, fence=2.5)
    table = clean(series)

The names in `__all__` are the public interface. The submodules are private and may change.
"""

from .core.errors import OddscopeError, ReadError, RecipeError, SettingError, UnsuitableSeriesError
from .core.findings import Band, Finding, Kind, Result
from .core.series import Series
from .methods.breaks.heterogeneity import HeterogeneityMonitor
from .methods.registry import methods, run
from .present.report import report
from .present.tables import findings_table
from .reading.reader import read, to_series
from .reading.samples import load_sample
from .workflow.cleaning.treating import clean
from .workflow.recipe import Recipe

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
