"""What to take away: the cleaned data, the findings, a report, and the recipe that repeats it all."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from functools import partial

import streamlit as st

from analysis import OddscopeError, Recipe, RecipeError
from analysis.core.hooks import Progress
from analysis.methods.defaults import DEFAULT_OVERVIEW
from analysis.present.own_table import own_table, require_own_table
from analysis.present.report import report_html
from analysis.present.sections import analysis_title
from analysis.present.tables import FORMATS, file_bytes, require_excel_size
from analysis.present.words import cleaning_words
from analysis.workflow.cleaning.treating import Cleaning
from analysis.workflow.review import review_table
from components.caching import cached
from components.cleaning import current_cleaning, review_items
from components.controls import pick
from components.downloads import download, download_cleaned, download_table, file_name
from components.shell import link_to, page
from components.state import Workspace
from components.text import answer, explain, notes, warn
from components.work import StoppedError, remembered


def render(space: Workspace) -> None:
    top = st.container()
    data, report, recipe = st.columns(3, border=True)
    with recipe:
        _recipe(space)
    with top:
        cleaning = current_cleaning(space)
        answer(cleaning_words(cleaning))
        for note in cleaning.notes:
            warn(note)
        notes(cleaning.detected.notes)
        link_to("review", "Review the changes")
    with data:
        _data(space, cleaning)
    with report:
        _report(space)
    _repeat(space)


def _data(space: Workspace, cleaning: Cleaning) -> None:
    st.markdown("**Data**")
    form = pick("Format", FORMATS, space.chosen("picked"), "format")
    reading = space.reading()
    content = space.upload.content
    items = review_items(space, cleaning)

    own_rows = len(reading.source.table.lines)
    with _reason_instead():
        require_excel_size(len(cleaning.series) * (form == "xlsx"))
        download_cleaned(space, cleaning, form)
    with _reason_instead():
        require_excel_size(own_rows * (form == "xlsx"))
        require_own_table(reading, cleaning)
        make = partial(own_table, content, reading, cleaning, form)
        download_table(space, "my table", make, f"with_cleaned.{form}", own_rows)
        st.caption("Your own rows and columns, with the cleaned values as one more column.")

    def findings(progress: Progress) -> bytes:
        return file_bytes(review_table(items, cleaning), form, progress)

    download_table(space, "findings", findings, f"findings.{form}", len(items))


@contextmanager
def _reason_instead() -> Iterator[None]:
    """A file that cannot be made leaves a note in place of its button."""
    try:
        yield
    except OddscopeError as error:
        notes([str(error)])


def _report(space: Workspace) -> None:
    st.markdown("**Report**")
    analyses = space.chosen("analyses")
    st.session_state["reported"] = others = [name for name in analyses if name != DEFAULT_OVERVIEW]

    def keep_chosen() -> None:
        for name in set(others) - set(st.session_state["reported"]):
            del analyses[name]

    hint = "Each analysis that you open joins the review and the report. Remove those you do not want."
    st.multiselect(
        "Also included",
        others,
        format_func=analysis_title,
        key="reported",
        on_change=keep_chosen,
        help=hint,
        placeholder="no other analysis",
        wrap=True,
    )
    series, recipe, title = space.reading().series, space.recipe(), space.upload.name
    key = ("report", space.upload.digest, title, recipe.to_json(), date.today())
    with suppress(StoppedError):
        html = remembered("Writing the report", key, partial(report_html, series, recipe, title, cached))
        download("report", lambda: html, file_name(space, "report.html"), type="primary")
    st.caption("One HTML file with the overview, the cleaning and your decisions. It opens offline and prints to PDF.")


def _recipe(space: Workspace) -> None:
    st.markdown("**Recipe**")
    st.caption("All your settings and decisions, to repeat them on newer data.")
    # The recipe is taken on the click, so that it holds what the rest of this page adds to it.
    download("recipe", lambda: space.recipe().to_json(), file_name(space, "recipe.json"), mime="application/json")

    def load() -> None:
        if file := st.session_state["recipe"]:
            try:
                space.adopt(Recipe.load(file.getvalue()))
            except RecipeError as error:
                st.session_state["recipe error"] = error
            else:
                st.toast("The recipe is in use.", icon=":material/check:")

    st.file_uploader("Load a recipe", key="recipe", on_change=load, max_upload_size=50)
    if error := st.session_state.pop("recipe error", None):
        explain(error)


def _repeat(space: Workspace) -> None:
    data, recipe = space.upload.name, file_name(space, "recipe.json")
    st.markdown("**The same without the dashboard**")
    st.code(shlex.join(["oddscope", "clean", data, "--recipe", recipe, "-o", "cleaned", "--report"]), "bash")
    lines = (
        "from oddscope.analysis import Recipe, clean, read\n",
        f"recipe = Recipe.load({recipe!r})",
        f"series = read({data!r}, **recipe.reading)",
        "table = clean(series, recipe)",
    )
    st.code("\n".join(lines), "python")


if __name__ == "__main__":
    page("Export", render)
