"""Seasonal periods that the calendar suggests."""

from ..series import Series

_BY_FREQUENCY = {"monthly": (12,), "quarterly": (4,), "daily": (7,), "hourly": (24, 168), "half-hourly": (48, 336)}


def detect_periods(series: Series) -> tuple[float, ...]:
    return tuple(period for period in _BY_FREQUENCY.get(series.frequency, ()) if len(series) > 2 * period)
