"""A real server and a real browser, for the benchmarks and the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
ODDSCOPE = str(Path(sys.executable).with_name("oddscope"))
PATIENCE_MS = int(os.environ.get("ODDSCOPE_PATIENCE_MS", 90_000))


def find_browser() -> str | None:
    names = (os.environ.get("ODDSCOPE_BROWSER", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def serve(
    command: Sequence[str] = (ODDSCOPE,), *, port: int = 0, env: Mapping[str, str] | None = None
) -> Iterator[str]:
    """Starts the dashboard outside the checkout and gives its address."""
    port = port or free_port()
    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "log"), "w+") as log:
        settings = {"STREAMLIT_SERVER_HEADLESS": "true", "ODDSCOPE_DATA": folder, **(env or {})}
        server = subprocess.Popen(
            [*command, "--port", str(port)], cwd=folder, env=os.environ | settings, stdout=log, stderr=log
        )
        try:
            deadline = time.monotonic() + PATIENCE_MS / 1000
            while not _listens(port):
                if server.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"The server did not start: {Path(log.name).read_text()}")
                time.sleep(0.02)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()
            server.wait()
        output = Path(log.name).read_text()
        if "Traceback" in output:
            raise RuntimeError(f"The server logged an error:\n{output}")


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def open_browser() -> Iterator[Browser]:
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=find_browser(), args=flags)


class Visitor:
    """One person's tab, at the width of a laptop."""

    def __init__(
        self, browser: Browser, address: str, *, scheme: Literal["light", "dark"] = "light", height: int = 900
    ) -> None:
        context = browser.new_context(viewport={"width": 1366, "height": height}, color_scheme=scheme)
        self.page: Page = context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.goto(address)
        self.page.locator("h1").wait_for()

    def settle(self) -> None:
        """Waits until the script has run to its end and stays there."""
        idle = self.page.locator('[data-testid="stApp"][data-test-script-state="notRunning"]')
        for _ in range(2):
            self.page.wait_for_timeout(250)
            idle.wait_for()
        expect(self.page.get_by_test_id("stException")).to_have_count(0, timeout=1000)

    def upload(self, path: Path) -> None:
        self.page.locator("input[type=file]").first.set_input_files(path)
        self.page.get_by_test_id("stSidebar").get_by_text(path.name).wait_for()
        self.settle()

    def press(self, name: str, role: Literal["button", "tab", "link", "radio"] = "button") -> None:
        self.page.get_by_role(role, name=name).locator("visible=true").first.click()
        self.settle()

    def click_text(self, text: str) -> None:
        self.page.get_by_text(text).locator("visible=true").first.click()
        self.settle()

    def go_to(self, title: str) -> None:
        self.page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
        self.settle()

    def choose(self, label: str, option: str) -> None:
        box = self.page.get_by_role("combobox", name=label).locator("visible=true").first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        self.page.keyboard.press("Escape")
        self.settle()

    def type(self, label: str, text: str) -> None:
        field = self.page.get_by_role("textbox", name=label, exact=True).or_(
            self.page.get_by_role("spinbutton", name=label)
        )
        field.fill(text)
        field.press("Enter")
        self.settle()

    def slider(self, label: str) -> Locator:
        return self.page.get_by_role("slider", name=label).first

    def slide(self, label: str, *keys: str) -> None:
        for key in keys:
            self.slider(label).press(key)
        self.page.wait_for_timeout(300)
        self.settle()

    def download(self, name: str) -> bytes:
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=name).click()
        return started.value.path().read_bytes()

    def tick(self, row: int) -> None:
        """Ticks a row of the first table, which is drawn on a canvas."""
        self.page.get_by_test_id("stDataFrame").first.click(position={"x": 17, "y": 33 * (row + 1) + 16})
        self.settle()

    def click_point(self, index: int) -> None:
        """On the first line of the first chart."""
        script = """(plot, index) => {
            const {xaxis, yaxis} = plot._fullLayout, point = plot.calcdata[0][index];
            return {x: xaxis._offset + xaxis.c2p(point.x), y: yaxis._offset + yaxis.c2p(point.y)};
        }"""
        plot = self.page.locator(".js-plotly-plot:visible").first
        plot.click(position=plot.evaluate(script, index), delay=100)
        self.settle()

    def drag(self, first: float, last: float) -> None:
        """Across the first chart, between these shares of its width."""
        box, mouse = self.page.locator(".nsewdrag").first.bounding_box(), self.page.mouse
        assert box
        mouse.move(box["x"] + first * box["width"], middle := box["y"] + box["height"] / 2)
        mouse.down()
        mouse.move(box["x"] + last * box["width"], middle, steps=5)
        mouse.up()
        self.settle()

    @property
    def answer(self) -> Locator:
        return self.page.get_by_test_id("stMain").locator("h3:visible").first

    def trace(self, name: str, chart: int = 0) -> list[float]:
        """The y values that a chart draws under this name."""
        plot = self.page.locator(".js-plotly-plot:visible").nth(chart)
        script = "(plot, name) => Array.from(plot._fullData.findLast(trace => trace.name === name)?.y ?? [])"
        return list(plot.evaluate(script, name))
