"""What import-linter cannot hold; `make lint` checks the layers."""

import ast
import inspect
import subprocess
import sys
from pathlib import Path

from analysis.methods.registry import registered

ROOT = Path(__file__).resolve().parent.parent
PAGE_OF_FOLDER = {
    "points": "outliers",
    "arima_outliers": "arima",
    "discords": "discords",
    "breaks": "changepoints",
    "impact": "impact",
    "scan": "overview",
}


def parsed(*folders):
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    return {path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8")) for path in paths}


def imports(node):
    return [each for each in ast.walk(node) if isinstance(each, ast.Import | ast.ImportFrom)]


def test_the_analysis_imports_itself_relatively():
    """It is `analysis` to the dashboard and `oddscope.analysis` to everyone else."""
    lines = [ast.unparse(each) for tree in parsed("analysis").values() for each in imports(tree)]
    assert "import numpy as np" in lines
    assert [line for line in lines if line.split()[1].split(".")[0] in ("analysis", "oddscope")] == []


def test_the_command_line_uses_only_the_analysis():
    """It lies outside import-linter's view, since it imports from the package above."""
    found = [each for tree in parsed("cli").values() for each in imports(tree) if getattr(each, "level", 0) > 1]
    assert {(each.module or "").split(".")[0] for each in found} == {"analysis"}


def test_the_first_page_needs_no_slow_import():
    code = "import sys, components.shell, analysis; analysis.methods(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True, capture_output=True, text=True)
    assert not {"scipy", "statsmodels", "sklearn", "pmdarima", "stumpy", "numba"} & set(loaded.stdout.split())


def test_no_function_imports():
    """Only `lazy_import` holds the lock that makes a late import safe on a server's threads."""
    trees = parsed("analysis", "components", "pages")
    functions = [(path, node) for path, tree in trees.items() for node in ast.walk(tree)]
    assert [path for path, node in functions if isinstance(node, ast.FunctionDef) and imports(node)] == []


def names_in(tree):
    """Text that equals a method's name, unless it is the address of a page."""
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
    addresses = [call.args[0] for call in calls if ast.unparse(call.func) in ("page_named", "link_to") and call.args]
    texts = [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant) and node not in addresses]
    tests = [call for call in calls if ast.unparse(call.func).endswith((".startswith", ".endswith"))]
    pieces = [node.value for call in tests for node in ast.walk(call) if isinstance(node, ast.Constant)]
    pieces = tuple(piece for piece in pieces if isinstance(piece, str) and len(piece) > 3)
    return {name for name in registered() if name in texts or name.startswith(pieces) or name.endswith(pieces)}


def test_only_its_folder_its_page_and_the_defaults_name_a_method():
    # The shell lists the pages' addresses, and `auto` is also the word for a setting that is left to the data.
    other_meanings = {
        "components/shell.py": {"changepoints", "discords", "impact"},
        "analysis/core/settings.py": {"auto"},
        "analysis/core/wording.py": {"auto"},
    }
    strays = []
    for path, tree in parsed("analysis", "components", "pages", "cli").items():
        for name in names_in(tree) - other_meanings.get(path, set()):
            folder = inspect.getmodule(registered()[name].settings).__name__.split(".")[2]
            homes = (
                f"analysis/methods/{folder}/",
                f"pages/{PAGE_OF_FOLDER[folder]}.py",
                "analysis/methods/defaults.py",
            )
            if not path.startswith(homes):
                strays.append((path, name))
    assert strays == []
