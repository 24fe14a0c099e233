from ...runtime.arrays import AnyArray, Ints

def faces_of_cells(
    present: AnyArray,
    below: AnyArray,
    beyond: Ints,
    columns: Ints,
    places: Ints,
    lengths: Ints,
    n_cells: int,
) -> Ints: ...
