from ..runtime.arrays import AnyArray, Floats, Ints

def descend(
    places: Floats,
    offsets: Ints,
    firsts: Ints,
    points: Floats,
    near: Ints,
    reach: AnyArray,
    spacing: float,
) -> Ints: ...
def distinct_moves(visits: Ints, offsets: Ints) -> Ints: ...
def shortest_ways(
    starts: Ints, heads: Ints, steps: Ints, lengths: Floats, pairs: Ints
) -> tuple[Ints, Ints]: ...
def chained(
    moves: Ints, offsets: Ints, starts: Ints, sizes: Ints, ways: Ints
) -> tuple[Ints, Ints, int]: ...
def sums_along(offsets: Ints, steps: Ints, forms: Floats) -> Floats: ...
def largest_on_edges(offsets: Ints, steps: Ints, labels: Ints, n_edges: int) -> Ints: ...
