"""Widgets made from the declaration of a setting."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from analysis import SettingError
from analysis.core.settings import Choice, Number, Settings, Several, Switch
from analysis.methods.method import D, Family, Method
from analysis.methods.registry import members

from .text import plain

# Beyond this many steps a slider cannot be set to a chosen value.
_MOST_STEPS = 2000


@dataclass(frozen=True)
class Controls:
    """Edits `chosen`, the values that the analyst has set. The others show what is `in_use`, or their default."""

    settings: type[Settings]
    chosen: dict[str, Any]
    topic: str
    in_use: Mapping[str, Any] = field(default_factory=dict)
    resets: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For a setting, the others whose values mean nothing once it changes."""

    def current(self, name: str) -> Any:
        if name in self.chosen:
            return self.chosen[name]
        return self.in_use.get(name, self.settings.specs()[name].default)

    def show(self, *names: str) -> None:
        for name in names:
            domain, value = self.settings.specs()[name].domain, self.current(name)
            if isinstance(domain, Choice):
                self.select(name, domain.options)
            elif isinstance(domain, Several) and isinstance(domain.each, Choice):
                self._pills(name, domain.each.options)
            elif isinstance(domain, Switch):
                self._widget(st.toggle, name, value)
            elif isinstance(domain, Number):
                self.number(name, domain.low, domain.high)
            else:
                self.text(name)

    def number(self, name: str, low: float, high: float) -> None:
        """A slider over the part of a setting's range that suits the series."""
        domain, value = self.settings.specs()[name].domain, self.current(name)
        assert isinstance(domain, Number)
        kind = type(domain.step)
        if value is not None:
            value, low, high = kind(value), min(low, value), max(high, value)
        top = None if high == float("inf") else kind(max(high, low + domain.step))
        bounds = {"min_value": kind(low), "max_value": top, "step": domain.step}
        if value is None or (high - low) / domain.step > _MOST_STEPS:
            self._widget(st.number_input, name, value, value=None, placeholder="automatic", **bounds)
        else:
            self._widget(st.slider, name, value, format="%d" if kind is int else "%.3g", **bounds)

    def select(self, name: str, options: Mapping[Any, str], *, placeholder: str = "automatic") -> None:
        value = self.current(name)
        if value is not None and value not in options:
            options = {value: str(value), **options}
        clearable = {"index": None} if value is None else {}
        self._widget(
            st.selectbox,
            name,
            value,
            options=list(options),
            format_func=options.get,
            placeholder=placeholder,
            **clearable,
        )

    def select_several(self, name: str, options: Mapping[Any, str]) -> None:
        value = [item for item in self.current(name) or () if item in options]
        self._widget(
            st.multiselect, name, value, options=list(options), format_func=options.get, placeholder="none", wrap=True
        )

    def _pills(self, name: str, options: Mapping[str, str]) -> None:
        shown = list(self.current(name))
        self._widget(
            st.pills, name, shown, options=list(options), format_func=options.get, selection_mode="multi", wrap=True
        )

    def text(self, name: str, *, placeholder: str = "automatic") -> None:
        value = self.current(name)
        if isinstance(value, tuple):
            value = ", ".join(f"{item:.10g}" if isinstance(item, float) else str(item) for item in value) or "none"
        text = f"{value:.10g}" if isinstance(value, float) else value or ""
        self._widget(st.text_input, name, text, placeholder=placeholder)

    def _others(self) -> dict[str, Any]:
        """A value is checked beside those already chosen, since two may contradict each other."""
        return {name: value for name, value in self.chosen.items() if name in self.settings.specs()}

    def _widget(self, widget: Callable[..., Any], name: str, shown: Any, /, **arguments: Any) -> None:
        spec, key = self.settings.specs()[name], f"{self.topic}-{name}"
        st.session_state[key] = shown
        widget(spec.label, key=key, help=spec.help, on_change=self._store, args=(name, key), **arguments)

    def _store(self, name: str, key: str) -> None:
        value = st.session_state[key]
        if value is None or value == "":
            self.chosen.pop(name, None)
        else:
            try:
                self.chosen[name] = getattr(self.settings(**self._others() | {name: value}), name)
            except SettingError as error:
                st.toast(plain(str(error)), icon=":material/error:", duration="long")
                return
        for dependent in self.resets.get(name, ()):
            self.chosen.pop(dependent, None)


def pick(label: str, options: Mapping[str, str], picked: dict[str, Any], key: str) -> str:
    """A choice among methods or views, remembered in `picked`. The first is the default."""
    st.session_state[key] = picked[key] if picked.get(key) in options else next(iter(options))
    chosen: str = st.selectbox(
        label,
        list(options),
        format_func=options.__getitem__,
        key=key,
        on_change=lambda: picked.update({key: st.session_state[key]}),
    )
    return chosen


def pick_member(label: str, family: Family[D], picked: dict[str, Any], key: str) -> Method[Any, Any, D]:
    offered = members(family)
    return offered[pick(label, {name: method.title for name, method in offered.items()}, picked, key)]


def forget(chosen: dict[str, Any], names: Iterable[str]) -> None:
    """Let these settings go back to their defaults."""
    for name in names:
        chosen.pop(name, None)
