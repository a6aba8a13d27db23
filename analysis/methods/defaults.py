"""Which method does a job unless the analyst picks another. Outside a method's folder and page, only this names one."""

DEFAULT_DETECTOR = "auto"
DEFAULT_REAL_TIME = "stl-online"
DEFAULT_COMPARED = (DEFAULT_DETECTOR, "tsoutliers", "tswm", "s-h-esd")
DEFAULT_OVERVIEW = "scan"
DEFAULT_BREAKS = "changepoints"
DEFAULT_MODEL = "chen-liu"
"""Takes known interventions and forecasts. A recipe's kept models are settings of it."""
DEFAULT_STUDY = "impact"
"""Measures an intervention's effect."""


DETECTOR_OF_VERSION_1 = "auto"
"""What a recipe of version 1 cleans with if it names none."""
