import pytest

from analysis import SettingError, load_sample, methods, run


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"fence": "wide"}, "fence must be a number from 0.5 to 10"),
        ({"fence": "nan"}, "fence must be"),
        ({"fence": 99}, "fence must be"),
        ({"passes": 1.5}, "passes must be a whole number"),
        ({"transform": "sqrt"}, "transform must be none, log"),
        ({"fense": 3}, "no setting “fense”.*fence"),
    ],
)
def test_a_bad_setting_is_named_with_its_range(settings, reason):
    with pytest.raises(SettingError, match=reason):
        run("tsoutliers", load_sample("nile"), **settings)


def test_settings_are_taken_as_text_and_reported_as_values():
    result = run("tsoutliers", load_sample("nile"), fence="2.5", transform="LOG")
    assert (result.settings["fence"], result.settings["transform"], result.settings["power"]) == (2.5, "log", 0)
    assert methods()["tsoutliers"]["fence"] == 3
