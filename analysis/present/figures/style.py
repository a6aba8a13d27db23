"""One colour and one marker for each kind of finding, from Okabe and Ito's palette for colour-blind readers.

All are mid-tones, so that they show on a light and on a dark page.
"""

import html

from ...core.findings import Kind

BLUE = "#1F7FC0"
SKY = "#56B4E9"
GREEN = "#009E73"
ORANGE = "#E69F00"
VERMILION = "#D55E00"
PURPLE = "#CC79A7"
GREY = "#8A8F98"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, VERMILION, SKY, GREY)

MARKERS = {
    Kind.AO: (VERMILION, "circle"),
    Kind.LS: (PURPLE, "square"),
    Kind.TC: (ORANGE, "triangle-up"),
    Kind.IO: (GREEN, "star"),
    Kind.SLS: (SKY, "hexagon"),
    Kind.DISCORD: (ORANGE, "diamond"),
    Kind.CHANGEPOINT: (GREEN, "bowtie"),
    Kind.FLATLINE: (GREY, "x"),
}


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def chart_text(text: str, most: int = 48) -> str:
    """Users' text for a title or legend, where Plotly would read tags, templates and TeX."""
    short = text if len(text) <= most else text[: most - 1] + "…"
    return html.escape(short, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")
