"""Unusually large steps from one point to the next."""

import numpy as np

from ...core.arrays import bridge_gaps
from ...core.hooks import Progress
from ...core.series import Series
from ..method import Method
from .banded import Expectation, SigmaSettings, decide_by_sigmas


def _fit(series: Series, settings: SigmaSettings, progress: Progress) -> Expectation:
    filled = bridge_gaps(series.values)
    steps = np.diff(filled)[~series.gaps[1:]]
    notes = ("The step back from a spike is as large as the step to it, so the next point is often flagged too.",)
    return Expectation(np.concatenate(([np.nan], filled[:-1] + steps.mean())), float(steps.std(ddof=1)), notes)


METHOD = Method(
    name="first-differences",
    title="First differences",
    summary="Steps from one point to the next that are far larger than usual.",
    settings=SigmaSettings,
    fit=_fit,
    decide=decide_by_sigmas,
    least_points=5,
    threshold="sigmas",
)
