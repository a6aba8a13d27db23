"""A seasonal pattern that changes for good, as when a shop starts to close on Sundays."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Mask, known_median
from ...core.spread import INVISIBLE, MAD_TO_SIGMA, ROUNDING, known_spread
from ...regressors.clock import Cycle

# Turns on each side that show the change to be abrupt, and the fewest that show it to last.
_WINDOW = 5
# In standard deviations of one turn's value in the changed phase.
_LEAST_JUMP = 5.0
# The share of all turns on each side that must keep to their own pattern.
_LASTING = 0.85
_MOST_BINS = 28
_MOST_CHANGES = 3


@dataclass(frozen=True)
class PatternChange:
    index: int
    """The first point that follows the new pattern and would have been different under the old one."""
    size: float
    """Of the change in that point's phase, on the model's scale."""
    score: float


def pattern_changes(values: Floats, closed: Mask, cycle: Cycle) -> list[PatternChange]:
    """By binary segmentation of the turns. Closed points count here, since closing is such a change."""
    bins = min(cycle.phases, _MOST_BINS)
    if cycle.turns < 2 * _WINDOW + 2 or bins < 4:
        return []
    cell = cycle.turn * bins + cycle.phase * bins // cycle.phases
    known = ~np.isnan(values)
    counts = np.bincount(cell, known, cycle.turns * bins)
    table = (np.bincount(cell, np.nan_to_num(values), len(counts)) / np.where(counts, counts, np.nan)).reshape(-1, bins)
    shut = (np.bincount(cell, closed, len(counts)) > counts / 2).reshape(-1, bins)
    opened = np.where(shut, np.nan, table)
    # A turn's level is the median over its open phases, so the change of one phase does not move the others.
    shape = table - known_median(opened - known_median(opened), axis=1)[:, None]
    found: list[PatternChange] = []
    waiting = [(0, cycle.turns)]
    while waiting and len(found) < _MOST_CHANGES:
        start, stop = waiting.pop()
        if change := _strongest(shape[start:stop], shut[start:stop]):
            turn, phase, size, score = change
            first = np.flatnonzero(cell == (start + turn) * bins + phase)
            found.append(PatternChange(int(first[0]), size, score))
            waiting += [(start, start + turn), (start + turn, stop)]
    return sorted(found, key=lambda change: change.index)


def _strongest(shape: Floats, shut: Mask) -> tuple[int, int, float, float] | None:
    """The turn and phase of a change, with its size and score."""
    if len(shape) < 2 * _WINDOW + 2:
        return None
    steps = np.where(shut[1:] & shut[:-1], np.nan, np.diff(shape, axis=0))
    spreads = np.fmax(MAD_TO_SIGMA * known_median(np.abs(steps)), known_spread(steps)) / np.sqrt(2)
    spreads = np.maximum(spreads, max(INVISIBLE * known_spread(shape), ROUNDING))
    # The likeliest cut in each phase is where the cumulative sum of signs about the mean is furthest from zero.
    low, high = np.nanquantile(np.where(np.isnan(shape).all(axis=0), 0, shape), [0.02, 0.98], axis=0)
    sides = np.nan_to_num(np.sign(shape - (low + high) / 2))
    cuts = np.abs(np.cumsum(sides - sides.mean(axis=0), axis=0)).argmax(axis=0) + 1
    changes = []
    for phase, cut in enumerate(cuts.tolist()):
        before, after = (part[~np.isnan(part)] for part in (shape[:cut, phase], shape[cut:, phase]))
        always_shut = shut[:cut, phase].mean() > 0.5 and cut < len(shape) and shut[cut:, phase].mean() > 0.5
        if min(len(before), len(after)) < _WINDOW or always_shut or np.isnan(shape[cut, phase]):
            continue
        old, new = float(np.median(before[-_WINDOW:])), float(np.median(after[:_WINDOW]))
        middle, way = (old + new) / 2, np.sign(new - old)
        lasts = min(np.mean(way * (after - middle) > 0), np.mean(way * (before - middle) < 0)) >= _LASTING
        # A season that drifts moves as much between any two windows.
        earlier, later = before[-2 * _WINDOW : -_WINDOW], after[_WINDOW : 2 * _WINDOW]
        drifts = [abs(np.median(part) - near) for part, near in ((earlier, old), (later, new)) if len(part)]
        abrupt = (
            way * (np.median(after[:2]) - np.median(before[-2:])) > 0.7 * abs(new - old) > 1.5 * max(drifts, default=0)
        )
        if lasts and abrupt and (score := abs(new - old) / spreads[phase]) >= _LEAST_JUMP:
            changes.append((cut, phase, new - old, float(score)))
    if not changes:
        return None
    strongest = max(changes, key=lambda change: change[3])
    # Several phases may change together, and the first of them starts the new pattern.
    first = min(change for change in changes if abs(change[0] - strongest[0]) <= 1)
    return first[0], first[1], first[2], strongest[3]
