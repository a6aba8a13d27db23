import numpy as np

from analysis import run
from analysis.methods.breaks.heterogeneity import heterogeneity_matrix
from analysis.methods.breaks.replay import MatrixReplay


def test_stepping_back_and_forth_gives_the_matrix_of_the_points_seen(make_series, random):
    series = make_series(np.sin(np.arange(120)) + random.normal(0, 0.1, 120))
    structure = run("ssa-heterogeneity", series, window=10, base=20, test=25).details
    replay = MatrixReplay(structure)
    assert (replay.first, replay.last) == (25, 120)
    for points in (60, 30, 61):
        whole = heterogeneity_matrix(structure.values[:points], structure.windows)
        np.testing.assert_allclose(replay.after(points, 2), whole[::2, ::2], atol=1e-9)
