"""A program written against a release keeps working: nothing that a release had may go."""

import json
from pathlib import Path

import pytest

from tests.released.surface import FACTS, settings_classes

SURFACES = sorted(Path(__file__).parent.glob("*/surface.json"))


@pytest.fixture(params=SURFACES, ids=lambda path: path.parent.name)
def pinned(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


@pytest.mark.parametrize("part", FACTS)
def test_nothing_has_gone(pinned, part):
    assert pinned[part]
    assert set(pinned[part]) - set(FACTS[part]()) == set()


def test_every_method_and_setting_takes_the_values_that_it_took(pinned):
    classes = settings_classes()
    for owner, settings in pinned["accepted_values"].items():
        assert set(settings) - set(classes[owner].specs()) == set(), owner
        for name, values in settings.items():
            for value in values:
                assert getattr(classes[owner].from_values({name: value}), name) is not None, (owner, name, value)
