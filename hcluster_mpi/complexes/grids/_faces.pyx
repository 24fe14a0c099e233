"""The faces of a slab's cells, from their anchors."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t


def faces_of_cells(
    const uint8_t[:, ::1] present, const uint8_t[:, ::1] below, const int32_t[::1] beyond,
    const int64_t[:, ::1] columns, const int64_t[:, ::1] places, const int64_t[::1] lengths,
    Py_ssize_t n_cells,
):
    """The local numbers of each cell's lower and upper face along each axis of its span.

    ``present`` and ``below`` mark the cells and the faces by anchor and span, and ``beyond``
    numbers the faces of the plane after the last. The i-th axis of span s has the place
    ``places[s, i]`` among the ``lengths`` of the slab, and without it the span is ``columns[s, i]``.
    """
    cdef Py_ssize_t n_axes = lengths.shape[0], degree = columns.shape[1], width = below.shape[1]
    cdef int32_t[::1] faces = np.empty(2 * degree * n_cells, dtype=np.int32)
    if n_cells == 0:
        return np.asarray(faces)
    cdef Py_ssize_t in_plane = present.shape[0] // lengths[0], size = in_plane * width
    cdef int32_t[::1] numbers = np.empty(2 * size, dtype=np.int32)  # of a plane and the next
    cdef int64_t[::1] strides = np.empty(n_axes, dtype=np.int64)
    cdef int64_t[::1] index = np.zeros(n_axes, dtype=np.int64)
    cdef Py_ssize_t plane, anchor, span, i, axis, lower
    strides[n_axes - 1] = width
    for axis in range(n_axes - 1, 0, -1):
        strides[axis - 1] = strides[axis] * lengths[axis]
    cdef int64_t[::1] steps = np.array(strides)  # to the next anchor; from the last, to the first
    for axis in range(1, n_axes):
        steps[axis] *= lengths[axis] > 1
    cdef int32_t* out = &faces[0]
    cdef int32_t count = number(&below[0, 0], size, 0, &numbers[size])
    for plane in range(lengths[0]):
        numbers[:size] = numbers[size:]
        if plane + 1 < lengths[0]:
            count = number(&below[(plane + 1) * in_plane, 0], size, count, &numbers[size])
        else:
            numbers[size:] = beyond
        for anchor in range(in_plane):
            for span in range(present.shape[1]):
                if present[plane * in_plane + anchor, span]:
                    for i in range(degree):
                        lower = anchor * width + columns[span, i]
                        out[0], out[1] = numbers[lower], numbers[lower + steps[places[span, i]]]
                        out += 2
            for axis in range(n_axes - 1, 0, -1):
                index[axis] += 1
                if index[axis] == lengths[axis] - 1:
                    steps[axis] = -index[axis] * strides[axis]
                if index[axis] < lengths[axis]:
                    break
                index[axis], steps[axis] = 0, strides[axis] * (lengths[axis] > 1)
    return np.asarray(faces)


cdef int32_t number(const uint8_t* present, Py_ssize_t n, int32_t count, int32_t* numbers) noexcept:
    cdef Py_ssize_t i
    for i in range(n):
        numbers[i] = count
        count += present[i] != 0
    return count
