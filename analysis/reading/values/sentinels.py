"""Numbers that stand for a missing value."""

import re

import numpy as np

from ...core.arrays import Floats

_NINES = (99, 99.9, 99.99, 99.999, 999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999)
_NEGATIVE = (*(-code for code in _NINES), -8888, -7777, -32767, -32768, -2147483648, -1e30)
# A lone 99 or 999 is as likely to be the very spike that the analyst is looking for.
_POSITIVE = (*(code for code in _NINES if code > 999), 1e20, 1e30, 9.96921e36)
_DECLARED = re.compile(r"missing|no ?data|fill.?value|not available|fehlwert", re.IGNORECASE)


def detect_sentinels(values: Floats, preamble: str) -> tuple[float, ...]:
    """The usual codes, and those that the file's own remarks name, where they lie far from all other values."""
    declared = {
        float(code)
        for line in preamble.splitlines()
        if _DECLARED.search(line)
        for code in re.findall(r"(?<![\w.])(?:-\d+(?:\.\d+)?|9{2,}(?:\.\d+)?)(?!\w)", line)
    }
    known = values[~np.isnan(values)]
    codes = np.array(sorted({*declared, *_NEGATIVE, *_POSITIVE}), dtype=float)
    is_code = np.isin(known, codes)
    if not is_code.any():
        return ()
    present, others = np.unique(known[is_code]), known[~is_code]
    if not len(others):
        return ()
    low, high = np.quantile(others, [0.005, 0.995])

    def stands_apart(code: float) -> bool:
        if others.min() <= code <= others.max():
            return False
        return bool(code in declared or code < 0 <= others.min() or max(low - code, code - high) > 2 * (high - low))

    return tuple(float(code) for code in present if stands_apart(code))
