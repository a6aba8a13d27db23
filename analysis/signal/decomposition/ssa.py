"""Singular spectrum analysis, truncated to the leading components so that long series work."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.errors import SettingError
from ...core.lazy import lazy_import
from ...core.spread import above_zero

scipy_fft = lazy_import("scipy.fft")
sparse_linalg = lazy_import("scipy.sparse.linalg")

_LARGEST_DENSE = 500_000


@dataclass(frozen=True, eq=False)
class Ssa:
    window: int
    singular_values: Floats
    vectors: Floats
    """One eigenvector of length `window` in each row."""
    components: Floats
    """One elementary series in each row; all of them would add up to the series."""

    def reconstruct(self, group: Sequence[int]) -> Floats:
        return np.asarray(self.components[list(group)].sum(axis=0))

    def w_correlations(self) -> Floats:
        """Near 0 for components that are separate, near 1 for those that belong together."""
        products = (self.components * _diagonal_lengths(self.components.shape[1], self.window)) @ self.components.T
        norms = np.sqrt(above_zero(np.diag(products)))
        return np.asarray(products / np.outer(norms, norms))


def default_window(n: int, periods: Sequence[float]) -> int:
    """About a third of the series, at most a few thousand points, in whole periods."""
    longest = max((period for period in periods if period <= n / 2), default=1)
    return max(2, round(max(1, min(n / 3, 2000) // longest) * longest))


def ssa(values: Floats, window: int, count: int) -> Ssa:
    n, columns = len(values), len(values) - window + 1
    count, size = min(count, window, columns), scipy_fft.next_fast_len(n, real=True)
    if window * columns <= _LARGEST_DENSE or count >= min(window, columns) - 1 or not values.any():
        trajectory = np.lib.stride_tricks.sliding_window_view(values, columns)
        left, singular, right = np.linalg.svd(trajectory, full_matrices=False)
    else:
        spectrum = scipy_fft.rfft(values, size)

        def times(vector: Floats) -> Floats:
            """The trajectory matrix or its transpose times a vector is a correlation with the series."""
            return np.asarray(
                scipy_fft.irfft(spectrum * scipy_fft.rfft(vector.ravel(), size).conj(), size)[: n - vector.size + 1]
            )

        operator = sparse_linalg.LinearOperator((window, columns), matvec=times, rmatvec=times, dtype=np.float64)
        left, singular, right = sparse_linalg.svds(operator, k=count, tol=1e-5, rng=0)
    order = np.argsort(-singular)[:count]
    # Averaging a rank-one matrix along its antidiagonals is a convolution of its two vectors.
    sums = [
        singular[k] * scipy_fft.irfft(scipy_fft.rfft(left[:, k], size) * scipy_fft.rfft(right[k], size), size)[:n]
        for k in order
    ]
    return Ssa(window, singular[order], left[:, order].T, np.array(sums) / _diagonal_lengths(n, window))


def dominant_period(vectors: Floats) -> tuple[float, float]:
    """The period at which eigenvectors have most of their energy (infinite for a trend), and that share."""
    window = vectors.shape[1]
    energy = (np.abs(np.fft.rfft(vectors, 16 * window)) ** 2).sum(axis=0)
    peak = int(energy.argmax())
    share = float(energy[max(0, peak - 20) : peak + 21].sum() / energy.sum())
    return (16 * window / peak if peak > 12 else np.inf), share


def automatic_groups(decomposed: Ssa, periods: Sequence[float]) -> dict[float, list[int]]:
    """The components of the trend (under infinity) and of each oscillation, by period. The rest is noise.

    A component counts when its energy lies at one frequency and it stands above the floor of the spectrum.
    Harmonics of a known period join that period; other oscillations come in pairs that w-correlate.
    """
    singular, correlations = decomposed.singular_values, np.abs(decomposed.w_correlations())
    slowest = 1.5 * max(periods) if periods else decomposed.window / 2
    groups: dict[float, list[int]] = {}
    for k, vector in enumerate(decomposed.vectors):
        period, share = dominant_period(vector[None])
        if k and (share < 0.6 or singular[k] <= max(1.3 * singular[-1], 1e-9 * singular[0])):
            continue
        harmonic_of = [
            p for p in periods if period < 1.5 * p and abs(1 / period - round(p / period) / p) < 0.5 / decomposed.window
        ]
        partners = [key for key, group in groups.items() if key < np.inf and correlations[k, group].max() > 0.7]
        if period > slowest:
            groups.setdefault(np.inf, []).append(k)
        elif harmonic_of or partners:
            groups.setdefault((harmonic_of or partners)[0], []).append(k)
        elif k + 1 < len(singular) and correlations[k, k + 1] > 0.7 and singular[k] > 2 * singular[-1]:
            groups[float(f"{period:.3g}")] = [k]
    return groups


def parse_groups(text: str, count: int) -> list[list[int]]:
    """`1,4; 2-3` as lists of 0-based components."""
    groups: list[list[int]] = []
    for part in filter(str.strip, text.split(";")):
        spans = [
            re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", item)
            for item in re.split(r"[,\s]+", re.sub(r"\s*-\s*", "-", part).strip())
        ]
        groups.append([k - 1 for span in spans if span for k in range(int(span[1]), int(span[2] or span[1]) + 1)])
        if not all(spans) or not groups[-1] or not 0 <= min(groups[-1]) <= max(groups[-1]) < count:
            raise SettingError(f"Write groups like 1,4; 2-3 with component numbers from 1 to {count}, not “{part}”.")
    members = [k for group in groups for k in group]
    if len(set(members)) < len(members):
        raise SettingError("A component can be in only one group, or the parts would not add up to the series.")
    return groups


def _diagonal_lengths(n: int, window: int) -> Floats:
    ramp = np.arange(1.0, n + 1)
    return np.asarray(np.minimum(np.minimum(ramp, ramp[::-1]), min(window, n - window + 1)))
