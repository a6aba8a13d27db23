"""How well point detectors do: against labels, against each other, and on planted spikes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Mask
from ..core.findings import Kind, Result
from ..core.hooks import Memo, Progress
from ..core.series import Series, require_points
from ..core.settings import Number
from ..core.spread import as_unit, robust_or_plain_spread
from ..methods.registry import Method, run

_SWEEP_STEPS = 20
_PLANTED_SIZES = (4, 6, 9)


@dataclass(frozen=True)
class Accuracy:
    """Point-wise: a flag counts only on the very point that is labelled."""

    precision: float
    recall: float
    f1: float


def accuracy(flagged: Mask, truth: Mask) -> Accuracy:
    """All 1 when there is nothing to find and nothing is flagged; all 0 when nothing flagged is right."""
    hits, flags, labels = int((flagged & truth).sum()), int(flagged.sum()), int(truth.sum())
    if not hits:
        return Accuracy(*[float(not flags and not labels)] * 3)
    return Accuracy(hits / flags, hits / labels, 2 * hits / (flags + labels))


def flagged_points(result: Result) -> Mask:
    """The points that a result calls odd in themselves. A shift is not one of them."""
    flagged = np.zeros(len(result.series), bool)
    for finding in result.findings:
        flagged[finding.index : finding.index + finding.length] |= finding.kind in (Kind.AO, Kind.TC, Kind.IO)
    return flagged


def agreement(flags: Mapping[str, Mask]) -> pd.DataFrame:
    """For each pair, the points that both flag as a share of those that either does."""
    shares = [[(a & b).sum() / (a | b).sum() if (a | b).any() else 1.0 for b in flags.values()] for a in flags.values()]
    return pd.DataFrame(shares, list(flags), list(flags))


def sweep(
    method: Method[Any, Any], series: Series, chosen: Mapping[str, Any], truth: Mask, memo: Memo, progress: Progress
) -> pd.DataFrame:
    """Precision, recall and F1 over the range of a detector's threshold."""
    assert method.threshold
    domain = method.settings.specs()[method.threshold].domain
    assert isinstance(domain, Number)
    thresholds = np.unique(
        (np.round(np.linspace(domain.low, domain.high, _SWEEP_STEPS + 1) / domain.step) * domain.step).round(6)
    )
    rows = []
    for done, threshold in enumerate(thresholds.tolist()):
        result = method.run(series, method.settings.from_values({**chosen, method.threshold: threshold}), memo=memo)
        rows.append({"threshold": threshold, **vars(accuracy(flagged_points(result), truth))})
        progress(done / len(thresholds))
    return pd.DataFrame(rows)


def best_threshold(swept: pd.DataFrame) -> float:
    """The middle one of those with the highest F1, which leaves a margin on either side."""
    best = swept["threshold"][swept["f1"] >= swept["f1"].max() - 1e-12]
    return float(best.iloc[len(best) // 2])


def plant_spikes(series: Series, seed: int = 0) -> tuple[Series, Mask]:
    """The series without what `auto` finds in it, with spikes of 4, 6 and 9 times its noise at known places."""
    require_points(series, 40, "a trial with planted spikes")
    result = run("auto", series)
    assert result.cleaned is not None
    assert result.expected is not None
    base = np.where(series.gaps, np.nan, result.cleaned)
    misses = (base - result.expected)[~series.gaps]
    random, noise = np.random.default_rng(seed), as_unit(robust_or_plain_spread(misses))
    stretches: Sequence[np.ndarray] = np.array_split(
        np.flatnonzero(~series.gaps)[series.observed // 5 :], int(np.clip(series.observed // 80, 3, 30))
    )
    truth = np.zeros(len(series), bool)
    for number, stretch in enumerate(stretches):
        point = random.choice(stretch[1:-1])
        truth[point] = True
        base[point] += noise * _PLANTED_SIZES[number % 3] * random.choice([-1, 1])
    return replace(series, values=base, labels=truth), truth
