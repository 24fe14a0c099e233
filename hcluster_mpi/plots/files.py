"""From a result to a figure or a report, and into a file."""

import io
import warnings
from importlib.util import find_spec
from typing import TYPE_CHECKING

import numpy as np

from ..io.atomic import PathLike, check_writable, replacing
from ..io.overwriting import check_result_may_replace
from ..io.suffixes import PICTURES, suffix_of
from ..results.kinds import AnyResult
from ..runtime.errors import HclusterError, InputError
from ..runtime.extras import PICTURE_LIBRARIES, install_line
from ..runtime.log import log
from ..runtime.turns import taking_turns
from .panels import Panel
from .views import panels

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    result: AnyResult,
    path: PathLike | None = None,
    *,
    view: str | None = None,
    force: bool = False,
) -> "Figure":
    """Draw a result. Serial; needs the extra ``plot``.

    Parameters
    ----------
    result : Clustering, Holes, Flow or Paths
        What a function or `load` returned.
    path : path, optional
        A ``.png``, ``.svg`` or ``.pdf`` file for the figure, or an ``.html`` file for a report
        whose views turn and zoom.
    view : str, optional
        One of "clusters", "embedding", "barcode", "spectrum", "subclusters", "cycles" and "angles".
        By default, all that the result has. A flow has "flow", "gradient", "curl", "harmonic",
        "potential" and "ranking" instead.
    force : bool
        Write even over an HDF5 file that is not a result. An input is never written over.

    Returns
    -------
    matplotlib.figure.Figure
        With axes for each view, in the order above.

    Raises
    ------
    InputError
        If the result lacks the view, or the path cannot be written or has another extension.
    HclusterError
        If matplotlib is not installed, or plotly for a report.

    Examples
    --------
    >>> from hcluster_mpi import harmonic_clustering
    >>> result = harmonic_clustering([[0, 1], [1, 2], [0, 2], [2, 3], [3, 4], [2, 4]])
    >>> plot(result, view="embedding").axes[0].get_xlabel()
    'ψ₁'
    """
    _check(result, path, force)
    with taking_turns():
        views = panels(result, view)
        figure = _draw(views)
        if path is not None and suffix_of(path) == ".html":
            _save_report(result, views, path)
        elif path is not None:
            _save_figure(figure, path)
    return figure


def save_picture(result: AnyResult, path: PathLike, view: str | None, force: bool) -> None:
    """Like `plot`, but returns no figure, so that a report need not wait for matplotlib."""
    if suffix_of(path) == ".html":
        _check(result, path, force)
        _save_report(result, panels(result, view), path)
    else:
        plot(result, path, view=view, force=force)


def check_can_plot(path: PathLike | None) -> None:
    """Find out before a long run, and not after it, that its picture cannot be made."""
    if path is not None:
        if suffix_of(path) not in PICTURES:
            raise InputError(f"cannot draw to {path}: end its name in one of {', '.join(PICTURES)}")
        check_writable(path)
    for library in ["matplotlib"] + ["plotly"] * (suffix_of(path) == ".html"):
        if find_spec(library) is None:
            raise HclusterError(
                f"drawing needs {library}, which is in hcluster's extra 'plot': "
                f"run `{install_line(list(PICTURE_LIBRARIES), np.__version__)}`"
            )


def _check(result: AnyResult, path: PathLike | None, force: bool) -> None:
    check_can_plot(path)
    if path is not None:
        check_result_may_replace(result, path, force)


def _draw(views: dict[str, Panel]) -> "Figure":
    from .figure.layout import draw

    return draw(list(views.values()))


def _save_report(result: AnyResult, views: dict[str, Panel], path: PathLike) -> None:
    from .report.page import report

    with replacing(path) as stream:
        stream.write(report(result, views).encode())


def _save_figure(figure: "Figure", path: PathLike) -> None:
    with replacing(path) as stream, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        figure.savefig(stream, format=suffix_of(path)[1:])
    for text in dict.fromkeys(str(warning.message) for warning in caught):
        if text.startswith("Glyph"):
            log.warning("matplotlib's font lacks letters of some names; an .html report has them")
            break
        log.warning(text)


def save_small_png(figure: "Figure", path: PathLike) -> None:
    """A PNG for a manual. Fewer pixels and a palette make it about a quarter of the usual size."""
    from PIL import Image

    figure.savefig(whole := io.BytesIO(), format="png", dpi=100)
    with replacing(path) as stream:
        Image.open(whole).convert("RGB").quantize(255, Image.Quantize.FASTOCTREE).save(
            stream, "png", optimize=True
        )
