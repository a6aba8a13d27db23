"""Each page's first result on a new server with nothing compiled, when a sample is clicked at once."""

import tempfile
import time

from .dashboard import Visitor, open_browser, serve
from .measure import report

_SAMPLES = {
    "": "Server load",
    "decomposition": "Server load",
    "outliers": "Server load",
    "discords": "Heartbeat",
    "changepoints": "Flow of the Nile",
    "arima": "Air",
    "impact": "Flow of the Nile",
}


def main() -> None:
    with open_browser() as browser:
        for page, sample in _SAMPLES.items():
            with tempfile.TemporaryDirectory() as empty, serve(env={"NUMBA_CACHE_DIR": empty}) as address:
                visitor = Visitor(browser, f"{address}/{page}")
                visitor.page.get_by_role("button", name=sample).click()
                started = time.perf_counter()
                visitor.answer.wait_for()
                report(f"/{page}: from the click to the answer", time.perf_counter() - started, at_most=5)
                visitor.page.context.close()
