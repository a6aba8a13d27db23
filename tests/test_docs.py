import re
import shlex
from pathlib import Path

import pytest
from oddscope.cli import main

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [block for page in PAGES for block in pattern.findall(page.read_text(encoding="utf-8"))]


@pytest.fixture(autouse=True)
def beside_the_samples(tmp_path, monkeypatch):
    for name in ("sample_data", "tests"):
        (tmp_path / name).symlink_to(ROOT / name)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: re.findall(r"analysis import (.*)", code)[0])
def test_python_examples_hold(code):
    assert "assert " in code
    exec(code, {})


@pytest.mark.parametrize("line", re.findall(r"^oddscope .*", "".join(blocks("sh")), re.MULTILINE))
def test_commands_succeed(line):
    assert main(shlex.split(line)[1:]) == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
