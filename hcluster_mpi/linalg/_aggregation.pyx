"""The loops of smoothed aggregation, on one rank's rows.

Matrices are CSR in local numbers, with the ghosts' columns after the owned ones. Blocks have four
columns, since fetching a matrix entry costs more than using it four times.
"""

import numpy as np

cimport cython
from libc.math cimport fabs, sqrt
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

WIDTH = 4

cdef enum:
    AHEAD = 96  # entries; the rows of a block that they name are asked for before they are needed

cdef extern from *:
    void prefetch "__builtin_prefetch"(const void*) nogil


cdef struct Four:
    double a, b, c, d


cdef struct Sum:
    double value
    int64_t mark


cdef inline Four* fours(const double[:, ::1] block) noexcept:
    return <Four*>&block[0, 0]


cdef inline Four plus(Four x, double factor, Four y) noexcept nogil:
    x.a, x.b = x.a + factor * y.a, x.b + factor * y.b
    x.c, x.d = x.c + factor * y.c, x.d + factor * y.d
    return x


cdef inline Four times(double factor, Four x) noexcept nogil:
    x.a, x.b, x.c, x.d = factor * x.a, factor * x.b, factor * x.c, factor * x.d
    return x


cdef inline Four plus_each(Four x, Four factors, Four y) noexcept nogil:
    x.a, x.b = x.a + factors.a * y.a, x.b + factors.b * y.b
    x.c, x.d = x.c + factors.c * y.c, x.d + factors.d * y.d
    return x


cdef inline Four zero() noexcept nogil:
    cdef Four x
    x.a = x.b = x.c = x.d = 0
    return x


cdef object as_array(Four x):
    return np.array([x.a, x.b, x.c, x.d])


cdef class Sparse:
    cdef readonly object indptr, columns, values
    cdef readonly Py_ssize_t n_rows, n_columns
    cdef int64_t* starts
    cdef int32_t* at
    cdef double* entries

    def __init__(self, indptr, columns, values, Py_ssize_t n_columns):
        self.indptr = np.ascontiguousarray(indptr, dtype=np.int64)
        self.columns = np.ascontiguousarray(columns, dtype=np.int32)
        self.values = np.ascontiguousarray(values, dtype=np.float64)
        cdef int64_t[::1] starts = self.indptr
        cdef int32_t[::1] at = self.columns
        cdef double[::1] entries = self.values
        self.starts, self.at, self.entries = &starts[0], &at[0], &entries[0]
        self.n_rows, self.n_columns = starts.shape[0] - 1, n_columns

    @cython.final
    cdef inline Four gathered(
        self, int64_t first, int64_t last, const Four* x, int64_t ahead
    ) noexcept:
        cdef Four total = zero()
        cdef const int32_t* at = self.at
        cdef const double* entries = self.entries
        cdef int64_t k
        if first + ahead < 0 or last + ahead > self.starts[self.n_rows]:
            ahead = 0
        for k in range(first, last):
            prefetch(&x[at[k + ahead]])
            total = plus(total, entries[k], x[at[k]])
        return total

    def diagonal_places(self):
        cdef int64_t[::1] places = np.zeros(self.n_rows, dtype=np.int64)
        cdef Py_ssize_t i, k
        for i in range(self.n_rows):
            for k in range(self.starts[i], self.starts[i + 1]):
                places[i] += k * (self.at[k] == i)
        return np.asarray(places)

    def scale(self, const double[::1] factors):
        """Rows and columns alike, in place."""
        cdef Py_ssize_t i, k
        for i in range(self.n_rows):
            for k in range(self.starts[i], self.starts[i + 1]):
                self.entries[k] *= factors[i] * factors[self.at[k]]

    def transposed(self):
        cdef int64_t[::1] starts = np.zeros(self.n_columns + 2, dtype=np.int64)
        cdef int32_t[::1] rows = np.empty(self.starts[self.n_rows], dtype=np.int32)
        cdef double[::1] values = np.empty(rows.shape[0])
        cdef Py_ssize_t i, k, place
        for k in range(rows.shape[0]):
            starts[self.at[k] + 2] += 1
        for i in range(self.n_columns):
            starts[i + 2] += starts[i + 1]
        for i in range(self.n_rows):
            for k in range(self.starts[i], self.starts[i + 1]):
                place = starts[self.at[k] + 1]
                rows[place], values[place] = i, self.entries[k]
                starts[self.at[k] + 1] += 1
        return Sparse(starts[: self.n_columns + 1], rows, values, self.n_rows)

    def times(self, Sparse middle, Sparse right):
        """The product of three, row by row as in Gustavson's, so that none of two is stored.

        The columns of a row come in no order.
        """
        cdef Py_ssize_t i, j, k, n_reached, used = 0
        cdef vector[int32_t] reached = vector[int32_t](middle.n_columns + 1)
        cdef vector[Sum] halfway = vector[Sum](middle.n_columns)
        cdef vector[Sum] sums = vector[Sum](right.n_columns)
        cdef int64_t[::1] starts = np.zeros(self.n_rows + 1, dtype=np.int64)
        room = 2 * self.starts[self.n_rows] + right.n_columns + 1
        cdef int32_t[::1] columns = np.empty(room, dtype=np.int32)
        cdef double[::1] values = np.empty(room)
        for i in range(self.n_rows):
            if used + right.n_columns >= columns.shape[0]:
                columns, values = _doubled(columns, used), _doubled(values, used)
            n_reached = 0
            for k in range(self.starts[i], self.starts[i + 1]):
                n_reached += middle.add_row(
                    self.at[k], self.entries[k], halfway.data(), i + 1, &reached[n_reached]
                )
            for k in range(n_reached):
                j = reached[k]
                used += right.add_row(j, halfway[j].value, sums.data(), i + 1, &columns[used])
                halfway[j].value = 0
            for k in range(starts[i], used):
                values[k], sums[columns[k]].value = sums[columns[k]].value, 0
            starts[i + 1] = used
        return Sparse(starts, columns[:used], values[:used], right.n_columns)

    @cython.final
    cdef inline Py_ssize_t add_row(
        self, Py_ssize_t row, double factor, Sum* sums, int64_t mark, int32_t* new
    ) noexcept:
        """Add a multiple of a row. List and count the columns that lacked the mark so far."""
        cdef const int32_t* at = self.at
        cdef const double* entries = self.entries
        cdef Py_ssize_t k, count = 0
        cdef Sum* target
        for k in range(self.starts[row], self.starts[row + 1]):
            target, new[count] = &sums[at[k]], at[k]
            count += target.mark != mark
            target.mark = mark
            target.value += factor * entries[k]
        return count

    def add_product(self, const double[:, ::1] block, double[:, ::1] out):
        """out += M block"""
        cdef Four* x = fours(block)
        cdef Four* y = fours(out)
        cdef Four image
        cdef Py_ssize_t i
        for i in range(self.n_rows):
            image = self.gathered(self.starts[i], self.starts[i + 1], x, AHEAD)
            y[i] = plus(y[i], 1, image)


cdef object _doubled(array, Py_ssize_t used):
    larger = np.empty(2 * len(array), dtype=np.asarray(array).dtype)
    larger[:used] = array[:used]
    return larger


cdef class Operator(Sparse):
    """Rows of a positive definite matrix. Each is reordered in place: lower, diagonal, the rest."""

    cdef int64_t[::1] diagonal
    cdef double[::1] inverse, excess

    def __init__(self, indptr, columns, values, Py_ssize_t n_columns):
        Sparse.__init__(self, indptr, columns, values, n_columns)
        self.diagonal = np.empty(self.n_rows, dtype=np.int64)
        self.inverse, self.excess = np.empty(self.n_rows), np.empty(self.n_rows)
        cdef Py_ssize_t i, k, lower
        cdef double foreign, pivot
        for i in range(self.n_rows):
            lower, foreign = self.starts[i], 0
            for k in range(self.starts[i], self.starts[i + 1]):
                if self.at[k] < i:
                    self.swap(k, lower)
                    lower += 1
            for k in range(lower, self.starts[i + 1]):
                if self.at[k] >= self.n_rows:
                    foreign += fabs(self.entries[k])
                elif self.at[k] == i:
                    self.swap(k, lower)
            # Ranks sweep at once, which converges if the pivot exceeds half of this sum.
            pivot = max(self.entries[lower], 2.0 / 3 * (self.entries[lower] + foreign))
            self.diagonal[i], self.inverse[i] = lower, 1 / pivot
            self.excess[i] = pivot - self.entries[lower]

    cdef inline void swap(self, Py_ssize_t j, Py_ssize_t k) noexcept:
        self.at[j], self.at[k] = self.at[k], self.at[j]
        self.entries[j], self.entries[k] = self.entries[k], self.entries[j]

    def sweep_from_zero(self, const double[:, ::1] right, double[:, ::1] solution):
        """Gauss-Seidel, forwards."""
        cdef Four* b = fours(right)
        cdef Four* x = fours(solution)
        cdef Four lower
        cdef Py_ssize_t i
        for i in range(self.n_rows):
            lower = self.gathered(self.starts[i], self.diagonal[i], x, AHEAD)
            x[i] = times(self.inverse[i], plus(b[i], -1, lower))

    def restrict_residual(self, const double[:, ::1] solution, Sparse prolong, double[:, ::1] out):
        """out = Pᵀ (right - A solution) after that sweep, which met the lower part."""
        cdef Four* x = fours(solution)
        cdef Four* y = fours(out)
        cdef Four rest
        cdef Py_ssize_t i, k
        for i in range(prolong.n_columns):
            y[i] = zero()
        for i in range(self.n_rows):
            rest = self.gathered(self.diagonal[i] + 1, self.starts[i + 1], x, AHEAD)
            rest = plus(rest, -self.excess[i], x[i])
            for k in range(prolong.starts[i], prolong.starts[i + 1]):
                y[prolong.at[k]] = plus(y[prolong.at[k]], -prolong.entries[k], rest)

    def sweep_back(self, const double[:, ::1] right, double[:, ::1] solution):
        cdef Four* b = fours(right)
        cdef Four* x = fours(solution)
        cdef Four image
        cdef Py_ssize_t i
        for i in range(self.n_rows - 1, -1, -1):
            image = self.gathered(self.starts[i], self.starts[i + 1], x, -AHEAD)
            x[i] = plus(x[i], self.inverse[i], plus(b[i], -1, image))

    def apply(self, const double[:, ::1] block, double[:, ::1] out):
        """out = A block. Gives the products of their columns."""
        cdef Four* x = fours(block)
        cdef Four* y = fours(out)
        cdef Four total = zero()
        cdef Py_ssize_t i
        for i in range(self.n_rows):
            y[i] = self.gathered(self.starts[i], self.starts[i + 1], x, AHEAD)
            total = plus_each(total, x[i], y[i])
        return as_array(total)

    def prolongation(self, const double[::1] null, double strength, double damping):
        """The smoothed aggregates as columns, and the coarse vector that they map to ``null``.

        Only strong links within the rank smooth, so that no other rank's rows are needed.
        """
        cdef double[::1] bounds = self.bounds(strength)
        cdef int32_t[::1] group = np.full(self.n_rows, -1, dtype=np.int32)
        cdef Py_ssize_t count = self.aggregate(bounds, group), i, j, k, used = 0
        cdef double[::1] norms = np.zeros(count)
        for i in range(self.n_rows):
            if group[i] >= 0:
                norms[group[i]] += null[i] * null[i]
        for i in range(count):
            norms[i] = sqrt(norms[i])
        cdef int64_t[::1] starts = np.zeros(self.n_rows + 1, dtype=np.int64)
        cdef int32_t[::1] columns = np.empty(self.starts[self.n_rows], dtype=np.int32)
        cdef double[::1] values = np.empty(columns.shape[0])
        cdef vector[int64_t] place = vector[int64_t](count, -1)
        cdef double strong, whole, term, pivot
        for i in range(self.n_rows):
            if group[i] >= 0:
                columns[used], values[used], place[group[i]] = group[i], 0, used
                used += 1
                strong = whole = 0
                for k in range(self.starts[i], self.starts[i + 1]):
                    j = self.at[k]
                    term = self.entries[k] * null[j]
                    whole += term
                    if self.is_strong(k, bounds[i]) and group[j] >= 0:
                        if place[group[j]] < starts[i]:
                            columns[used], values[used], place[group[j]] = group[j], 0, used
                            used += 1
                        values[place[group[j]]] -= term
                        strong -= term
                # The other links count as part of the diagonal.
                pivot = strong + max(whole, 0)
                for k in range(starts[i], used):
                    values[k] *= damping * null[i] / pivot if strong > 0 else 0
                values[starts[i]] += null[i] * (1 - damping if strong > 0 else 1)
                for k in range(starts[i], used):
                    values[k] /= norms[columns[k]]
            starts[i + 1] = used
        return Sparse(starts, columns[:used], values[:used], count), np.asarray(norms)

    cdef inline bint is_strong(self, Py_ssize_t k, double bound) noexcept:
        return self.entries[k] < bound and self.at[k] < self.n_rows

    cdef double[::1] bounds(self, double strength):
        """A link is strong below this share of its row's most negative entry."""
        cdef double[::1] bounds = np.empty(self.n_rows)
        cdef Py_ssize_t i, k
        cdef double least
        for i in range(self.n_rows):
            least = 0
            for k in range(self.starts[i], self.starts[i + 1]):
                least = min(least, self.entries[k])
            bounds[i] = strength * least
        return bounds

    cdef Py_ssize_t aggregate(self, const double[::1] bounds, int32_t[::1] group) except -1:
        """Whole neighbourhoods first; the rest join their strongest. A row without links is out."""
        cdef Py_ssize_t i, k, count = 0
        cdef double least
        for i in range(self.n_rows):
            if group[i] >= 0 or self.starts[i + 1] - self.starts[i] == 1:
                continue
            for k in range(self.starts[i], self.starts[i + 1]):
                if self.is_strong(k, bounds[i]) and group[self.at[k]] >= 0:
                    break
            else:
                group[i] = count
                for k in range(self.starts[i], self.starts[i + 1]):
                    if self.is_strong(k, bounds[i]):
                        group[self.at[k]] = count
                count += 1
        cdef const int32_t[::1] first = np.array(group)
        for i in range(self.n_rows):
            if first[i] < 0:
                least = 0
                for k in range(self.starts[i], self.starts[i + 1]):
                    if self.is_strong(k, least) and first[self.at[k]] >= 0:
                        least, group[i] = self.entries[k], first[self.at[k]]
        return count


def products(const double[:, ::1] left, const double[:, ::1] right):
    """Of each column with its like, over the rows of ``left``."""
    cdef Four* x = fours(left)
    cdef Four* y = fours(right)
    cdef Four total = zero()
    cdef Py_ssize_t i
    for i in range(left.shape[0]):
        total = plus_each(total, x[i], y[i])
    return as_array(total)


def add_scaled(
    double[:, ::1] out, const double[:, ::1] base, const double[::1] factors,
    const double[:, ::1] block,
):
    """out = base + block diag(factors), over the rows of ``out``. Gives its squared norms."""
    cdef Four* z = fours(out)
    cdef Four* x = fours(base)
    cdef Four* y = fours(block)
    cdef Four each = (<const Four*>&factors[0])[0], total = zero()
    cdef Py_ssize_t i
    for i in range(out.shape[0]):
        z[i] = plus_each(x[i], each, y[i])
        total = plus_each(total, z[i], z[i])
    return as_array(total)
