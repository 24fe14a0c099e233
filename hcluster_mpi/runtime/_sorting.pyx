"""A stable argsort of floats, several times as fast as numpy's on millions of them."""

import numpy as np

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

cdef enum:
    DIGIT = 11


cdef inline uint64_t key_of(double value) noexcept:
    """Bits that rise with the value."""
    cdef uint64_t bits
    value += 0.0  # -0 becomes 0
    memcpy(&bits, &value, 8)
    return ~bits if bits >> 63 else bits | <uint64_t>1 << 63


def rising_order(const double[:] values):
    """A radix sort of the upper halves, then a comparison sort of what those leave tied."""
    cdef Py_ssize_t n = values.shape[0], i, start = 0, shift, k
    if n >= 2**31:
        raise MemoryError("more than 2^31 values to sort on one rank")
    cdef uint64_t[::1] items = np.empty(n, dtype=np.uint64), spare = np.empty(n, dtype=np.uint64)
    cdef int32_t[::1] order = np.empty(n, dtype=np.int32)
    cdef vector[uint32_t] starts
    cdef vector[pair[uint64_t, int32_t]] tied
    cdef uint64_t digit
    cdef bint differ
    for i in range(n):
        items[i] = key_of(values[i]) >> 31 << 31 | i
    for shift in range(31, 64, DIGIT):
        starts.assign((1 << DIGIT) + 1, 0)
        for i in range(n):
            starts[(items[i] >> shift & (1 << DIGIT) - 1) + 1] += 1
        for i in range(1 << DIGIT):
            starts[i + 1] += starts[i]
        for i in range(n):
            digit = items[i] >> shift & (1 << DIGIT) - 1
            spare[starts[digit]] = items[i]
            starts[digit] += 1
        items, spare = spare, items
    for i in range(n):
        order[i] = items[i] & 0x7FFFFFFF
        if i + 1 < n and items[i + 1] >> 31 == items[i] >> 31:
            continue
        if i > start:
            tied.clear()
            differ = False
            for k in range(start, i + 1):
                tied.push_back(pair[uint64_t, int32_t](key_of(values[order[k]]), order[k]))
                differ |= tied.back().first != tied[0].first
            if differ:
                sort(tied.begin(), tied.end())
                for k in range(start, i + 1):
                    order[k] = tied[k - start].second
        start = i + 1
    return np.asarray(order)
