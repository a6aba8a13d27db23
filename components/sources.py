"""The three ways in: a file, pasted text or a sample."""

import streamlit as st

from analysis.reading.samples import Sample, catalogue

from . import state


def offer_sources() -> None:
    upload, paste = st.tabs(["Upload a file", "Paste a table"])
    upload.file_uploader(
        "CSV, text, Excel, OpenDocument, Parquet or JSON, also zipped. Your data stays on this machine.",
        key="file",
        on_change=_load_file,
    )
    with paste.form("paste", border=False):
        st.text_area("Copy the cells from a spreadsheet, with or without a header.", key="pasted", height=140)
        st.form_submit_button("Use this table", on_click=_load_pasted)
    st.markdown("**Or try a sample**")
    samples = list(catalogue().values())
    for first in range(0, len(samples), 4):
        for column, sample in zip(st.columns(4), samples[first : first + 4], strict=False):
            with column.container(border=True, height="stretch", gap="xsmall"):
                st.button(sample.title, on_click=_load_sample, args=(sample,), width="stretch")
                st.caption(sample.about)


def _load_file() -> None:
    if file := st.session_state["file"]:
        state.load(file.name, file.getvalue())


def _load_pasted() -> None:
    state.load("Pasted table", st.session_state["pasted"].encode(errors="replace"))


def _load_sample(sample: Sample) -> None:
    state.load(sample.path.name, sample.path.read_bytes(), credit=f"{sample.source} {sample.terms}", **sample.options)
