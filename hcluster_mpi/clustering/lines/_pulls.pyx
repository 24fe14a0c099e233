"""The inner loop of centring."""


def add_pulls(
    const double[:, ::1] cosines, const double[:, ::1] units, const double[::1] masses,
    const double[::1] rivals, double least, double[:, ::1] means,
):
    """Each row pulls its nearest line, by the lead of its squared cosine over the next line's, or
    its rival's, and over ``least``."""
    cdef Py_ssize_t row, line, own, axis
    cdef double nearest, second, square, pull
    for row in range(cosines.shape[0]):
        own, nearest, second = 0, cosines[row, 0] * cosines[row, 0], rivals[row]
        for line in range(1, cosines.shape[1]):
            square = cosines[row, line] * cosines[row, line]
            second = max(second, min(square, nearest))
            own = line if square > nearest else own
            nearest = max(nearest, square)
        pull = masses[row] * max(nearest - second, 0) * max(nearest - least, 0) * cosines[row, own]
        for axis in range(units.shape[1]):
            means[own, axis] += pull * units[row, axis]
