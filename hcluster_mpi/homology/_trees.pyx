"""One rank's part of many shortest-path trees; trees.py drives it.

A vertex of a tree has its distance from the root, and the sum of the edges' labels on the way.
Of equally short ways, that through the neighbour with the least key counts, so a tree does not
depend on the order in which it hears of them.
"""

import numpy as np

from cython.operator cimport dereference
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ._modular cimport negative, plus

cdef extern from "_radix_heap.hpp" namespace "hcluster" nogil:
    cdef struct Item "hcluster::RadixHeap::Item":
        int64_t distance
        int32_t vertex

    cdef cppclass RadixHeap:
        int shift
        bint empty()
        void push(int64_t, int32_t) except +
        Item pop() except +
        void rewind()

cdef struct Arc:
    int64_t cost
    int32_t head
    int32_t edge  # twice its number, and 1 more if the arc runs against it

cdef struct State:
    int64_t distance
    uint64_t potential
    int32_t parent, edge  # the arc from the parent; -1 at a root and at a ghost

cdef struct Entry:
    int32_t vertex
    State state


cdef object as_table(vector[int64_t]& values, Py_ssize_t width):
    if values.empty():
        return np.empty((0, width), dtype=np.int64)
    return np.array(<int64_t[:values.size()]>values.data()).reshape(-1, width)


cdef class Trees:
    cdef Py_ssize_t n_owned
    cdef vector[int64_t] starts
    cdef vector[Arc] arcs
    cdef const int64_t[::1] vertex_keys, edge_keys, labels, radii
    cdef const uint8_t[::1] is_shared
    cdef vector[vector[Entry]] stored
    cdef vector[State] states  # of the one tree that is loaded
    cdef vector[uint8_t] is_queued
    cdef vector[int32_t] loaded
    cdef vector[vector[int32_t]] suspects  # of each tree, edges that closed a loop at some time
    cdef RadixHeap queue
    cdef const int32_t[:, ::1] ends
    cdef const int64_t[::1] costs

    def __init__(
        self, const int32_t[:, ::1] ends, const int64_t[::1] costs, edge_keys, vertex_keys, is_shared
    ):
        cdef Py_ssize_t n = len(vertex_keys), edge, side, vertex
        self.vertex_keys, self.edge_keys = vertex_keys, edge_keys
        self.is_shared, self.n_owned = is_shared.view(np.uint8), len(is_shared)
        self.starts.assign(n + 2, 0)
        for edge in range(ends.shape[0]):
            for side in range(2):
                self.starts[ends[edge, side] + 2] += 1
        for vertex in range(n):
            self.starts[vertex + 2] += self.starts[vertex + 1]
        self.arcs.resize(2 * ends.shape[0])
        for edge in range(ends.shape[0]):
            for side in range(2):
                vertex = ends[edge, side] + 1
                self.arcs[self.starts[vertex]] = Arc(costs[edge], ends[edge, 1 - side], 2 * edge + side)
                self.starts[vertex] += 1
        self.states.assign(n, State(INT64_MAX, 0, -1, -1))
        self.is_queued.assign(n, 0)
        self.ends, self.costs = ends, costs
        self.queue.shift = int(np.min(costs, initial=2**62)).bit_length() - 1

    def start(self, radii, labels):
        """Begin one empty tree for each radius."""
        self.radii, self.labels = radii, labels
        self.stored.clear()
        self.stored.resize(len(radii))
        self.suspects.clear()
        self.suspects.resize(len(radii))

    def grow(self, const int64_t[:, ::1] news):
        """Take rows of tree, vertex, distance and potential, by tree and then oldest first.

        They are of roots or of ghosts. Gives such rows for the shared vertices that changed.
        """
        cdef Item item
        cdef State* there
        cdef vector[int64_t] changed
        cdef Py_ssize_t row = 0, tree, k
        cdef int32_t vertex
        cdef int64_t distance, radius
        cdef State* here
        cdef Arc arc
        while row < news.shape[0]:
            tree = news[row, 0]
            radius = self.radii[tree]
            self.load(tree)
            self.queue.rewind()
            while row < news.shape[0] and news[row, 0] == tree:
                self.put(news[row, 1], State(news[row, 2], news[row, 3], -1, -1))
                row += 1
            while not self.queue.empty():
                item = self.queue.pop()
                vertex, distance = item.vertex, item.distance
                here = &self.states[vertex]
                if distance != here.distance or not self.is_queued[vertex]:
                    continue
                self.is_queued[vertex] = 0
                if vertex < self.n_owned and self.is_shared[vertex]:
                    changed.push_back(tree)
                    changed.push_back(vertex)
                    changed.push_back(distance)
                    changed.push_back(here.potential)
                for k in range(self.starts[vertex], self.starts[vertex + 1]):
                    arc = self.arcs[k]
                    there = &self.states[arc.head]
                    if distance + arc.cost <= min(radius, there.distance):
                        self.offer(vertex, arc)
                    # Whichever end is scanned last sees the other as it will stay.
                    if there.distance <= 2 * radius - distance - arc.cost and (
                        self.potential_after(here.potential, arc.edge) != there.potential
                    ):
                        self.suspects[tree].push_back(arc.edge >> 1)
            self.store(tree)
        return as_table(changed, 4)

    def closing_edges(self, bint one_for_each_label):
        """The edges that close a loop with a label, no longer than twice the radius.

        Rows of that label up to sign, the length, the tree, the edge's key, and the edge. Of
        those with one label, the first in that order may be asked for alone.
        """
        cdef unordered_map[uint64_t, size_t] row_of
        cdef unordered_map[uint64_t, size_t].iterator known
        cdef vector[int64_t] found
        cdef Py_ssize_t tree
        cdef size_t at
        cdef int32_t edge
        cdef int64_t length, key
        cdef uint64_t label
        cdef State tail, head
        for tree in range(<Py_ssize_t>self.stored.size()):
            if not self.suspects[tree].empty():
                self.load(tree)
            for edge in self.suspects[tree]:
                tail = self.states[self.ends[edge, 0]]
                head = self.states[self.ends[edge, 1]]
                label = plus(self.potential_after(tail.potential, 2 * edge), negative(head.potential))
                length, key = tail.distance + self.costs[edge] + head.distance, self.edge_keys[edge]
                if self.ends[edge, 0] >= self.n_owned or label == 0:
                    continue
                label, at = min(label, negative(label)), found.size()
                if one_for_each_label:
                    known = row_of.insert(pair[uint64_t, size_t](label, at)).first
                    at = dereference(known).second
                if at == found.size():
                    found.resize(at + 5)
                elif length > found[at + 1] or (
                    length == found[at + 1] and (tree > found[at + 2] or key > found[at + 3])
                ):
                    continue
                found[at], found[at + 1], found[at + 2] = label, length, tree
                found[at + 3], found[at + 4] = key, edge
            self.unload()
        return as_table(found, 5)

    def trace(self, const int64_t[:, ::1] walkers):
        """Follow rows of tree, vertex, cycle and sign, sorted by tree, towards the roots.

        Gives the rows of cycle, edge and coefficient on the way, where sign 1 means from the
        root; and the walkers that came to a ghost.
        """
        cdef vector[int64_t] entries, leaving
        cdef Py_ssize_t row, column
        cdef int32_t vertex, edge
        for row in range(walkers.shape[0]):
            if row == 0 or walkers[row, 0] != walkers[row - 1, 0]:
                self.unload()
                self.load(walkers[row, 0])
            vertex = walkers[row, 1]
            while self.states[vertex].parent >= 0:
                edge, vertex = self.states[vertex].edge, self.states[vertex].parent
                entries.push_back(walkers[row, 2])
                entries.push_back(edge >> 1)
                entries.push_back(-walkers[row, 3] if edge & 1 else walkers[row, 3])
            if vertex >= self.n_owned:
                for column in range(4):
                    leaving.push_back(vertex if column == 1 else walkers[row, column])
        self.unload()
        return as_table(entries, 3), as_table(leaving, 4)

    def reached(self):
        """Rows of vertex, distance and potential, for the owned vertices of the first tree."""
        cdef vector[int64_t] found
        cdef Entry entry
        found.reserve(3 * self.stored[0].size())
        for entry in self.stored[0]:
            if entry.vertex < self.n_owned:
                found.push_back(entry.vertex)
                found.push_back(entry.state.distance)
                found.push_back(entry.state.potential)
        return as_table(found, 3)

    def count_arcs(self):
        """Those that leave the owned vertices of all trees."""
        cdef int64_t count = 0
        cdef Entry entry
        for tree in range(self.stored.size()):
            for entry in self.stored[tree]:
                if entry.vertex < self.n_owned:
                    count += self.starts[entry.vertex + 1] - self.starts[entry.vertex]
        return count

    cdef inline uint64_t potential_after(self, uint64_t potential, int32_t edge) noexcept:
        cdef uint64_t label = self.labels[edge >> 1]
        return plus(potential, negative(label) if edge & 1 else label)

    cdef inline int offer(self, int32_t tail, Arc arc) except -1:
        """A way to the arc's head that is no longer than the best so far."""
        if arc.head >= self.n_owned:
            return 0
        cdef State old = self.states[arc.head], start = self.states[tail]
        cdef State new = State(start.distance + arc.cost, 0, tail, arc.edge)
        new.potential = self.potential_after(start.potential, arc.edge)
        if new.distance == old.distance and new.edge != old.edge:
            if self.vertex_keys[tail] > self.vertex_keys[old.parent] or (
                tail == old.parent and self.edge_keys[new.edge >> 1] > self.edge_keys[old.edge >> 1]
            ):
                return 0
        if new.distance == old.distance and new.potential == old.potential:
            self.states[arc.head] = new
            return 0
        return self.put(arc.head, new)

    cdef inline int put(self, int32_t vertex, State state) except -1:
        if self.states[vertex].distance == INT64_MAX:
            self.loaded.push_back(vertex)
        if not self.is_queued[vertex] or state.distance != self.states[vertex].distance:
            self.queue.push(state.distance, vertex)
        self.states[vertex], self.is_queued[vertex] = state, 1
        return 0

    cdef int load(self, Py_ssize_t tree) except -1:
        cdef Entry entry
        for entry in self.stored[tree]:
            self.states[entry.vertex] = entry.state
            self.loaded.push_back(entry.vertex)
        return 0

    cdef int store(self, Py_ssize_t tree) except -1:
        cdef size_t k
        self.stored[tree].resize(self.loaded.size())
        for k in range(self.loaded.size()):
            self.stored[tree][k] = Entry(self.loaded[k], self.states[self.loaded[k]])
        self.unload()
        return 0

    cdef void unload(self) noexcept:
        cdef int32_t vertex
        for vertex in self.loaded:
            self.states[vertex].distance = INT64_MAX
        self.loaded.clear()
