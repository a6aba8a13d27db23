"""Panels on one time axis, thinned so that a long series draws quickly and loses no extreme or finding."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...core.arrays import Floats, Ints
from ...core.findings import Finding
from ...core.timeline import Timeline
from ...core.wording import number
from ...signal.thinning import THINNED_POINTS, thinned
from .style import BLUE, GREY, MARKERS, chart_text, faded

WHOLE = slice(None)
_MOST_SHADES = 60
_NAMES_ACROSS = 7
_PANEL_GAP = 26
_SHARED_LAYOUT = {
    "margin": {"l": 10, "r": 10, "t": 34, "b": 10},
    "legend": {"orientation": "h", "yanchor": "bottom", "y": 1.01, "x": 0},
}


def styled(figure: go.Figure, height: int, **layout: Any) -> go.Figure:
    """The margins and legend that all charts share."""
    return figure.update_layout(height=height, **_SHARED_LAYOUT, **layout)


class Canvas:
    """Draws the points within `span`. Panels are numbered from 0, top down."""

    def __init__(self, timeline: Timeline, titles: Sequence[str], heights: Sequence[int], span: slice = WHOLE) -> None:
        self._timeline, self._titles, self._heights = timeline, titles, heights
        self._start, self._stop, _ = span.indices(len(timeline))
        # The browser's time goes by the points of all panels together.
        self._keep = THINNED_POINTS // (1 if len(titles) < 3 else 2)
        self._traces: list[dict[str, Any]] = []
        self._shapes: list[dict[str, Any]] = []

    def line(
        self,
        values: Floats,
        name: str,
        colour: str = BLUE,
        *,
        panel: int = 0,
        through: Sequence[int] | Ints = (),
        legend: bool = True,
        clickable: bool = False,
        **line: Any,
    ) -> None:
        """`through` are points that thinning must keep. Only a line with markers reports a click."""
        shown = values[self._start : self._stop]
        points = self._start + thinned(shown, keep=self._keep)
        if len(points) < len(shown):
            # Within a level stretch, points add nothing to the picture.
            moves = np.pad(np.diff(values[points]) != 0, 1, constant_values=True)
            points = points[moves[:-1] | moves[1:]]
        points = np.union1d(points, self._visible(through))
        # A value between two gaps has no line to be seen on.
        known = np.pad(np.isfinite(values[points]), 1)
        alone = points[known[1:-1] & ~known[:-2] & ~known[2:]]
        style = {"color": colour, "width": 1.4, **line}
        marks = (
            {"mode": "lines+markers", "marker": {"size": 2.5, "maxdisplayed": 200}} if clickable else {"mode": "lines"}
        )
        self._add(panel, points, values[points], name, line=style, showlegend=legend, **marks)
        if len(alone):
            marker = {"color": colour, "size": 3}
            self._add(panel, alone, values[alone], name, mode="markers", marker=marker, showlegend=False)

    def band(
        self,
        low: Floats,
        high: Floats,
        name: str,
        colour: str = GREY,
        *,
        panel: int = 0,
        through: Sequence[int] | Ints = (),
        legend: bool = True,
    ) -> None:
        edges = [thinned(edge[self._start : self._stop], self._keep // 2) for edge in (low, high)]
        points = np.union1d(self._start + np.union1d(*edges), self._visible(through))
        points = points[np.isfinite(low[points]) & np.isfinite(high[points])]
        # One outline, since each trace has a fixed cost in the browser.
        around, outline = np.concatenate((points, points[::-1])), np.concatenate((low[points], high[points][::-1]))
        area = {"mode": "none", "fill": "toself", "fillcolor": faded(colour, 0.25), "hoverinfo": "skip"}
        self._add(panel, around, outline, name, showlegend=legend, hovertemplate=None, **area)

    def points(
        self, positions: Ints, values: Floats, name: str, colour: str, symbol: str, *, panel: int = 0, size: int = 8
    ) -> None:
        """Markers on `values` at `positions`."""
        points = self._visible(positions)
        points = points[thinned(values[points])]
        if len(points):
            marker = {"color": colour, "symbol": symbol, "size": size if len(points) < 200 else 0.6 * size}
            self._add(panel, points, values[points], name, mode="markers", marker=marker)

    def named_points(self, positions: Sequence[int], values: Floats, names: Sequence[str], legend: str) -> None:
        """Faint markers, each with its name: in view while there is room for it, and otherwise on hovering."""
        shown = [(at, name) for at, name in zip(positions, names, strict=True) if self._start <= at < self._stop]
        if not shown:
            return
        points = np.array([at for at, _ in shown])
        middle, texts = np.nanmedian(values[self._start : self._stop]), [chart_text(name) for _, name in shown]
        # The furthest out are named first, and each name keeps the others at a distance.
        written, room = [""] * len(points), (self._stop - self._start) / _NAMES_ACROSS
        for place in np.argsort(-np.abs(np.nan_to_num(values[points] - middle)))[:_MOST_SHADES]:
            if not any(text and abs(at - points[place]) < room for at, text in zip(points, written, strict=True)):
                written[place] = chart_text(shown[place][1], 24)
        style = {
            "mode": "markers+text",
            "marker": {"color": faded(GREY, 0.8), "symbol": "circle-open", "size": 8 if len(points) < 100 else 5},
            "textposition": ["top center" if value > middle else "bottom center" for value in values[points]],
            "textfont": {"color": GREY, "size": 10},
            "hovertemplate": "%{hovertext}<br>%{x}<br>%{y:,.6~g}",
        }
        self._add(0, points, values[points], legend, text=written, hovertext=texts, **style)

    def findings(self, findings: Sequence[Finding], values: Floats, *, panel: int = 0) -> None:
        for kind, (colour, symbol) in MARKERS.items():
            shown = [
                f for f in findings if f.kind == kind and f.index < self._stop and f.index + f.length > self._start
            ]
            if not shown:
                continue
            points = np.array([min(max(finding.peak, self._start), self._stop - 1) for finding in shown])
            notes = [f"size {number(f.size)}, score {number(f.score, 3)}" for f in shown]
            marker = {"color": colour, "symbol": symbol, "size": 10 if len(shown) < 200 else 6}
            template = "%{x}<br>%{y:,.6~g}<br>%{text}"
            name = " or ".join(sorted({finding.words for finding in shown}, reverse=True)[:2]).capitalize()
            self._add(
                panel, points, values[points], name, mode="markers", marker=marker, text=notes, hovertemplate=template
            )
            for finding in shown[:_MOST_SHADES]:
                if finding.length > 1:
                    self.shade(finding.index, finding.index + finding.length, colour)
                elif kind.lasts:
                    self.rule(finding.index, colour)

    def shade(self, start: int, stop: int, colour: str) -> None:
        self._shape("rect", start, stop - 1, fillcolor=faded(colour, 0.2), line={"width": 0})

    def rule(self, position: int, colour: str) -> None:
        self._shape("line", position, position, line={"color": colour, "width": 1.2, "dash": "dash"})

    def level(self, value: float, name: str, colour: str = GREY, *, panel: int = 0, legend: bool = True) -> None:
        """A horizontal line, such as a threshold."""
        ends = np.array([self._start, self._stop - 1])
        self._add(
            panel,
            ends,
            np.full(2, value),
            name,
            mode="lines",
            showlegend=legend,
            line={"color": colour, "width": 1, "dash": "dot"},
        )

    def figure(self) -> go.Figure:
        total = sum(self._heights) + _PANEL_GAP * (len(self._heights) - 1)
        axes, top = {}, total
        for panel, (title, height) in enumerate(zip(self._titles, self._heights, strict=True)):
            domain = [max(0, top - height) / total, top / total]
            text = {"text": chart_text(title, height // 7), "font": {"size": 12}}
            axes[_axis(panel).replace("y", "yaxis")] = {
                "domain": domain,
                "title": text,
                "zeroline": False,
                "automargin": True,
            }
            top -= height + _PANEL_GAP
        zone = self._timeline.zone
        time_axis = {
            "type": "date" if self._timeline.dated else "linear",
            "anchor": _axis(len(self._heights) - 1),
            "title": {"text": f"Time in {zone}" if zone else ""},
            "automargin": True,
        }
        layout = {"height": total + 80, "xaxis": time_axis, "shapes": self._shapes, "hovermode": "closest"}
        # Plotly's validation would take longer than all the rest of a slider move; a test does it instead.
        return go.Figure(self._traces, layout | axes | _SHARED_LAYOUT | {"showlegend": True}, _validate=False)

    def _visible(self, positions: Sequence[int] | Ints) -> Ints:
        points = np.asarray(positions, dtype=np.int64)
        return points[(points >= self._start) & (points < self._stop)]

    def _add(self, panel: int, points: Ints, values: Floats, name: str, **trace: Any) -> None:
        x = self._timeline.local(points).to_numpy()
        if self._timeline.dated:
            # Milliseconds travel as binary, and the browser need not parse them.
            x = x.astype("datetime64[us]").view(np.int64) / 1000
        common = {
            "type": "scatter",
            "name": chart_text(name),
            "yaxis": _axis(panel),
            "hovertemplate": "%{x}<br>%{y:,.6~g}",
        }
        self._traces.append({"x": x, "y": values, **common, **trace})

    def _shape(self, kind: str, first: int, last: int, **style: Any) -> None:
        if last >= self._start and first < self._stop:
            x0, x1 = self._timeline.local(np.clip([first, last], self._start, self._stop - 1)).tolist()
            self._shapes.append(
                {"type": kind, "x0": x0, "x1": x1, "y0": 0, "y1": 1, "yref": "paper", "layer": "below", **style}
            )


def _axis(panel: int) -> str:
    return f"y{panel + 1}" if panel else "y"
