"""From releasing each page's main slider to its redrawn chart, in a browser."""

import statistics
import tempfile

from .dashboard import Visitor, open_browser, serve
from .measure import report
from .simulate import hourly_file

# Each slider is dragged to these shares of its track, all far enough apart to change the chart.
_SENSITIVITIES = (0.8, 0.05, 0.9, 0.1, 0.97)
_SLIDERS = {
    "Overview": ("Sensitivity", _SENSITIVITIES),
    "Decomposition": ("Fence", (0.15, 0.4, 0.2, 0.5, 0.1)),
    "Outliers": ("Sensitivity", _SENSITIVITIES),
    "Odd stretches": ("Sensitivity", _SENSITIVITIES),
    "Breaks": ("Penalty", (0.01, 0.3, 0.03, 0.5, 0.0)),
    "ARIMA": ("Critical value", (0.25, 0.95, 0.3, 0.99, 0.22)),
    "Impact": ("Confidence", (0.5, 0.95, 0.3, 0.65, 0.1)),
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


def _after_release(visitor: Visitor, label: str, share: float) -> tuple[float, bool]:
    """The seconds that it took, and whether the chart changed."""
    thumb, mouse = visitor.slider(label).locator("xpath=../.."), visitor.page.mouse
    box, track = thumb.bounding_box(), thumb.locator("xpath=..").bounding_box()
    assert box
    assert track
    mouse.move(box["x"] + box["width"] / 2, y := box["y"] + box["height"] / 2)
    mouse.down()
    mouse.move(track["x"] + share * track["width"], y, steps=2)
    mouse.up()
    visitor.settle()
    times = visitor.page.evaluate("times")
    return float((times.get("drawn") or times["ended"]) - times["release"]) / 1000, "drawn" in times


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, serve() as address, open_browser() as browser:
        for n, limit in ((5000, 0.5), (100_000, 1)):
            visitor = Visitor(browser, address)
            visitor.upload(hourly_file(n, folder, steps=(1.5, -2.5, 4)))
            visitor.page.evaluate(_WATCH)
            for title, (label, shares) in _SLIDERS.items():
                visitor.go_to(title)
                if title == "Decomposition":
                    visitor.press("Trend and seasons", "tab")
                if visitor.page.get_by_text("would be too slow").count():
                    print(f"  {title} declines {n:,} points")
                    continue
                moves = [_after_release(visitor, label, share) for share in shares]
                redraws = [taken for taken, redrawn in moves if redrawn]
                times = redraws or [taken for taken, _ in moves]
                what = f"{title}, {n:,} points, {len(redraws)} of {len(moves)} moves redraw, slowest {max(times):.2f} s"
                report(f"{what}; median", statistics.median(times), at_most=limit)
            visitor.page.context.close()
