"""The colours of all views."""

from dataclasses import dataclass

import numpy as np

from ..runtime.arrays import Ints

# Okabe and Ito's set for colour-blind readers, less its yellow, which is too faint on white.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000")
GREY = "#c4c4c4"
INK = "#444444"
_SHADES = (0.0, 0.55, -0.5)  # towards white, or towards black


@dataclass(frozen=True)
class Entry:
    """A line of the legend. Without a colour it stands for all clusters from ``cluster`` on."""

    cluster: int
    colour: str | None
    name: str
    size: int

    @property
    def caption(self) -> str:
        return f"{self.name}: {self.size:,}"


def palette(shaded: bool = False) -> list[str]:
    """Grey, the colours and, if ``shaded``, their lighter and darker forms."""
    return [GREY, *(_mixed(c, shade) for shade in _SHADES[: 3 if shaded else 1] for c in COLOURS)]


def pale_palette() -> list[str]:
    """For cells that lie under something bolder."""
    return [
        _mixed(GREY, 0.35),
        *(_mixed(colour, 0.62 if colour == "#000000" else 0.5) for colour in COLOURS),
    ]


def as_rgb(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))


def colour_indices_of(labels: Ints, sublabels: Ints | None = None) -> Ints:
    """Each row's place in the palette. The parts of a cluster get shades of its colour."""
    indices = 1 + labels % len(COLOURS)
    if sublabels is not None and (sublabels >= 0).any():
        parents = np.full(sublabels.max() + 2, -1)
        parents[sublabels + 1] = labels
        ranks = np.argsort(np.argsort(parents, kind="stable"))
        ranks -= np.searchsorted(np.sort(parents), parents)
        indices += len(COLOURS) * (ranks[sublabels + 1] % len(_SHADES))
    return np.where(labels < 0, 0, indices)


def legend(labels: Ints, most: int, noun: str = "cluster") -> list[Entry]:
    """An entry for each of about ``most`` clusters, one for the rest, and the unclustered."""
    unclustered, *sizes = np.bincount(labels + 1).tolist()
    listed = most if len(sizes) > most + 1 else len(sizes)
    entries = [Entry(i, COLOURS[i % len(COLOURS)], f"{noun} {i}", sizes[i]) for i in range(listed)]
    if listed < len(sizes):
        entries.append(Entry(most, None, f"{noun}s {most}–{len(sizes) - 1}", sum(sizes[most:])))
    return entries + [Entry(-1, GREY, "unclustered", unclustered)] * (unclustered > 0)


def _mixed(colour: str, shade: float) -> str:
    if colour == "#000000" and shade < 0:
        shade = 0.3
    channels = np.array(as_rgb(colour))
    mixed = channels + abs(shade) * ((255 if shade > 0 else 0) - channels)
    return "#" + bytes(np.rint(mixed).astype(np.uint8)).hex()


def colour_wheel(count: int = 24) -> list[str]:
    """Grey, and hues of even lightness around a circle."""
    ranks = np.arange(count)[:, None] / count - np.arange(3) / 3
    channels = np.rint([150, 135, 160] + [100, 65, 95] * np.cos(2 * np.pi * ranks)).astype(np.uint8)
    return [GREY, *("#" + bytes(row).hex() for row in channels)]
