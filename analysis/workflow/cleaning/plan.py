"""What is to become of each point, and why: first by the detector, then by each decision in turn."""

import numpy as np

from ...core.findings import Finding, Kind, Result
from ...core.series import changed_points
from ..decisions import MANUAL, TREATMENTS, CleaningSettings, Decision

KEEP, TYPED = 0, len(TREATMENTS) + 1
CODES = {name: code for code, name in enumerate(TREATMENTS, start=1)}


class Plan:
    def __init__(self, detected: Result, settings: CleaningSettings) -> None:
        series = detected.series
        self.detected, self.settings = detected, settings
        assert detected.cleaned is not None
        self.flagged = changed_points(series, detected.cleaned)
        self.how = np.where(self.flagged, CODES[settings.treatment], KEEP)
        self.typed = np.full(len(series), np.nan)
        self.effects: list[tuple[int, Decision, Finding]] = []
        """Those to subtract, each with the turn in which that was decided."""
        self.decided_in = np.zeros(len(series), np.int64)
        self.reasons = [("", "", ""), ("gap", "", ""), *((kind.words, detected.method, "") for kind in Kind)]
        codes = {kind: code for code, kind in enumerate(Kind, start=2)}
        self.reason_of = np.where(self.flagged, codes[Kind.AO], series.gaps.astype(np.int64))
        self._starts = np.array(sorted(finding.index for finding in detected.findings), np.int64)
        for finding in sorted(detected.findings, key=lambda each: (not each.kind.lasts, each.index)):
            self.reason_of[self._span(finding)] = codes[finding.kind]

    def follow(self, decision: Decision, finding: Finding) -> None:
        span, accepted = self._span(finding), decision.verdict == "accepted"
        flag = "marked" if decision.method == MANUAL else finding.kind.words
        self.reason_of[span] = turn = len(self.reasons)
        self.reasons.append(("rejected " * (decision.verdict == "rejected") + flag, decision.method, decision.note))
        if decision.verdict != "open" and not finding.kind.lasts:
            # It overrules whatever was decided about these points before.
            self.decided_in[span] = turn
            self.how[span] = np.where(self.flagged[span] & accepted, CODES[self.settings.treatment], KEEP)
        if accepted:
            self._accept(turn, decision, finding, span)

    def _accept(self, turn: int, decision: Decision, finding: Finding, span: slice) -> None:
        treatment = decision.treatment or self.settings.treatment
        if decision.value is not None:
            own = slice(finding.index, finding.index + finding.length)
            self.how[own], self.typed[own] = TYPED, decision.value
        elif finding.kind.lasts:
            if decision.treatment == "effect":
                self.effects.append((turn, decision, finding))
        elif treatment == "effect" and not self.flagged[span].all():
            self.effects.append((turn, decision, finding))
        else:
            self.how[span] = CODES[treatment]

    def _span(self, finding: Finding) -> slice:
        """A fading effect reaches as far as the detector changes points, up to its next finding."""
        start, stop = finding.index, finding.index + finding.length
        if finding.kind in (Kind.TC, Kind.IO):
            limit = min(self._starts[self._starts >= stop], default=len(self.flagged))
            stop += int(np.append(self.flagged[stop:limit], False).argmin())
        return slice(start, stop)
