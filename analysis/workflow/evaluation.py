"""How well point detectors do: against labels, against each other, and on planted spikes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Mask
from ..core.findings import Finding, Kind, Result
from ..core.hooks import Memo, Progress
from ..core.series import Series, require_points
from ..core.settings import Number
from ..core.spread import as_unit, robust_or_plain_spread
from ..methods.defaults import DEFAULT_DETECTOR
from ..methods.method import AnyMethod
from ..methods.registry import run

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
    method: AnyMethod, series: Series, chosen: Mapping[str, Any], truth: Mask, memo: Memo, progress: Progress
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
    """The series without what the default detector finds, with spikes of 4, 6 and 9 times its noise at known places."""
    require_points(series, 40, "a trial with planted spikes")
    result = run(DEFAULT_DETECTOR, series)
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


def labelled_points(series: Series, switched: Sequence[str]) -> Mask:
    """The series' own labels, with those at the `switched` times set or taken back."""
    truth = np.zeros(len(series), bool) if series.labels is None else series.labels.copy()
    truth[series.timeline.positions(switched)] ^= True
    return truth


def voted_points(flags: Mapping[str, Mask], needed: int) -> Mask:
    """The points that at least `needed` detectors flag."""
    return np.asarray(np.sum(list(flags.values()), axis=0) >= needed)


def ranked_by_f1(flags: Mapping[str, Mask], truth: Mask) -> dict[str, Accuracy]:
    """Each detector's accuracy, the best first."""
    scores = {title: accuracy(flagged, truth) for title, flagged in flags.items()}
    return dict(sorted(scores.items(), key=lambda item: -item[1].f1))


def overlap_with_labels(findings: Sequence[Finding], labels: Mask) -> tuple[int, float]:
    """How many findings touch a label, and the share of the labelled points that findings cover."""
    covered, touching = np.zeros(len(labels), bool), 0
    for finding in findings:
        span = slice(finding.index, finding.index + finding.length)
        covered[span] = True
        touching += bool(labels[span].any())
    return touching, float(covered[labels].mean())


def seen_so_far(method: AnyMethod, result: Result, now: int) -> Result:
    """A real-time method's result after `now` points. No verdict depends on later ones, so it is the run's start."""
    decided = now - now % round(result.series.periods[0]) if method.judges_whole_cycles else now
    return replace(result, findings=tuple(finding for finding in result.findings if finding.index < decided))
