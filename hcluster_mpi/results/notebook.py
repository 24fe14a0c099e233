"""A result as a little HTML, with no script and no plotting library."""

from html import escape

from ..runtime.arrays import Ints
from .palette import COLOURS, INK, Entry, legend


def html_summary(summary: str, labels: Ints, noun: str = "cluster") -> str:
    """The summary, and the clusters' sizes in the colours of the pictures."""
    entries = legend(labels, len(COLOURS), noun)
    bar = "".join(
        f'<span style="flex:{entry.size};background:{entry.colour or INK}"></span>'
        for entry in entries
    )
    items = " ".join(
        f'<span style="margin-right:1em">{legend_item(entry)}</span>' for entry in entries
    )
    return (
        f'<div style="max-width:50em">{preformatted(summary)}'
        f'<div style="display:flex;gap:1px;height:0.9em;margin:0.4em 0">{bar}</div>{items}</div>'
    )


def preformatted(text: str) -> str:
    return f'<pre style="white-space:pre-wrap">{escape(text)}</pre>'


def legend_item(entry: Entry) -> str:
    swatch = f'<span style="color:{entry.colour or INK}">{"■" if entry.colour else "▦"}</span>'
    return f'<span style="white-space:nowrap">{swatch} {entry.caption}</span>'
