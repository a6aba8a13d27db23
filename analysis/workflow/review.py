"""One list of the findings of several methods, with what has been decided about each."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Mask
from ..core.findings import Finding, Kind, Result
from ..core.series import Series
from ..methods.defaults import DEFAULT_OVERVIEW
from ..methods.method import AnyMethod
from ..methods.registry import registered
from .cleaning.treating import Cleaning
from .decisions import MANUAL, TREATMENTS, CleaningSettings, Decision, placed
from .recipe import Recipe

# Methods date the same shift a few points apart.
_SAME_SHIFT = 3
_UNDECIDED = Decision()


@dataclass(frozen=True)
class Item:
    finding: Finding
    methods: list[str] = field(default_factory=list)
    decision: Decision | None = None

    def as_decision(self, series: Series) -> Decision:
        return self.decision or Decision.about(series, self.finding, self.methods[0])


def review_list(series: Series, results: Sequence[Result], decisions: Sequence[Decision]) -> list[Item]:
    """In the order of time. What several methods show is one item, and a decision stays when its finding goes."""
    items: list[Item] = []
    owners = {sort: np.full(len(series), -1) for sort in ("point", "stretch", "lasting")}

    def owned(finding: Finding, margin: int = 0) -> np.ndarray:
        sort = "lasting" if finding.kind.lasts else "point" if finding.kind == Kind.AO else "stretch"
        return owners[sort][max(0, finding.index - margin) : finding.index + finding.length + margin]

    for decision, finding in placed(decisions, series):
        owned(finding)[:] = len(items)
        items.append(Item(finding, [decision.method], decision))
    for rank, result in enumerate(results):
        for finding in result.findings:
            others = owned(finding, _SAME_SHIFT * finding.kind.lasts)
            # The first method's points are cleaned, so each of them has to be on the list.
            same = others.min() >= 0 if not rank and not finding.kind.lasts else others.max() >= 0
            if not same:
                owned(finding)[:] = len(items)
                items.append(Item(finding, [result.method]))
            elif result.method not in (methods := items[others.max()].methods):
                methods.append(result.method)
    return sorted(items, key=lambda item: item.finding.index)


def review_table(items: Sequence[Item], cleaning: Cleaning) -> pd.DataFrame:
    series, changed = cleaning.series, cleaning.changed
    points = np.array([item.finding.index for item in items], np.int64)
    decisions = [item.decision or _UNDECIDED for item in items]
    return pd.DataFrame(
        {
            "Time": series.timeline.labels(points),
            "What": ["Marked" if item.methods[0] == MANUAL else item.finding.words.capitalize() for item in items],
            "Points": [item.finding.length for item in items],
            "Verdict": [decision.verdict.capitalize() for decision in decisions],
            "In the export": [_outcome(item, changed, cleaning.settings.treatment) for item in items],
            "Before": series.values[points],
            "After": cleaning.cleaned[points],
            "Found by": [", ".join(item.methods) for item in items],
            "Note": [decision.note for decision in decisions],
        }
    )


def _outcome(item: Item, changed: Mask, usual: str) -> str:
    finding = item.finding
    own = item.decision if item.decision and item.decision.verdict == "accepted" else _UNDECIDED
    if own.value is not None:
        return "Typed value"
    if not changed[finding.index :][: finding.length].any() or (finding.kind.lasts and own.treatment != "effect"):
        return "Unchanged"
    return TREATMENTS[own.treatment or usual]


def open_items(items: Sequence[Item]) -> list[Item]:
    """Those without a verdict."""
    return [item for item in items if not item.decision or item.decision.verdict == "open"]


def decisions_on(
    items: Sequence[Item], series: Series, verdict: str | None, *, treatment: str | None, value: float | None, note: str
) -> list[Decision]:
    """The same verdict on each item. Without a verdict only the note changes; with one, an empty note is ignored."""
    changes: dict[str, Any] = {}
    if note or not verdict:
        changes["note"] = note
    if verdict:
        changes["verdict"] = verdict
    if verdict == "accepted":
        changes |= {"treatment": treatment, "value": value}
    return [replace(item.as_decision(series), **changes) for item in items]


def reviewed_methods(recipe: Recipe) -> list[AnyMethod]:
    """The methods whose findings join the detector's: the overview, and each one that was opened."""
    detector = CleaningSettings.from_values(recipe.cleaning).method
    names = [name for name in dict.fromkeys([DEFAULT_OVERVIEW, *recipe.analyses]) if name != detector]
    return [method for name in names if (method := registered().get(name)) and method.reviewed]
