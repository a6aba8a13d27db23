"""A long series from the upload to the drawn overview: the time, and the server's peak memory (Linux only)."""

import re
import tempfile
import time
from pathlib import Path

from .dashboard import Visitor, free_port, open_browser, serve
from .measure import report
from .simulate import hourly_file


def _peak_gigabytes(port: int) -> float:
    import psutil

    server = next(child for child in psutil.Process().children() if child.cmdline()[-1:] == [str(port)])
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.pid}/status").read_text())[0]) / 1e6


def main() -> None:
    measured = []
    with tempfile.TemporaryDirectory() as folder, open_browser() as browser:
        for n in (100_000, 1_000_000):
            path, port = hourly_file(n, folder), free_port()
            with serve(port=port) as address:
                visitor = Visitor(browser, address)
                started = time.perf_counter()
                visitor.page.locator("input[type=file]").set_input_files(path)
                visitor.page.locator(".js-plotly-plot .scatterlayer").wait_for()
                measured.append((time.perf_counter() - started, _peak_gigabytes(port)))
                visitor.page.context.close()
    (short_time, short_memory), (long_time, long_memory) = measured
    report("a million points uploaded, scanned and drawn", long_time, at_most=60)
    report("the server's peak memory", long_memory, "GB", at_most=2)
    report("growth in time from 100,000 points", long_time / short_time, "x", at_most=13)
    report("growth in memory from 100,000 points", long_memory / short_memory, "x", at_most=13)
