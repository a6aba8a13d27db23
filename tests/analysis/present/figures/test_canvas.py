import numpy as np
import plotly.graph_objects as go

from analysis import load_sample, run
from analysis.present.figures.detectors import labels_figure
from analysis.present.figures.results import result_figure, series_figure
from analysis.signal.thinning import MOST_DRAWN


def test_a_long_series_is_thinned_but_keeps_findings_extremes_and_gaps(make_series, random):
    values = random.normal(size=100_000)
    values[[50_000, 50_001, 50_002]] = 9, 30, 9
    values[70_000:71_000] = np.nan
    traces = result_figure(run("tsoutliers", make_series(values))).data
    line = next(trace for trace in traces if trace.name == "value")
    assert len(line.x) < 1.1 * MOST_DRAWN
    assert {50_000, 50_001, 50_002, np.nanargmin(values)} <= set(line.x)
    assert np.isnan(line.y).any()


def test_a_range_is_drawn_in_full(make_series, random):
    series = make_series(random.normal(size=100_000))
    assert series_figure(series, slice(500, 900)).data[0].y.tolist() == series.values[500:900].tolist()


def test_what_the_canvas_draws_passes_plotlys_validation():
    result = run("auto", load_sample("server_load"))
    for figure in (result_figure(result), labels_figure(result.series, result.series.gaps, result.scores > 5)):
        assert len(go.Figure(figure.to_dict()).data) == len(figure.data) > 1
