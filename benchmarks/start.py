"""From the command to the first page in a browser, warm: Python's bytecode and the browser's cache are filled."""

import time

from .dashboard import free_port, open_browser, serve
from .measure import report


def main() -> None:
    with open_browser() as browser:
        context, port, from_command, from_visit = browser.new_context(), free_port(), [], []
        for _ in range(5):
            page = context.new_page()
            started = time.perf_counter()
            with serve(port=port) as address:
                listening = time.perf_counter()
                page.goto(address)
                page.wait_for_function("document.body.textContent.includes('Shop sales')", polling=20)
                from_command.append(time.perf_counter() - started)
                from_visit.append(time.perf_counter() - listening)
                page.close()
        report("first page, from the command", min(from_command), at_most=3)
        report("first page, from the moment the server listens", min(from_visit))
