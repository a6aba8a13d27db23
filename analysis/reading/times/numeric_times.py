"""Time columns that hold numbers: years, packed dates, spreadsheet serials, epochs or a plain count."""

import numpy as np
import pyarrow as pa

from ...core.arrays import Floats, Ints
from ...core.frequency import DAY, SECOND
from ..ledger import Ledger
from ..vocabulary import date_part, name_words, names_a_counter, names_a_date, names_time
from .dates import NO_DATE
from .stamps import Stamps, parse_stamps

_EPOCHS = {"epoch-seconds": 1e6, "epoch-milliseconds": 1e3, "epoch-microseconds": 1.0, "epoch-nanoseconds": 1e-3}
_EXCEL_1970 = 25_569
# From the year 1 to the year 9999, in microseconds since 1970.
_EARLIEST, _LATEST = -62_135_596_800e6, 253_402_300_799e6


def numbers_stand_for(values: Floats, name: str) -> str:
    """One of the choices of `ReadOptions.time_as`."""
    known = values[~np.isnan(values)]
    if not len(known):
        return "counter"
    low, high = np.quantile(known, [0.02, 0.98], method="nearest")
    whole = bool((known == np.round(known)).all())
    counts_on = whole and len(known) > 1 and np.median(np.abs(np.diff(known))) == 1
    if "year" in map(date_part, name_words(name)) and low >= (100 if whole else 1000) and high < 3000:
        return "year"
    numbered = bool(name) and names_a_counter(name) and name.lower() not in ("t", "x")
    if low >= 1600 and high <= 2150 and not numbered and not {"s", "sec", "ms"} & set(name_words(name)):
        return "year"
    # Some publishers add annual rows, as 2024 or 202413, so not all need be dates.
    if whole and high >= 100_001 and (_packed_dates(known[:: len(known) // 500 + 1]).wall != NO_DATE).mean() > 0.7:
        return "digits"
    for epoch, microseconds in _EPOCHS.items():
        # From 1973 to 2100; and an id that merely is that large counts in ones.
        if (
            low * microseconds >= 1e14
            and high * microseconds < 4.1e15
            and (names_time(name) or not (counts_on and numbered))
        ):
            return epoch
    from_1927, from_1990 = 10_000, 32_874
    likely_serial = low >= (from_1927 if names_time(name) else from_1990) and (names_time(name) or not counts_on)
    if high < 73_051 and (likely_serial or (names_a_date(name) and low > 366 and "timestamp" not in name.lower())):
        return "excel" if not {"s", "sec", "ms"} & set(name_words(name)) else "counter"
    return "counter"


def stamps_from_numbers(values: Floats, meaning: str) -> Stamps:
    if meaning == "digits":
        return _packed_dates(values)
    if meaning == "year":
        return Stamps(_decimal_years(values))
    if meaning == "excel":
        # Serials are floats, good to well under a millisecond but often saved with five decimals.
        seconds = (values - _EXCEL_1970) * (DAY / SECOND)
        fine = np.median(np.abs(np.diff(seconds[~np.isnan(seconds)])[:1000].tolist() or [1])) < 0.9
        return Stamps(_whole_microseconds(np.round(seconds, 3 if fine else 0) * SECOND))
    return Stamps(_whole_microseconds(values * _EPOCHS[meaning]))


def _whole_microseconds(values: Floats) -> Ints:
    valid = (values >= _EARLIEST) & (values <= _LATEST)
    return np.where(valid, np.round(np.where(valid, values, 0)).astype(np.int64), NO_DATE)


def _packed_dates(values: Floats) -> Stamps:
    """202401, 20240131, 2024013112 and so on, down to seconds."""
    whole = np.where((values > 0) & (values < 1e14), values, 0).astype(np.int64)
    years = whole // 10 ** np.maximum(np.floor(np.log10(np.maximum(whole, 1))).astype(int) - 3, 0)
    whole = np.where((years >= 1700) & (years <= 2150) & (whole > 99_999), whole, 0)
    whole = np.where(whole < 1_000_000, whole * 100 + 1, whole)
    return parse_stamps(pa.array(whole).cast(pa.string()), None, Ledger())


def _decimal_years(values: Floats) -> Ints:
    valid = (values >= 1) & (values < 10_000)
    years = np.where(valid, values, 1970)
    hundredths = np.round(years[valid] % 1 * 100, 6)
    if np.isin(hundredths, np.arange(1, 13)).all() and len(set(hundredths)) > 3:
        years = np.floor(years) + (np.round(years % 1 * 100) - 0.5) / 12  # 1871.10 is October
    steps = np.diff(np.unique(years[valid]))
    months_apart = np.median(steps) * 12 if len(steps) else 12
    if months_apart > 0.9 and abs(months_apart - round(months_apart)) < 0.1:
        # 1958.208 is the middle of March, and 1958.083 the start of February written short.
        times = np.floor((years - 1970) * 12 + 0.15).astype("datetime64[M]").astype("datetime64[us]").view(np.int64)
    else:
        start, end = (
            (np.floor(years) - 1970 + k).astype("datetime64[Y]").astype("datetime64[us]").view(np.int64) for k in (0, 1)
        )
        times = start + np.round((end - start) * (years % 1) / SECOND).astype(np.int64) * SECOND
    return np.where(valid, times, NO_DATE)
