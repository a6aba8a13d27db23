"""Friedman's (1984) super smoother for equally spaced points, in linear time."""

import numpy as np

from ...core.arrays import Floats, window_sums

_SPANS = (0.05, 0.2, 0.5)


def super_smooth(values: Floats) -> Floats:
    """Running lines whose span is chosen at each point by cross-validation."""
    narrow, middle, _ = _SPANS
    smooths, errors = [], []
    for span in _SPANS:
        smooth, leverage = running_lines(values, span)
        smooths.append(smooth)
        errors.append(running_lines(np.abs(values - smooth) / (1 - leverage), middle)[0])
    best_span = running_lines(np.take(_SPANS, np.argmin(errors, axis=0)), middle)[0]
    shares = [np.interp(best_span, _SPANS, corner) for corner in np.eye(len(_SPANS))]
    return running_lines(np.sum(np.multiply(shares, smooths), axis=0), narrow)[0]


def running_lines(values: Floats, span: float) -> tuple[Floats, Floats]:
    """The least-squares line through a window around each point, and the point's leverage on it.

    Windows keep their full width at the ends. Needs at least three points.
    """
    n = len(values)
    half = max(2, int(0.5 * span * n + 0.5))
    width = min(2 * half + 1, n)
    starts = np.clip(np.arange(n) - half, 0, n - width)
    time = np.arange(n) - (n - 1) / 2
    level = values.mean()

    middle = time[starts] + (width - 1) / 2
    time_squares = width * (width**2 - 1) / 12
    sums = window_sums(values - level, width)[starts]
    slope = (window_sums(time * (values - level), width)[starts] - middle * sums) / time_squares
    return level + sums / width + slope * (time - middle), 1 / width + (time - middle) ** 2 / time_squares
