"""Series that break careless methods. The contract tests and the sweep of the pages both use them."""

import numpy as np

_noise = np.random.default_rng(5).normal(size=200)
_time = np.arange(200)

AWKWARD = {
    "constant": np.full(200, 7.3),
    "perfect line": 0.1 * _time + 3,
    "constant with one spike": np.where(_time == 80, 12.0, 7.3),
    "mostly zeros": np.where(_noise > 1.2, np.ceil(3 * np.abs(_noise[::-1])), 0.0),
    "zeros, then activity": np.where(_time < 140, 0.0, 50 + 3 * _noise),
    "spike at the first point": _noise + 12 * (_time == 0),
    "spike at the last point": _noise + 12 * (_time == 199),
    "two adjacent spikes": _noise + 12 * np.isin(_time, (90, 91)),
    "mostly gaps": np.where(_time % 5 < 3, np.nan, _noise),
}
