import numpy as np
import pytest

from analysis import run
from analysis.methods.discords.close_up import close_up


@pytest.mark.parametrize("settings", [{}, {"neighbour": 2}, {"past_only": True, "normalise": False}])
def test_the_neighbour_shown_is_the_one_that_was_measured_to(make_series, random, settings):
    series = make_series(random.normal(size=300).cumsum())
    result = run("matrix-profile", series, window=20, **settings)
    discord = result.findings[0]
    seen = close_up(series, result, discord)

    def distance(one, other):
        return np.linalg.norm(seen.stretches.shape(one) - seen.stretches.shape(other)) * seen.stretches.distance_unit

    assert distance(discord.index, seen.neighbour) == pytest.approx(discord.score)
    assert distance(*seen.motif) == pytest.approx(np.nanmin(result.details.scores))
