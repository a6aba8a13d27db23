"""Everything that an analyst chose, as versioned JSON. It is only ever data: loading runs nothing in it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from ..core.errors import RecipeError, SettingError
from ..core.findings import Result
from ..core.hooks import Memo, Progress, no_memo, no_progress
from ..core.series import Series
from ..core.settings import Settings
from ..core.wording import listed, quoted
from ..methods.decomposition.settings import DecompositionSettings
from ..methods.defaults import DEFAULT_MODEL, DETECTOR_OF_VERSION_1
from ..methods.method import S
from ..methods.registry import method_named
from ..prepare.settings import Preparation
from ..reading.options import ReadOptions
from .decisions import CleaningSettings, Decision

T = TypeVar("T")

_FORMAT, _VERSION = "oddscope-recipe", 2
DECOMPOSITION = "decomposition"


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """Only what was chosen is held; all else is worked out from the data each time."""

    reading: Mapping[str, Any] = field(default_factory=dict)
    """The options of `read`."""
    preparation: Mapping[str, Any] = field(default_factory=dict)
    """The settings that all methods share."""
    methods: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Each method's own settings."""
    cleaning: Mapping[str, Any] = field(default_factory=dict)
    """`method`, `treatment` and `fill_gaps`."""
    analyses: tuple[str, ...] = ()
    """The methods whose findings are reviewed and reported."""
    _decisions: tuple[Decision, ...] = ()
    _dashboard: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    @classmethod
    def load(cls, source: str | PathLike[str] | bytes, /) -> "Recipe":
        """From a file or its content."""
        try:
            content = source if isinstance(source, bytes) else Path(source).read_bytes()
        except OSError as error:
            raise RecipeError(f"The recipe cannot be opened: {error.strerror}. Check its name and folder.") from None
        try:
            document = json.loads(content)
        except (ValueError, RecursionError):
            raise RecipeError("The recipe is damaged: it is not complete JSON. Download it again.") from None
        return from_document(document)

    def to_json(self) -> str:
        return json.dumps(to_document(self), indent=2) + "\n"


def run_as_chosen(
    name: str, series: Series, recipe: Recipe, memo: Memo = no_memo, progress: Progress = no_progress
) -> Result:
    method = method_named(name)
    return method.run(series, chosen_settings(recipe, method.settings, name), memo=memo, progress=progress)


def chosen_settings(recipe: Recipe, settings: type[S], name: str, /, **fixed: Any) -> S:
    """What all methods share, then what was chosen for the one called `name`, then what the caller insists on."""
    return settings.from_values({**recipe.preparation, **recipe.methods.get(name, {}), **fixed})


def to_document(recipe: Recipe) -> dict[str, Any]:
    return {
        "format": _FORMAT,
        "version": _VERSION,
        "reading": dict(recipe.reading),
        "preparation": dict(recipe.preparation),
        "methods": {name: dict(values) for name, values in recipe.methods.items() if values},
        "cleaning": dict(recipe.cleaning),
        "analyses": list(recipe.analyses),
        "decisions": [decision.values() for decision in recipe._decisions],
        "dashboard": {name: dict(values) for name, values in recipe._dashboard.items() if values},
    }


def from_document(document: Any) -> Recipe:
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise RecipeError("This is not an Oddscope recipe. Download one from the Export page.")
    version = document.get("version")
    if type(version) is int and version > _VERSION:
        raise RecipeError(
            f"The recipe has format version {version}, and this Oddscope reads up to {_VERSION}. Update Oddscope."
        )
    try:
        if type(version) is not int or version < 1:
            raise SettingError("It has no format version.")
        if unknown := sorted(document.keys() - to_document(Recipe()).keys()):
            raise SettingError(f"It has unknown parts: {listed([quoted(name) for name in unknown])}.")
        return _checked(_from_version_1(document) if version == 1 else document)
    except SettingError as error:
        raise RecipeError(f"The recipe is damaged. {error}") from None


def _from_version_1(document: dict[str, Any]) -> dict[str, Any]:
    """Version 2 adds options of reading. The detector is written in, so that a new default cannot move it."""
    cleaning = _shaped(document.get("cleaning", {}), dict, "cleaning")
    return document | {"cleaning": {"method": DETECTOR_OF_VERSION_1} | cleaning}


def _checked(document: dict[str, Any]) -> Recipe:
    cleaning = _values(CleaningSettings, document.get("cleaning", {}), "cleaning")
    method_named(CleaningSettings(**cleaning).method)
    analyses = [_shaped(name, str, "analyses") for name in _shaped(document.get("analyses", []), list, "analyses")]
    for name in analyses:
        _settings_of(name)
    decisions = [
        Decision(**_values(Decision, each, "decisions"))
        for each in _shaped(document.get("decisions", []), list, "decisions")
    ]
    if not all(decision.series and decision.start and decision.end for decision in decisions):
        raise SettingError("A decision lacks its series or its times.")
    methods = _shaped(document.get("methods", {}), dict, "methods")
    return Recipe(
        reading=_values(ReadOptions, document.get("reading", {}), "reading"),
        preparation=_values(Preparation, document.get("preparation", {}), "preparation"),
        methods={name: _values(_settings_of(name), values, name) for name, values in methods.items()},
        cleaning=cleaning,
        analyses=tuple(analyses),
        _decisions=tuple(decisions),
        _dashboard=_dashboard(_shaped(document.get("dashboard", {}), dict, "dashboard")),
    )


def _dashboard(parts: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """What only the pages use: the views that are picked, the points labelled by hand, and ARIMA models to compare."""
    picked, labels, kept = (_shaped(parts.get(name, {}), dict, name) for name in ("picked", "labels", "kept_models"))
    for name, value in picked.items():
        for each in _shaped(value, list, name) if name == "compared" else [value]:
            _shaped(each, str, name)
    models = {name: _values(_settings_of(DEFAULT_MODEL), values, name) for name, values in kept.items()}
    return {"picked": picked, "labels": dict.fromkeys(labels, True), "kept_models": models}


def _settings_of(name: str) -> type[Settings]:
    return DecompositionSettings if name == DECOMPOSITION else method_named(name).settings


def _values(settings: type[Settings], values: Any, part: str) -> dict[str, Any]:
    checked = settings.from_values(_shaped(values, dict, part))
    return {name: value for name in values if (value := getattr(checked, name)) is not None}


def _shaped(value: Any, shape: type[T], part: str) -> T:
    if not isinstance(value, shape):
        raise SettingError(f"The part {quoted(part)} has the wrong form.")
    return value
