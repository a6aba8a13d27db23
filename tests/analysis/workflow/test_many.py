import numpy as np
import pandas as pd

from analysis import Recipe
from analysis.core.hooks import no_memo, no_progress
from analysis.present.words import table_words
from analysis.reading.formats.columnar import frame_cells
from analysis.reading.options import ReadOptions
from analysis.reading.source import open_source
from analysis.workflow.batch import places
from analysis.workflow.many import glance_at_all


def test_the_oddest_series_comes_first_and_one_that_fails_last(random):
    frame = pd.DataFrame(random.normal(size=(100, 3)), columns=["short", "calm", "odd"])
    frame.loc[2:, "short"] = np.nan
    frame.loc[50, "odd"] = 15
    source = open_source(frame_cells(frame), ReadOptions())
    outcomes = glance_at_all(source, places("table", source), Recipe(), no_memo, no_progress)
    assert [each.place.name for each in outcomes] == ["odd", "calm", "short"]
    assert "too few" in outcomes[-1].error
    assert table_words(outcomes) == "Something is odd in 1 of 3 series; the oddest is “odd”."
