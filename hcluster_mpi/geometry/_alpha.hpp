// The faces of Delaunay cells, and the squared radius at which each enters the alpha complex.
#pragma once

#include <memory>

#include "_star.hpp"

namespace hcluster {

// Simplices in lexicographic order.
struct Level {
    std::vector<int32_t> vertices;
    std::vector<double> squares;
    std::vector<int32_t> faces;  // beside each vertex, the row of the face without it
};

template <size_t K>
inline std::array<int32_t, K> row_of(const Level& level, size_t row) {
    std::array<int32_t, K> vertices;
    std::copy_n(&level.vertices[K * row], K, vertices.begin());
    return vertices;
}

// Sorts what `list` emits as (first vertex, item), which it must do twice alike. One pass by the
// first vertex leaves short runs.
template <class Item, class List, class Visit>
void by_first_vertex(int64_t n, List list, Visit visit) {
    std::vector<size_t> starts(n + 2);
    list([&](int32_t vertex, const Item&) { starts[vertex + 2]++; });
    for (int64_t vertex = 0; vertex < n; vertex++) starts[vertex + 2] += starts[vertex + 1];
    std::unique_ptr<Item[]> items(new Item[starts[n + 1]]);
    list([&](int32_t vertex, const Item& item) { items[starts[vertex + 1]++] = item; });
    for (int64_t vertex = 0; vertex < n; vertex++) {
        Item *begin = items.get() + starts[vertex], *end = items.get() + starts[vertex + 1];
        std::sort(begin, end);
        visit(vertex, begin, end);
    }
}

template <size_t K>
Level top_level(const Points& points, std::vector<std::array<int32_t, K>> cells) {
    using Cell = std::array<int32_t, K>;
    Level level;
    level.vertices.reserve(K * cells.size());
    level.squares.reserve(cells.size());
    auto list = [&](auto emit) {
        for (const Cell& cell : cells) emit(cell[0], cell);
    };
    by_first_vertex<Cell>(points.count, list, [&](int32_t, const Cell* cell, const Cell* end) {
        for (; cell < end; cell++) {
            level.vertices.insert(level.vertices.end(), cell->begin(), cell->end());
            level.squares.push_back(sphere_of(points, *cell).square);
        }
    });
    return level;
}

// Whether a point is inside a face's smallest sphere. A near miss needs the exact answer: a flat
// coface can have a far larger sphere although its last vertex lies almost on this one.
template <size_t K>
inline bool holds(const Points& points, const std::array<int32_t, K>& face, const Sphere& sphere, int32_t point) {
    Vector<double> step = points.step<double>(face[0], point);
    double square = dot(step, step), depth = 2 * dot(step, sphere.centre) - square;
    if (depth * depth > 1e-16 * square * (square + sphere.square) + 1e-250) return depth > 0;
    auto at = [&](int32_t vertex) { return Space<3>::point(points[vertex]); };
    if constexpr (K == 2)
        return CGAL::side_of_bounded_sphere(at(face[0]), at(face[1]), at(point)) > 0;
    else
        return CGAL::side_of_bounded_sphere(at(face[0]), at(face[1]), at(face[2]), at(point)) > 0;
}

// A face whose smallest sphere holds no vertex of a coface enters at its own radius, and any other
// with its first coface. That is right for the faces whose cofaces are all given.
template <size_t K>
Level faces_of(const Points& points, Level& cofaces) {
    struct Incidence {
        uint64_t rest;  // the face's other vertices
        uint32_t place;  // of the vertex that it lacks, among those of the cofaces
        int32_t opposite;
        bool operator<(const Incidence& other) const { return rest < other.rest; }
    };
    auto list = [&](auto emit) {
        for (size_t coface = 0; coface < cofaces.squares.size(); coface++) {
            auto vertices = row_of<K + 1>(cofaces, coface);
            for (size_t lacking = 0; lacking <= K; lacking++) {
                uint64_t rest = 0;
                for (size_t i = 1; i < K; i++) rest = rest << 32 | vertices[i + (i >= lacking)];
                emit(vertices[lacking == 0], Incidence{rest, uint32_t((K + 1) * coface + lacking), vertices[lacking]});
            }
        }
    };
    if (cofaces.vertices.size() >> 32) throw std::bad_alloc();
    cofaces.faces.resize(cofaces.vertices.size());
    Level level;
    by_first_vertex<Incidence>(points.count, list, [&](int32_t first, Incidence* at, Incidence* end) {
        while (at < end) {
            uint64_t rest = at->rest;
            std::array<int32_t, K> face{first};
            for (size_t i = 1; i < K; i++) face[i] = int32_t(rest >> 32 * (K - 1 - i));
            Sphere sphere = sphere_of(points, face);
            double least = std::numeric_limits<double>::infinity();
            bool is_attached = false;
            for (; at < end && at->rest == rest; at++) {
                least = std::min(least, cofaces.squares[at->place / (K + 1)]);
                cofaces.faces[at->place] = level.squares.size();
                is_attached |= holds(points, face, sphere, at->opposite);
            }
            level.vertices.insert(level.vertices.end(), face.begin(), face.end());
            level.squares.push_back(is_attached ? least : std::min(least, sphere.square));
        }
    });
    return level;
}

// One interface to both dimensions, for Cython.
class AlphaStar {
  public:
    std::vector<Level> levels;  // from the edges up
    int rounds = 0;

    AlphaStar(const double* data, int64_t count, int dimension, int32_t first, int32_t last, int32_t n_guards)
        : points{data, count, dimension} {
        if (dimension == 2) plane = std::make_unique<Star<2>>(points, first, last, n_guards);
        else space = std::make_unique<Star<3>>(points, first, last, n_guards);
    }

    int64_t n_cells() { return plane ? plane->n_cells() : space->n_cells(); }
    std::vector<int32_t> hull() { return plane ? plane->hull() : space->hull(); }

    // Gives the number of points beyond the range that it took, or -1 if all lie in a hyperplane.
    int64_t complete(const std::vector<int32_t>& hulls) {
        return plane ? fill(*plane, hulls) : fill(*space, hulls);
    }

  private:
    Points points;
    std::unique_ptr<Star<2>> plane;
    std::unique_ptr<Star<3>> space;

    template <int D>
    int64_t fill(Star<D>& star, const std::vector<int32_t>& hulls) {
        rounds = star.complete(hulls);
        if (!star.is_full()) return -1;
        levels.resize(D);
        levels[D - 1] = top_level<D + 1>(points, star.take_cells());
        if constexpr (D == 3) levels[1] = faces_of<3>(points, levels[2]);
        levels[0] = faces_of<2>(points, levels[1]);
        return star.halo();
    }
};

}  // namespace hcluster
