"""Other views of a cloud, in which its holes may show through the noise."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...geometry import denoising
from ...geometry.landmarks import sample_of
from ...runtime.arrays import Floats, Ints
from .alpha import AlphaComplex
from .cloud import PointCloud, View
from .points import MOST_ALPHA_DIMENSIONS, with_complex

FEWEST_POINTS = 50  # in which noise can be told from shape
BLURRED, DROWNED = 0.15, 0.3  # of `blur`
MOST_DIFFUSED, MOST_PRUNED = 1500, 5000  # points, in many dimensions


def views_of(cloud: PointCloud) -> Iterator[PointCloud]:
    """To be tried in turn. A metric that was asked for is the only one."""
    n, dimension = cloud.embedded.shape
    is_free = cloud.metric is None and cloud.box is None and not cloud.keeps_metric
    if (
        not is_free
        or cloud.kind == "alpha"
        or dimension <= MOST_ALPHA_DIMENSIONS
        or n < FEWEST_POINTS
    ):
        yield cloud
    elif (axes := denoising.axes_above_noise(cloud.points)) is not None:
        note = f"on the {axes.shape[1]} principal axes that stand above the noise"
        yield (projected := _seen(cloud, View(cloud.points @ axes, None, note)))
        if denoising.blur(projected.embedded) > BLURRED:
            yield diffused(projected)
    elif (blur := denoising.blur(cloud.points)) > DROWNED:
        yield diffused(cloud)
        yield cloud
    else:
        yield cloud
        if blur > BLURRED:  # elsewhere, diffusion would only magnify the chance gaps
            yield diffused(cloud)


def diffused(cloud: PointCloud) -> PointCloud:
    space = cloud.embedded
    rows = sample_of(len(space), MOST_DIFFUSED)
    note = "by diffusion distance on the graph of nearest neighbours"
    note += f" among {MOST_DIFFUSED:,} landmarks" * (rows is not None)
    note = f"{cloud.view.note}, {note}" if cloud.view else note
    coordinates = denoising.diffusion_map(space if rows is None else space[rows])
    return with_complex(
        replace(cloud, view=View(coordinates, rows, note, space), metric="diffusion"), "rips"
    )


def without_strays(cloud: PointCloud) -> PointCloud | None:
    """None if there are none to speak of."""
    space, view = cloud.embedded, cloud.view
    if cloud.box is not None or len(space) < FEWEST_POINTS or (view and view.rows is not None):
        return None
    rows = sample_of(
        len(space), MOST_PRUNED if space.shape[1] > MOST_ALPHA_DIMENSIONS else len(space)
    )
    drawn = np.arange(len(space)) if rows is None else rows
    are_strays = denoising.are_strays(space[drawn])
    if not are_strays.any():
        return None
    note = f"without {np.count_nonzero(are_strays):,} strays"
    note += f" among {len(drawn):,} landmarks" * (rows is not None)
    note = f"{view.note}, {note}" if view else note
    kept = drawn[~are_strays]
    return replace(
        cloud, view=View(space[kept], kept, note, space, n_strays=len(drawn) - len(kept))
    )


def on_landmarks(cloud: PointCloud, places: Ints) -> PointCloud:
    view, note = cloud.view, f"on {len(places):,} landmarks, which label the other points"
    space = cloud.embedded if view is None or view.space is None else view.space
    note = f"{view.note}, {note}" if view else note
    return replace(cloud, view=View(cloud.embedded[places], cloud.ids_of(places), note, space))


def may_have_strays(merges: Floats) -> bool:
    """From the scales at which a cloud's points join. Those of an even sample end sharply."""
    return bool(len(merges)) and (merges > 2.5 * np.median(merges)).mean() > 0.005


def _seen(cloud: PointCloud, view: View) -> PointCloud:
    seen = with_complex(replace(cloud, view=view), "auto")
    is_quadratic = isinstance(seen, AlphaComplex) and seen.excessive_size
    return with_complex(seen, "rips") if is_quadratic else seen
