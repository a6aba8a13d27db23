"""Spikes, runs and shifts in a series whose normal movement is known."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...core.arrays import Floats, Ints, Mask, runs
from ...core.lazy import lazy_import
from .noise import Filter

ndimage = lazy_import("scipy.ndimage")
sparse = lazy_import("scipy.sparse")
sparse_linalg = lazy_import("scipy.sparse.linalg")

LONGEST_RUN = 5
_SHIFT = LONGEST_RUN
# What each further point of a run costs, in squared standard errors: runs are rarer than single spikes.
_RUN_COST = 2.0
# A point stays in a run, or joins one, at this many standard errors of its own.
_MEMBER = 2.3
_MOST_ROUNDS = 40
# Of a shape that the filter all but removes, as a share of an unfiltered spike's.
_LEAST_ENERGY = 1e-3


@dataclass(frozen=True)
class Candidate:
    start: int
    length: int
    """0 for a level shift."""
    score: float
    size: float


class Search:
    """Gaps, spikes and the sizes of shifts are unknowns of one least-squares problem in the whitened series."""

    def __init__(
        self, values: Floats, gaps: Mask, spikes: Mask, shifts: dict[int, float], noise: Filter, spread: Floats
    ) -> None:
        """`values` holds first guesses in the gaps. `shifts` always holds 0, the level at the start."""
        self._values, self.unknown, self._noise, self._spread = values, gaps, noise, spread
        self.spikes, self.shifts = spikes.copy(), dict(shifts)
        self.corrections = np.zeros(len(values))
        """What is taken off each gap and spike."""
        kernel = noise.kernel
        self._patterns = [np.convolve(kernel, np.ones(length)) for length in range(1, LONGEST_RUN + 1)]
        self._patterns.append(np.cumsum(kernel))
        self._overlaps = np.correlate(np.pad(kernel, (0, 60)), kernel)[:60]
        # The level at the start is free, which takes its share of the information in the first points.
        start = self._step_column(0)
        shared = self._by_shape(self._noise.transposed(start / spread / np.linalg.norm(start)))
        self._energies = np.array([self._energy(pattern) for pattern in self._patterns]) - shared**2
        np.maximum(self._energies, _LEAST_ENERGY / spread**2, out=self._energies)
        self._solve()

    def levels(self) -> Floats:
        return np.cumsum(np.bincount(list(self.shifts), list(self.shifts.values()), len(self._values)))

    def innovations(self) -> Floats:
        return self._noise.apply(self._values - self.corrections - self.levels())

    def single_points(self) -> tuple[Floats, Floats]:
        """How far each point lies from what all the others predict, and the standard error of that."""
        energy = self._energies[0]
        return self._products / energy, 1 / np.sqrt(energy)

    def run(self, threshold: float) -> None:
        """Strong events go first, so that their echoes are gone before weaker ones are judged."""
        released = np.zeros(len(self._values), np.int64)
        for _ in range(_MOST_ROUNDS):
            found = [each for each in self.candidates(threshold) if released[each.start] < 2]
            for each in (each for each in found if each.score >= 0.6 * found[0].score):
                if each.length:
                    self.spikes[each.start : each.start + each.length] = True
                else:
                    self.shifts[each.start] = each.size
            self.spikes &= ~self.unknown
            if found:
                self._solve()
            # Doubtful events are released only once nothing is left that could have biased them.
            elif len(changed := self._revise(threshold, released < 2)):
                released[changed] += 1
                self._solve()
            else:
                break

    def candidates(self, threshold: float) -> list[Candidate]:
        """New events that pass the threshold and are the best account of their neighbourhood, strongest first."""
        products = self._by_shape(self._products)
        n, taken = len(self._values), self.unknown | self.spikes
        merits = np.square(products)
        merits /= self._energies
        merits[:_SHIFT] -= _RUN_COST * np.arange(LONGEST_RUN)[:, None]
        merits[_SHIFT] -= _RUN_COST
        for length in range(1, LONGEST_RUN + 1):
            merits[length - 1, taken | np.pad(taken, (0, length), constant_values=True)[length - 1 : -1]] = 0
            # In a short series a run must leave a majority to be odd against.
            merits[length - 1] *= length <= max(1, n // 5)
        # At either end a shift cannot be told from a run, and counts as one.
        edge = min(LONGEST_RUN, max(1, n // 5))
        merits[_SHIFT, : edge + 1] = merits[_SHIFT, n - edge :] = merits[_SHIFT, list(self.shifts)] = merits[
            _SHIFT, self.unknown
        ] = 0
        best = merits.max(axis=0)
        starts = np.flatnonzero((best > threshold**2) & (best >= ndimage.maximum_filter1d(best, 4 * LONGEST_RUN + 1)))
        shapes = merits[:, starts].argmax(axis=0)
        sizes = products[shapes, starts] / self._energies[shapes, starts]
        found = map(
            Candidate,
            starts.tolist(),
            ((shapes + 1) % (_SHIFT + 1)).tolist(),
            np.sqrt(best[starts]).tolist(),
            sizes.tolist(),
        )
        return sorted(found, key=lambda each: -each.score)

    def events(self) -> list[Candidate]:
        """Those that are in the model, scored anew."""
        found = []
        for start, stop in zip(*runs(self.spikes), strict=True):
            sizes = self.corrections[start:stop]
            merit = self._energies[0, start] / self._overlaps[0] * (sizes @ self._run_gram(len(sizes)) @ sizes)
            score = np.sqrt(max(merit - _RUN_COST * (len(sizes) - 1), 0))
            found.append(Candidate(int(start), int(stop - start), float(score), float(sizes[np.abs(sizes).argmax()])))
        for start, size in self.shifts.items():
            if start:
                found.append(
                    Candidate(
                        start, 0, float(np.sqrt(max(size**2 * self._energies[_SHIFT, start] - _RUN_COST, 0))), size
                    )
                )
        return found

    def _revise(self, threshold: float, free: Mask) -> Ints:
        """Releases what no longer stands out, trims and extends runs, and turns a brief pair of shifts into one."""
        before, shifts = self.spikes.copy(), set(self.shifts)
        sizes, errors = self.single_points()
        for event in self.events():
            start, stop = event.start, event.start + event.length
            if event.score < threshold:
                self.spikes[start:stop] = False
                self.shifts.pop(start if not event.length else -1, None)
            elif event.length:
                own = np.sqrt(np.diag(np.linalg.inv(self._run_gram(event.length))) * self._overlaps[0]) * errors[start]
                strengths = np.abs(self.corrections[start:stop]) / own
                if strengths.min() < _MEMBER and event.length > 1:
                    self.spikes[start + strengths.argmin()] = False
                    continue
                for side in (start - 1, stop):
                    if 0 <= side < len(sizes) and free[side] and not self.unknown[side] and event.length < LONGEST_RUN:
                        alike = sizes[side] / event.size > 0.4 and abs(sizes[side]) > (_MEMBER + 0.7) * errors[side]
                        self.spikes[side] |= alike
        order = sorted(self.shifts)
        for first, second in pairwise(order[1:]):
            up, down = self.shifts.get(first, 0), self.shifts.get(second, 0)
            if second - first <= LONGEST_RUN and abs(up + down) < 0.5 * max(abs(up), abs(down)):
                self.spikes[first:second] = ~self.unknown[first:second]
                del self.shifts[first], self.shifts[second]
        return np.concatenate((np.flatnonzero(before != self.spikes), list(shifts - set(self.shifts)))).astype(np.int64)

    def _solve(self) -> None:
        n, points, starts = len(self._values), np.flatnonzero(self.unknown | self.spikes), np.array(list(self.shifts))
        self.corrections[~(self.unknown | self.spikes)] = 0
        blocks = []
        for positions, pattern in ((points, self._patterns[0]), (starts, self._patterns[_SHIFT])):
            lags = np.flatnonzero(np.abs(pattern) > 1e-12)
            rows = positions[:, None] + lags
            entries = np.where(rows < n, pattern[lags] / self._spread[np.minimum(rows, n - 1)], 0)
            pointers = np.arange(len(positions) + 1) * len(lags)
            blocks.append(
                sparse.csc_array((entries.ravel(), np.minimum(rows, n - 1).ravel(), pointers), (n, len(positions)))
            )
        design = sparse.hstack(blocks, format="csc")
        norms = np.sqrt(np.add.reduceat(design.data**2, design.indptr[:-1]))
        transposed = design.T
        normal = sparse_linalg.LinearOperator(
            (len(norms),) * 2, lambda x: transposed @ (design @ (x / norms)) / norms, dtype=np.float64
        )
        # In these units the tolerance is a fraction of a standard error.
        steps = (
            sparse_linalg.cg(
                normal, transposed @ (self.innovations() / self._spread) / norms, rtol=0, atol=0.02, maxiter=60
            )[0]
            / norms
        )
        self.corrections[points] += steps[: len(points)]
        self.shifts = {
            start: size + float(step)
            for (start, size), step in zip(self.shifts.items(), steps[len(points) :], strict=True)
        }
        self._products: Floats = self._noise.transposed(self.innovations() / self._spread**2)
        """The weighted inner product of the innovations with a spike at each point."""

    def _run_gram(self, length: int) -> Floats:
        lags = np.abs(np.subtract.outer(np.arange(length), np.arange(length)))
        return np.where(lags < len(self._overlaps), self._overlaps.take(lags, mode="clip"), 0) + 1e-9 * np.eye(length)

    def _step_column(self, start: int) -> Floats:
        return self._noise.apply((np.arange(len(self._values)) >= start).astype(np.float64)) / self._spread

    def _by_shape(self, by_point: Floats) -> Floats:
        """Inner products with single points, summed into those with each run and with a shift."""
        tails = np.concatenate((np.cumsum(by_point[::-1])[::-1], np.zeros(LONGEST_RUN)))
        n = len(by_point)
        sums = np.tile(tails[:n], (LONGEST_RUN + 1, 1))
        for length in range(1, LONGEST_RUN + 1):
            sums[length - 1] -= tails[length : n + length]
        return sums

    def _energy(self, pattern: Floats) -> Floats:
        """The weighted squared length of the pattern at each start; seasonal echoes are weighted as the start is."""
        weights, near = self._spread**-2, len(self._noise.short) + LONGEST_RUN
        head = np.convolve(weights[::-1], pattern[:near] ** 2)[: len(weights)][::-1]
        tail = np.cumsum(np.where(np.arange(len(pattern)) < near, 0, pattern**2))
        return np.asarray(head + weights * tail.take(np.arange(len(weights))[::-1], mode="clip"))
