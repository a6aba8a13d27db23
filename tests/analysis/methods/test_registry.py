from analysis.methods import defaults
from analysis.methods.breaks.describing import SEGMENTING
from analysis.methods.discords.common import DISCORD_SEARCHES
from analysis.methods.registry import detectors, members, registered


def test_each_default_can_do_its_job():
    assert next(iter(detectors())) == defaults.DEFAULT_DETECTOR
    assert next(iter(detectors(real_time=True))) == defaults.DEFAULT_REAL_TIME
    assert set(defaults.DEFAULT_COMPARED) <= set(detectors())
    assert defaults.DEFAULT_BREAKS in members(SEGMENTING)
    assert "interventions" in registered()[defaults.DEFAULT_MODEL].settings.specs()
    assert "start" in registered()[defaults.DEFAULT_STUDY].settings.specs()
    assert registered()[defaults.DEFAULT_OVERVIEW].reviewed


def test_a_family_lists_its_default_first():
    assert list(members(DISCORD_SEARCHES)) == ["discords", "matrix-profile", "hot-sax", "brute-force"]
    assert list(members(SEGMENTING)) == ["changepoints", "segmentation"]
