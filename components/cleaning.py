"""The cleaning in force, which the Outliers, Review and Export pages share."""

from dataclasses import replace
from functools import partial

from analysis import OddscopeError
from analysis.core.series import fingerprint
from analysis.workflow.cleaning.treating import Cleaning, apply_recipe
from analysis.workflow.review import Item, review_list, reviewed_methods

from .caching import cached
from .state import Workspace
from .text import notes
from .work import StoppedError, run_method, watched


def current_cleaning(space: Workspace) -> Cleaning:
    series, recipe = space.reading().series, replace(space.recipe(), analyses=(), _dashboard={})
    key = ("cleaning", fingerprint(series), recipe.to_json())
    return watched("Cleaning", key, partial(apply_recipe, series, recipe, cached))


def review_items(space: Workspace, cleaning: Cleaning) -> list[Item]:
    """The findings of the detector, the overview, and every method that was run on its own page."""
    results = [cleaning.detected]
    for method in reviewed_methods(space.recipe()):
        try:
            results.append(run_method(method, space.reading().series, space))
        except StoppedError:
            continue  # The review goes on without this method.
        except OddscopeError as error:
            notes([f"{method.title} adds no findings: {error}"])
    return review_list(cleaning.series, results, space.decisions)
