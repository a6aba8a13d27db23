"""From the findings of several methods to one list, with each thing on it once."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.findings import Finding, Kind
from ...core.series import Series
from ...core.wording import counted, number

# Spikes this close together are one burst.
_BURST = 3
_DWARFS = 3


def merged_findings(series: Series, findings: Sequence[Finding]) -> list[Finding]:
    """Where findings coincide, the one that says most stays: a flatline, a shift, a spike, a break, an odd stretch."""
    by_kind = {kind: sorted((f for f in findings if f.kind == kind), key=lambda f: f.index) for kind in Kind}
    n, near = len(series), int(np.clip(len(series) // 200, 2, 20))
    stretches = by_kind[Kind.DISCORD]
    taken, kept = np.zeros(n, bool), list[Finding]()

    def add(candidates: Sequence[Finding], margin: int) -> None:
        free = [f for f in candidates if not taken[max(0, f.index - margin) : f.index + f.length + margin].any()]
        for each in free:
            taken[each.index : each.index + each.length] = True
        kept.extend(free)

    spikes = _bursts(series, by_kind[Kind.AO])
    shifts = _paired(by_kind[Kind.LS], n // 20)
    add(by_kind[Kind.FLATLINE], 0)
    add([drawn for each in stretches if (drawn := _around_several(each, [*spikes, *shifts]))], 0)
    shifts, spikes = _dwarfed(shifts, spikes)
    add(shifts, 1)
    lasting = taken.copy()
    add(spikes, 1)
    breaks = [f for f in by_kind[Kind.CHANGEPOINT] if not lasting[max(0, f.index - near) : f.index + near + 1].any()]
    taken[[each.index for each in breaks]] = True
    add(stretches, 0)
    return kept + breaks


def _dwarfed(shifts: Sequence[Finding], spikes: Sequence[Finding]) -> tuple[list[Finding], list[Finding]]:
    """A shift beside a far larger spike is told as a part of that spike."""
    kept, told = [], list(spikes)
    starts = [spike.index for spike in spikes]
    for shift in shifts:
        beside = bisect_right(starts, shift.index + 1) - 1
        spike = spikes[beside] if beside >= 0 and shift.kind == Kind.LS else None
        if spike and shift.index <= spike.index + spike.length and abs(spike.size) > _DWARFS * abs(shift.size):
            told[beside] = replace(spike, note=f"{told[beside].note} {shift.note}")
        else:
            kept.append(shift)
    return kept, told


def _around_several(stretch: Finding, others: Sequence[Finding]) -> Finding | None:
    """One spike explains why its stretch is odd. Several are better told as the stretch, and show its true extent."""
    inside = [each for each in others if stretch.index <= each.index < stretch.index + stretch.length]
    if len(inside) < 3 or any(each.kind.lasts for each in inside):
        return None
    start = min(each.index for each in inside)
    return replace(stretch, index=start, length=max(each.index + each.length for each in inside) - start)


def _bursts(series: Series, spikes: Sequence[Finding]) -> list[Finding]:
    groups: list[list[Finding]] = []
    for spike in spikes:
        if groups and spike.index - groups[-1][-1].index - groups[-1][-1].length < _BURST:
            groups[-1].append(spike)
        else:
            groups.append([spike])
    bursts = []
    for group in groups:
        start, stop = group[0].index, group[-1].index + group[-1].length
        size = max((each.size for each in group), key=abs)
        way = f"{number(abs(size), 3)} {'above' if size > 0 else 'below'} what was expected."
        note = (
            f"{number(series.values[start])} is {way}"
            if stop - start == 1
            else f"Over {counted(stop - start, 'point')}, up to {way}"
        )
        score = max(each.score for each in group)
        bursts.append(Finding(kind=Kind.AO, index=start, length=stop - start, size=size, score=score, note=note))
    return bursts


def _paired(shifts: Sequence[Finding], longest: int) -> list[Finding]:
    """A shift that the next one soon takes back is a temporary change."""
    paired, waiting = [], list(reversed(shifts))
    while waiting:
        shift = waiting.pop()
        moves = f"The level {'rises' if shift.size > 0 else 'falls'} by {number(abs(shift.size), 3)}"
        length = waiting[-1].index - shift.index if waiting else longest + 1
        if length <= longest and abs(shift.size + waiting[-1].size) < abs(shift.size) / 2:
            note = f"{moves} and comes back after {counted(length, 'point')}."
            score = max(shift.score, waiting.pop().score)
            paired.append(replace(shift, kind=Kind.TC, length=length, score=score, note=note))
        else:
            paired.append(replace(shift, note=f"{moves}."))
    return paired
