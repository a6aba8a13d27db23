import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def absolute_imports(folder):
    names = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                names.add(node.module.split(".")[0])
    return names


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("analysis", {"streamlit", "components", "pages", "analysis", "oddscope"}),
        ("components", {"pages", "oddscope"}),
        ("pages", {"scipy", "statsmodels", "sklearn", "oddscope"}),
    ],
)
def test_imports_run_downward(folder, forbidden):
    imported = absolute_imports(folder)
    assert imported
    assert not imported & forbidden


def test_the_first_page_needs_no_slow_import():
    code = "import sys, components.shell, analysis; analysis.methods(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True, capture_output=True, text=True)
    assert not {"statsmodels", "sklearn", "pmdarima", "stumpy", "numba"} & set(loaded.stdout.split())


def test_each_late_import_holds_the_lock():
    late = []
    for path in (ROOT / "analysis").rglob("*.py"):
        for parent in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            imports = any(isinstance(node, ast.Import | ast.ImportFrom) for node in ast.iter_child_nodes(parent))
            if imports and not isinstance(parent, ast.Module):
                late.append((path.name, ast.unparse(parent).splitlines()[0]))
    assert late
    assert [each for each in late if each[1] != "with IMPORTING:"] == []


def test_every_subpackage_is_shipped():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {path.parent.relative_to(ROOT).parts for path in (ROOT / "analysis").rglob("*.py")}
    assert {".".join(("oddscope", *parts)) for parts in folders} <= set(listed)
