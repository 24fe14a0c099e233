"""One rank's part of the Morse matching of d-cells with their cofaces; morse.py drives it.

A cell is *decided* once its row of the lift Z is known. A row is a sparse integer combination
of critical cells, named by their global numbers, and is kept in a pool as
``length, critical, value, critical, value, ...``. Most rows are zero and take no room.

A message is ``cell, coface, row``, by global numbers. To the cell's owner it proposes a pair;
from the owner it announces the decision.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.algorithm cimport lower_bound, sort
from libcpp.vector cimport vector

from ..complexes.cells._boundary cimport Rows, coefficients_of, faces_of, rows_of, width_of

cdef enum:
    ZERO = 0
    NONZERO = 1
    OPEN = 2
    PROPOSED = 3  # still undecided: state >> 1 counts both
    NO_COFACE = -1
    RUN = 256
    # Products of two entries, and their sums, then stay exact in a double.
    LARGEST_ENTRY = 1 << 15

RUN_LENGTH = RUN  # the sweep takes cofaces in runs of this length


cdef inline object as_array(vector[int64_t]& values):
    if values.empty():
        return np.empty(0, dtype=np.int64)
    return np.array(<int64_t[:values.size()]>values.data())


cdef inline uint64_t scrambled(uint64_t x) noexcept:
    """A hash of 64 bits. Were it to hide a row of U, the final residual would refuse the result."""
    for _ in range(3):
        x = (x + 1) * 0x9E3779B97F4A7C15ULL  # 2^64 over the golden ratio
        x ^= x >> 29
    return x


cdef inline int32_t count_open(const Rows* rows, const uint8_t* state, Py_ssize_t coface) noexcept:
    cdef const int32_t* faces = faces_of(rows, coface)
    cdef Py_ssize_t i, width = width_of(rows, coface)
    cdef int32_t count = 0
    if width == 3:  # triangles are most of the work, and a loop this short costs more than its body
        return (state[faces[0]] >> 1) + (state[faces[1]] >> 1) + (state[faces[2]] >> 1)
    for i in range(width):
        count += state[faces[i]] >> 1
    return count


cdef class Matching:
    cdef Rows cofaces
    cdef object boundary
    cdef Py_ssize_t n_owned, n_local, next_open, most_entries
    cdef int64_t first, first_coface
    cdef bint lifting
    cdef const int64_t[::1] offsets, ghosts, shared, sharers
    cdef uint8_t[::1] state, is_shared, paired_flags
    cdef int64_t[::1] row_at
    cdef uint64_t[::1] digests  # linear in the rows, so their sum shows at once that rows cancel
    cdef vector[int64_t] pool, row, merged, critical_cells
    cdef vector[vector[int64_t]] outbox
    cdef vector[int32_t] queue  # decided cells whose cofaces have not been told
    cdef int32_t[::1] waiting, n_open, waiting_at_cell
    cdef int64_t[::1] waiting_starts
    cdef readonly int32_t[::1] decided_at
    cdef readonly bint overgrown
    cdef readonly Py_ssize_t n_undecided, n_outgoing

    def __init__(self, boundary, layout, first_coface, left_out, runs, lifting, most_entries):
        self.boundary, self.cofaces = boundary, rows_of(boundary)
        self.n_owned, self.n_local, self.first = layout.n_owned, layout.n_local, layout.first
        self.offsets, self.ghosts, self.first_coface = layout.offsets, layout.ghosts, first_coface
        self.lifting, self.most_entries = lifting, most_entries
        size = len(layout.shared_counts)
        order = np.argsort(layout.shared, kind="stable")
        self.shared = layout.shared[order]
        self.sharers = np.repeat(np.arange(size), layout.shared_counts)[order]
        self.is_shared = np.zeros(self.n_owned, dtype=np.uint8)
        np.asarray(self.is_shared)[layout.shared] = 1
        self.outbox.resize(size)
        self.state = (~left_out).view(np.uint8) * np.uint8(OPEN)
        self.n_undecided = self.n_owned - np.count_nonzero(left_out[: self.n_owned])
        self.row_at = np.zeros(self.n_local, dtype=np.int64)
        self.digests = np.zeros(self.n_local, dtype=np.uint64)
        self.paired_flags = np.zeros(self.cofaces.n, dtype=np.uint8)
        self.decided_at = np.zeros(self.n_owned, dtype=np.int32)
        self.sweep(runs)
        self.list_waiting_cofaces()

    cdef int sweep(self, const int64_t[::1] runs) except -1:
        """Pair what can be paired by passing over the cofaces, again while that pays.

        Passes are much cheaper than the queue, which needs each cell's list of cofaces.
        """
        cdef int32_t[::1] left = np.empty(self.cofaces.n + 1, dtype=np.int32)
        cdef Py_ssize_t n_left = 0, before = 2 * self.cofaces.n, run, first
        for run in range(runs.shape[0]):
            first = runs[run] * RUN
            n_left += self.one_pass(NULL, first, min(first + RUN, self.cofaces.n), &left[n_left])
        while n_left < 0.9 * before and self.queue.size():
            before, n_left = n_left, self.one_pass(&left[0], 0, n_left, &left[0])
        self.queue.clear()
        self.waiting = np.array(left[:n_left])
        return 0

    cdef Py_ssize_t one_pass(
        self, const int32_t* given, Py_ssize_t first, Py_ssize_t last, int32_t* kept
    ) except -1:
        """Try a range of the given cofaces, or of all if NULL; keep those with undecided faces."""
        cdef Rows rows = self.cofaces
        cdef const uint8_t* state = &self.state[0]
        cdef Py_ssize_t i, coface, n_kept = 0
        cdef int32_t count
        for i in range(first, last):
            coface = i if given == NULL else given[i]
            count = count_open(&rows, state, coface)
            if count == 1:
                self.pair(coface)
                count = count_open(&rows, state, coface)
            kept[n_kept] = coface
            n_kept += count > 0
        return n_kept

    cdef int list_waiting_cofaces(self) except -1:
        cdef Py_ssize_t place, i, n = self.waiting.shape[0]
        cdef const int32_t* faces
        cdef int64_t[::1] starts = np.zeros(self.n_local + 2, dtype=np.int64)
        self.n_open = np.zeros(n, dtype=np.int32)
        for place in range(n):
            faces = faces_of(&self.cofaces, self.waiting[place])
            for i in range(width_of(&self.cofaces, self.waiting[place])):
                starts[faces[i] + 2] += self.state[faces[i]] >> 1
                self.n_open[place] += self.state[faces[i]] >> 1
        for i in range(self.n_local):
            starts[i + 2] += starts[i + 1]
        self.waiting_at_cell = np.empty(starts[self.n_local + 1], dtype=np.int32)
        for place in range(n):
            faces = faces_of(&self.cofaces, self.waiting[place])
            for i in range(width_of(&self.cofaces, self.waiting[place])):
                if self.state[faces[i]] >= OPEN:
                    self.waiting_at_cell[starts[faces[i] + 1]] = place
                    starts[faces[i] + 1] += 1
        self.waiting_starts = starts
        for place in range(n):
            if self.n_open[place] == 1:
                self.pair(self.waiting[place])
        return self.drain()

    cdef int drain(self) except -1:
        cdef size_t head = 0
        cdef int64_t k
        cdef int32_t cell, place
        while head < self.queue.size():
            cell = self.queue[head]
            head += 1
            for k in range(self.waiting_starts[cell], self.waiting_starts[cell + 1]):
                place = self.waiting_at_cell[k]
                self.n_open[place] -= 1
                if self.n_open[place] == 1:
                    self.pair(self.waiting[place])
        self.queue.clear()
        return 0

    cdef int pair(self, Py_ssize_t coface) except -1:
        """Give a coface's one undecided face the row that makes the coboundary zero there."""
        cdef const int32_t* faces = faces_of(&self.cofaces, coface)
        cdef Py_ssize_t i = 0, width = width_of(&self.cofaces, coface)
        while i < width and self.state[faces[i]] != OPEN:
            i += 1
        if i == width:
            return 0
        cdef double sign = coefficients_of(&self.cofaces, coface)[i]
        if sign != 1 and sign != -1:  # dividing by anything else would leave the integers
            return 0
        self.combine(&self.cofaces, coface, <int64_t>-sign)
        if faces[i] < self.n_owned:
            return self.decide(faces[i], self.first_coface + coface)
        cdef int64_t cell = self.ghosts[faces[i] - self.n_owned]
        self.state[faces[i]] = PROPOSED
        return self.post(place_in(self.offsets, cell + 1) - 1, cell, self.first_coface + coface)

    cdef int combine(self, const Rows* rows, Py_ssize_t coface, int64_t factor) except -1:
        """self.row = factor times the coboundary of Z on a coface, over its decided faces."""
        cdef const int32_t* faces = faces_of(rows, coface)
        cdef Py_ssize_t i
        self.row.clear()
        for i in range(width_of(rows, coface)):
            if self.state[faces[i]] == NONZERO:
                self.add_row(faces[i], factor * <int64_t>coefficients_of(rows, coface)[i])
        return 0

    cdef int add_row(self, int32_t cell, int64_t factor) except -1:
        cdef const int64_t* other = &self.pool[self.row_at[cell] + 1]
        cdef size_t i = 0, j = 0, n = self.row.size(), m = 2 * self.pool[self.row_at[cell]]
        cdef int64_t critical, value
        self.merged.clear()
        while i < n or j < m:
            critical = self.row[i] if j == m or (i < n and self.row[i] <= other[j]) else other[j]
            value = 0
            if i < n and self.row[i] == critical:
                value, i = self.row[i + 1], i + 2
            if j < m and other[j] == critical:
                value, j = value + factor * other[j + 1], j + 2
            if not -LARGEST_ENTRY <= value <= LARGEST_ENTRY:
                self.overgrown = True
            elif value:
                self.merged.push_back(critical)
                self.merged.push_back(value)
        self.row.swap(self.merged)
        return 0

    cdef int decide(self, int32_t cell, int64_t coface) except -1:
        """Make self.row the cell's row, and tell those who wait for it."""
        cdef Py_ssize_t k
        self.state[cell] = ZERO
        if not self.row.empty() and not self.overgrown:
            self.state[cell], self.row_at[cell] = NONZERO, self.pool.size()
            for k in range(0, <Py_ssize_t>self.row.size(), 2):
                self.digests[cell] += scrambled(self.row[k]) * <uint64_t>self.row[k + 1]
            self.pool.push_back(self.row.size() // 2)
            self.pool.insert(self.pool.end(), self.row.begin(), self.row.end())
            self.overgrown = <Py_ssize_t>self.pool.size() > 2 * self.most_entries
        if self.first_coface <= coface < self.first_coface + self.cofaces.n:
            self.paired_flags[coface - self.first_coface] = 1
        self.queue.push_back(cell)
        if cell < self.n_owned:
            self.n_undecided -= 1
            self.decided_at[cell] = -self.n_undecided
            if self.is_shared[cell]:
                k = place_in(self.shared, cell)
                while k < self.shared.shape[0] and self.shared[k] == cell:
                    self.post(self.sharers[k], self.first + cell, coface)
                    k += 1
        return 0

    cdef int post(self, Py_ssize_t rank, int64_t cell, int64_t coface) except -1:
        cdef vector[int64_t]* box = &self.outbox[rank]
        box.push_back(cell)
        box.push_back(coface)
        box.push_back(self.row.size())
        box.insert(box.end(), self.row.begin(), self.row.end())
        self.n_outgoing += 1
        return 0

    def take_messages(self):
        """Empty the outbox: (messages, their length for each rank)."""
        lengths = np.array([self.outbox[rank].size() for rank in range(self.outbox.size())])
        messages = np.concatenate([as_array(self.outbox[rank]) for rank in range(len(lengths))])
        for rank in range(len(lengths)):
            self.outbox[rank].clear()
        self.n_outgoing = 0
        return messages, lengths

    def receive(self, int64_t[::1] messages):
        cdef Py_ssize_t at = 0, k
        cdef int64_t cell
        while at < messages.shape[0]:
            cell = messages[at] - self.first
            if not 0 <= cell < self.n_owned:
                cell = self.n_owned + place_in(self.ghosts, messages[at])
            if self.state[cell] >= OPEN:  # a proposal may come too late
                self.row.clear()
                for k in range(messages[at + 2]):
                    self.row.push_back(messages[at + 3 + k])
                self.decide(cell, messages[at + 1])
            at += 3 + messages[at + 2]
        self.drain()

    def declare_critical(self):
        """Declare cells critical, one at a time, until another rank has to hear of it."""
        while self.n_undecided:
            while self.state[self.next_open] != OPEN:
                self.next_open += 1
            self.critical_cells.push_back(self.next_open)
            self.row.clear()
            if self.lifting:
                self.row.push_back(self.first + self.next_open)
                self.row.push_back(1)
            self.decide(self.next_open, NO_COFACE)
            self.drain()
            if self.n_outgoing:
                break

    def finish(self):
        """Free the lists of cofaces; return which cofaces are paired, and the critical cells."""
        self.n_open = self.waiting_at_cell = None
        self.waiting_starts = None
        paired, self.paired_flags = np.asarray(self.paired_flags).view(bool), None
        return paired, as_array(self.critical_cells)

    def coboundary(self, const int64_t[::1] only=None):
        """The non-zero rows of BᵀZ, on all cofaces or some: (cofaces, indptr, criticals, values)."""
        cdef vector[int64_t] found, indptr = [0], entries
        cdef const int32_t* faces
        cdef Py_ssize_t k, i, coface
        cdef int64_t factor
        cdef uint64_t digest
        cdef bint everywhere = only is None
        # The sweep came before any critical cell, so what it settled is zero.
        for k in range(self.waiting.shape[0] if everywhere else only.shape[0]):
            coface = self.waiting[k] if everywhere else only[k]
            faces, digest = faces_of(&self.cofaces, coface), 0
            for i in range(width_of(&self.cofaces, coface)):
                factor = <int64_t>coefficients_of(&self.cofaces, coface)[i]
                digest += <uint64_t>factor * self.digests[faces[i]]
            if digest and not self.overgrown:
                self.combine(&self.cofaces, coface, 1)
                if not self.row.empty():
                    found.push_back(coface)
                    entries.insert(entries.end(), self.row.begin(), self.row.end())
                    indptr.push_back(entries.size() // 2)
                    self.overgrown |= indptr.back() > self.most_entries
        pairs = as_array(entries).reshape(-1, 2)
        return as_array(found), as_array(indptr), pairs[:, 0].copy(), pairs[:, 1].astype(float)

    def lift(self, const int64_t[::1] criticals, const double[:, ::1] combinations):
        """The owned rows of Z V, where V has a row for each of the ascending critical cells."""
        cdef double[:, ::1] lifted = np.zeros((self.n_owned, combinations.shape[1]))
        cdef Py_ssize_t cell, i, k, source
        cdef const int64_t* row
        for cell in range(self.n_owned):
            if self.state[cell] == NONZERO:
                row = &self.pool[self.row_at[cell]]
                for i in range(row[0]):
                    source = place_in(criticals, row[1 + 2 * i])
                    for k in range(combinations.shape[1]):
                        lifted[cell, k] += row[2 + 2 * i] * combinations[source, k]
        return np.asarray(lifted)

    def sparse_lift(self, const int64_t[::1] criticals, combinations, Py_ssize_t n_columns):
        """The same for sparse rows of integers: (indptr, columns, values)."""
        cdef const int64_t[::1] starts = combinations.indptr, columns = combinations.columns
        cdef const int64_t[::1] factors = combinations.values
        cdef int64_t[::1] indptr = np.zeros(self.n_owned + 1, dtype=np.int64)
        cdef vector[int64_t] sums = vector[int64_t](n_columns), touched, found, values
        cdef Py_ssize_t cell, i, k, source
        cdef const int64_t* row
        for cell in range(self.n_owned):
            if self.state[cell] == NONZERO:
                row = &self.pool[self.row_at[cell]]
                touched.clear()
                for i in range(row[0]):
                    source = place_in(criticals, row[1 + 2 * i])
                    for k in range(starts[source], starts[source + 1]):
                        touched.push_back(columns[k])
                        sums[columns[k]] += row[2 + 2 * i] * factors[k]
                sort(touched.begin(), touched.end())
                for k in touched:
                    if sums[k]:
                        found.push_back(k)
                        values.push_back(sums[k])
                        sums[k] = 0
            indptr[cell + 1] = found.size()
        return np.asarray(indptr), as_array(found), as_array(values)


cdef inline Py_ssize_t place_in(const int64_t[::1] ascending, int64_t value) noexcept:
    cdef int64_t* first = <int64_t*>&ascending[0]
    return lower_bound(first, first + ascending.shape[0], value) - first
