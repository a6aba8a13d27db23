"""Text on a page. Anything that may hold a user's words goes through `plain`."""

import re
from collections.abc import Iterable

import streamlit as st

_WORD_JOINER = "\u2060"


def plain(text: str) -> str:
    """Markdown that shows exactly `text`: no emphasis, image, link, formula or emoji code."""
    # Bare addresses and :codes: are recognised even when escaped, so an invisible mark breaks them up.
    broken = re.sub(
        r"(:(?=[A-Za-z/+_])|@|(?i:www)(?=\.)|-(?=[->])|[<>](?=[-=]))", rf"\1{_WORD_JOINER}", " ".join(text.split())
    )
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", broken)


def answer(sentence: str) -> None:
    """The sentence that a page opens with."""
    st.subheader(plain(sentence), anchor=False)


def notes(sentences: Iterable[str]) -> None:
    if lines := [plain(sentence) for sentence in sentences]:
        st.caption("  \n".join(lines))


def warn(sentence: str) -> None:
    st.warning(plain(sentence), icon=":material/help:")


def explain(error: Exception) -> None:
    st.error(plain(str(error)), icon=":material/error:")
