"""From releasing each page's main slider to its redrawn chart, in a browser."""

import statistics
import tempfile

from .dashboard import Visitor, open_browser, serve
from .measure import report
from .simulate import hourly_file

_SLIDERS = {
    "Overview": "Sensitivity",
    "Decomposition": "Fence",
    "Outliers": "Sensitivity",
    "Odd stretches": "Sensitivity",
    "Breaks": "Penalty",
    "ARIMA": "Critical value",
    "Impact": "Confidence",
}
# A chart that has not changed is not redrawn; the end of the script then counts.
_WATCH = """() => {
    window.times = {};
    window.addEventListener('pointerup', () => times = {release: performance.now()}, true);
    new MutationObserver(changes => {
        const plot = document.querySelector('.js-plotly-plot');
        if (changes.some(change => plot?.contains(change.target))) times.drawn = performance.now();
        if (changes.some(change => change.attributeName === 'data-test-script-state')) times.ended = performance.now();
    }).observe(document.body, {subtree: true, childList: true, attributeFilter: ['d', 'data-test-script-state']});
}"""


def _after_release(visitor: Visitor, label: str, pixels: int) -> float:
    box, mouse = visitor.slider(label).locator("xpath=../..").bounding_box(), visitor.page.mouse
    assert box
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    mouse.move(x, y)
    mouse.down()
    mouse.move(x + pixels, y, steps=2)
    mouse.up()
    visitor.settle()
    times = visitor.page.evaluate("times")
    return float(max(times.get("drawn", 0), 0 if "drawn" in times else times["ended"]) - times["release"]) / 1000


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, serve() as address, open_browser() as browser:
        for n, limit in ((5000, 0.5), (100_000, 1)):
            visitor = Visitor(browser, address)
            visitor.upload(hourly_file(n, folder))
            visitor.page.evaluate(_WATCH)
            for title, label in _SLIDERS.items():
                visitor.go_to(title)
                if visitor.page.get_by_text("would be too slow").count():
                    print(f"  {title} declines {n:,} points")
                    continue
                taken = [_after_release(visitor, label, pixels) for pixels in (-8, 14, 8)]
                report(f"{title}, {n:,} points, median of 3 moves", statistics.median(taken), at_most=limit)
            visitor.page.context.close()
