from urllib.parse import urlparse

import pytest

from benchmarks.dashboard import Visitor, serve


@pytest.fixture(scope="session")
def address(browser):
    with serve() as started:
        yield started


@pytest.fixture
def visit(browser, address):
    """Opens a page as a new visitor, with a sample if one is named. No visit may call another host."""
    visitors, hosts = [], set()

    def open_page(name, sample=None):
        visitor = Visitor(browser, f"{address}/{name}")
        visitor.page.on("request", lambda request: hosts.add(urlparse(request.url).hostname))
        visitors.append(visitor)
        if sample:
            visitor.press(sample)
        return visitor

    yield open_page
    for visitor in visitors:
        visitor.page.context.close()
    assert hosts <= {"127.0.0.1", None}
