import numpy as np
import pytest

from analysis.signal.decomposition.supersmoother import running_lines, super_smooth


def test_agrees_with_r(reference):
    for case in reference.cases("cleaning", "supsmu"):
        values = reference.values(case["series"])
        smooth = running_lines(values, 0.2)[0] if "span" in case["call"] else super_smooth(values)
        np.testing.assert_allclose(smooth, case["smooth"], rtol=1e-8, err_msg=case["id"])


@pytest.mark.parametrize("n", [3, 6, 41])
def test_running_lines_are_least_squares_lines(n, random):
    values = random.normal(size=n)
    half = max(2, int(0.15 * n + 0.5))
    for point, smooth in enumerate(running_lines(values, 0.3)[0]):
        start = max(0, min(point - half, n - 2 * half - 1))
        window = np.arange(start, min(n, start + 2 * half + 1))
        assert smooth == pytest.approx(np.polyval(np.polyfit(window, values[window], 1), point))
