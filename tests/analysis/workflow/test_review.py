from dataclasses import replace

import numpy as np

from analysis import Finding, Kind, Recipe
from analysis.workflow.review import Item, decisions_on, open_items, reviewed_methods


def test_a_verdict_keeps_the_note_and_only_accepting_takes_a_treatment(make_series):
    series = make_series(np.arange(10))
    item = Item(Finding(kind=Kind.AO, index=4, size=1, score=1), ["auto"])

    def decided(item, verdict, note=""):
        (decision,) = decisions_on([item], series, verdict, treatment="blank", value=3.0, note=note)
        return replace(item, decision=decision)

    noted = decided(item, None, "Ask")
    rejected, accepted = decided(noted, "rejected"), decided(noted, "accepted")
    assert open_items([item, noted, rejected, accepted]) == [item, noted]
    assert (rejected.decision.note, rejected.decision.treatment, rejected.decision.value) == ("Ask", None, None)
    assert (accepted.decision.note, accepted.decision.treatment, accepted.decision.value) == ("Ask", "blank", 3)
    assert decided(accepted, None).decision == replace(accepted.decision, note="")


def test_the_review_takes_the_overview_and_what_was_opened_but_no_study():
    recipe = Recipe(cleaning={"method": "esd"}, analyses=("impact", "esd", "decomposition", "hot-sax", "scan"))
    assert [method.name for method in reviewed_methods(recipe)] == ["scan", "hot-sax"]
