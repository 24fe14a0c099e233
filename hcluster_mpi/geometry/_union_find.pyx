"""Connected components, and when each of them ends as edges are added."""

import numpy as np

from libc.stdint cimport int32_t, int64_t

from ._find cimport find


def merge(Py_ssize_t n, pairs):
    """Join the pairs in turn; of two components, that with the lower node lives on.

    Gives the lowest node of each node's component, and the pair that ended each, or -1.
    """
    cdef const int32_t[:, ::1] ends = np.ascontiguousarray(pairs, dtype=np.int32)
    cdef int32_t[::1] parents = np.arange(n, dtype=np.int32)
    cdef int64_t[::1] ended_by = np.full(n, -1, dtype=np.int64)
    cdef Py_ssize_t i
    cdef int32_t a, b
    for i in range(ends.shape[0]):
        a, b = find(&parents[0], ends[i, 0]), find(&parents[0], ends[i, 1])
        if a != b:
            parents[max(a, b)], ended_by[max(a, b)] = min(a, b), i
    for i in range(n):
        parents[i] = parents[parents[i]]
    return np.asarray(parents), np.asarray(ended_by)
