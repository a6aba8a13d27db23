"""What one visitor has loaded and chosen. It lives apart from the widgets, so it outlasts a page switch."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from analysis import Recipe
from analysis.core.hooks import Progress, no_progress
from analysis.core.series import fingerprint
from analysis.methods.method import Method, S
from analysis.prepare.settings import Preparation
from analysis.prepare.transforms import View, transformed
from analysis.reading.formats.cells import Cells
from analysis.reading.formats.loading import load_cells
from analysis.reading.options import ReadOptions
from analysis.reading.source import Source, open_source
from analysis.reading.taking import Reading, take_series
from analysis.workflow.decisions import Decision, merged
from analysis.workflow.recipe import chosen_settings
from analysis.workflow.saved_work import Upload

from .caching import cached

_UNDO_STEPS = 100
_FOR_PAGES = ("picked", "labels", "kept_models")
_OWN_PARTS = ("reading", "preparation", "cleaning")


@dataclass
class Workspace:
    upload: Upload
    choices: dict[str, dict[str, Any]] = field(default_factory=dict)
    decisions: tuple[Decision, ...] = ()
    history: list[tuple[Decision, ...]] = field(default_factory=list)
    revision: int = 0
    """Counts changes to the decisions, for widgets that start afresh after each."""
    key: str = ""
    saved: Recipe | None = None
    save_error: str = ""

    def chosen(self, topic: str) -> dict[str, Any]:
        """The values that the analyst has set for `reading`, `preparation` or a method; all else is at its default."""
        return self.choices.setdefault(topic, {})

    def note_analysis(self, name: str) -> None:
        self.chosen("analyses")[name] = True

    def decide(self, decisions: Sequence[Decision]) -> None:
        self.history = [*self.history[1 - _UNDO_STEPS :], self.decisions]
        self.decisions, self.revision = merged(self.decisions, decisions), self.revision + 1

    def undo(self) -> None:
        if self.history:
            self.decisions, self.revision = self.history.pop(), self.revision + 1

    def recipe(self) -> Recipe:
        choices = deepcopy({topic: values for topic, values in self.choices.items() if values})
        reading, preparation, cleaning, analyses = (choices.pop(topic, {}) for topic in (*_OWN_PARTS, "analyses"))
        for_pages = {topic: choices.pop(topic, {}) for topic in _FOR_PAGES}
        return Recipe(
            reading=reading,
            preparation=preparation,
            methods=choices,
            cleaning=cleaning,
            analyses=tuple(analyses),
            _decisions=self.decisions,
            _dashboard=for_pages,
        )

    def adopt(self, recipe: Recipe) -> None:
        own = {topic: getattr(recipe, topic) for topic in _OWN_PARTS}
        topics = {**own, **recipe.methods, **recipe._dashboard, "analyses": dict.fromkeys(recipe.analyses, True)}
        self.choices = {topic: dict(values) for topic, values in topics.items()}
        if self.decisions:
            self.history.append(self.decisions)
        self.decisions, self.revision = recipe._decisions, self.revision + 1

    def settings(self, method: Method[S, Any, Any], **fixed: Any) -> S:
        return chosen_settings(self.recipe(), method.settings, method.name, **fixed)

    def preparation(self) -> Preparation:
        return Preparation.from_values(self.chosen("preparation"))

    def view(self) -> View:
        """The series on the analyst's scale."""
        series, preparation = self.reading().series, self.preparation()
        return cached(("view", fingerprint(series), preparation), lambda: transformed(series, preparation))

    def options(self) -> ReadOptions:
        return ReadOptions.from_values(self.chosen("reading"))

    def cells(self) -> Cells:
        return _cells(self.upload, self.options())

    def source(self) -> Source:
        return _source(self.upload, self.options())

    def reading(self) -> Reading:
        return read_upload(self.upload, self.options())


def _cells(upload: Upload, options: ReadOptions) -> Cells:
    key = ("cells", upload.digest, options.sheet, options.separator, options.encoding)
    return cached(key, lambda: load_cells(upload.content, options))


def _source(upload: Upload, options: ReadOptions) -> Source:
    bare = options.without_context()
    return replace(
        cached(("source", upload.digest, bare), lambda: open_source(_cells(upload, bare), bare)), options=options
    )


def read_upload(upload: Upload, options: ReadOptions, progress: Progress = no_progress) -> Reading:
    def in_stages() -> Reading:
        _cells(upload, options)
        progress(0.3)
        source = _source(upload, options)
        progress(0.5)
        return take_series(source)

    return cached(("reading", upload.digest, options), in_stages)


def workspace() -> Workspace | None:
    current: Workspace | None = st.session_state.get("workspace")
    return current


def load(name: str, content: bytes, *, credit: str = "", **options: Any) -> None:
    """Start afresh on another file."""
    st.session_state["workspace"] = Workspace(Upload.of(name, content, credit), {"reading": options})
    st.session_state.pop("stopped", None)
