"""Installs the project as users do, into a folder of its own, and runs it from elsewhere."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from benchmarks.dashboard import ROOT, Visitor, serve

pytestmark = pytest.mark.skipif(not shutil.which("git") or os.name == "nt", reason="needs git and a POSIX layout")

NOT_SHIPPED = ("tests", "benchmarks")


def call(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    source = folder / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".git", ".venv", "build", "*.egg-info", "*cache*"))
    if request.param == "wheel":
        call(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, source)
        target = next(folder.glob("*.whl"))
    else:
        for step in ("init", "add .", "-c user.name=test -c user.email=test@localhost commit -m test"):
            call("git", *step.split(), cwd=source)
        target = f"git+{source.as_uri()}"
    venv.create(folder / "env", symlinks=True)
    call(sys.executable, "-m", "pip", "--python", folder / "env/bin/python", "install", "--quiet", "--no-deps", target)
    shutil.rmtree(source)
    packages = next(folder.glob("env/lib/*/site-packages"))
    assert {path.name.split("-")[0] for path in packages.iterdir()} == {"oddscope"}
    # Lends the dependencies. A path in a .pth file does not activate the editable install that lies there.
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "env/bin/oddscope", packages / "oddscope"


def test_every_module_and_data_file_is_shipped(installed):
    shipped = {path.relative_to(installed[1]) for path in installed[1].rglob("*")}
    folders = [path for path in ROOT.iterdir() if path.name not in NOT_SHIPPED and any(path.glob("*.py"))]
    files = [*ROOT.glob("*.py"), ROOT / "py.typed", ROOT / ".streamlit/config.toml"]
    files += [path for folder in folders for path in folder.rglob("*") if path.is_file() and path.suffix != ".md"]
    needed = {path.relative_to(ROOT) for path in files if "__pycache__" not in path.parts}
    assert Path("analysis/present/report.html") in needed
    assert needed - shipped == set()


def test_a_sample_is_cleaned_from_another_folder(installed, tmp_path):
    command, package = installed
    call(command, "clean", package / "sample_data/shop_sales.csv", "-o", "out", "--report", cwd=tmp_path)
    assert "gap filled" in (tmp_path / "out/shop_sales_cleaned.csv").read_text(encoding="utf-8")
    assert "Cleaning and decisions" in (tmp_path / "out/shop_sales_report.html").read_text(encoding="utf-8")


def test_the_command_works_outside_the_checkout(installed, tmp_path):
    command, package = installed
    record = json.loads(
        call(command, "run", "tsoutliers", package / "sample_data/shop_sales.csv", "--json", cwd=tmp_path)
    )
    assert record["findings"][0]["index"] == 327
    code = "import oddscope.analysis as a; print(len(a.load_sample('nile')), a.__file__)"
    length, origin = call(command.with_name("python"), "-c", code, cwd=tmp_path).split()
    assert (length, Path(origin).is_relative_to(package)) == ("100", True)


def test_compiled_methods_work_with_nowhere_to_write(installed, tmp_path):
    """A file in the place of each cache folder blocks it for any user, as permissions would not for root."""
    command, package = installed
    for folder in ("breaks", "discords"):
        shutil.rmtree(blocked := package / "analysis/methods" / folder / "__pycache__", ignore_errors=True)
        blocked.touch()
    (nowhere := tmp_path / "home").touch()
    places = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(nowhere))
    output = call(command, "run", "scan", package / "sample_data/nile.csv", "--json", env=os.environ | places)
    assert [each["index"] for each in json.loads(output)["findings"]] == [28]
    assert not list(package.rglob("*.nbi"))


def test_the_dashboard_works_outside_the_checkout(installed, browser):
    with serve([str(installed[0])]) as address:
        visitor = Visitor(browser, f"{address}/outliers")
        visitor.press("Shop sales")
        assert "2023-11-24" in visitor.answer.inner_text()
