// The cells of the Delaunay triangulation of all points that have a vertex in a given range.
//
// CGAL triangulates the range and the vertices of the convex hull. Then each cell at the range asks
// for a missing point in its circumsphere, until none has one (after Morozov and Peterka, 2016).
// CGAL's symbolic perturbation breaks ties by the coordinates alone, so all ranges agree.
#pragma once

#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Delaunay_triangulation_3.h>
#include <CGAL/Delaunay_triangulation_cell_base_3.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_cell_base_with_info_3.h>
#include <CGAL/Triangulation_face_base_with_info_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_3.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "_spheres.hpp"

namespace hcluster {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;

// The vertices that a cell had when its sphere was found empty. CGAL reuses cells.
template <int D>
struct Checked {
    std::array<int32_t, D + 1> vertices{};
};

template <int D>
struct Space;

template <>
struct Space<2> {
    using Triangulation = CGAL::Delaunay_triangulation_2<
        Kernel, CGAL::Triangulation_data_structure_2<
                    CGAL::Triangulation_vertex_base_with_info_2<int32_t, Kernel>,
                    CGAL::Triangulation_face_base_with_info_2<Checked<2>, Kernel>>>;
    using Cell = Triangulation::Face_handle;
    static Kernel::Point_2 point(const Vector<double>& p) { return {p[0], p[1]}; }
    static auto cells(Triangulation& t) { return t.finite_face_handles(); }
    static bool conflicts(Triangulation& t, Cell cell, const Vector<double>& p) {
        return t.side_of_oriented_circle(cell, point(p), true) == CGAL::ON_POSITIVE_SIDE;
    }
    static void list_hull(Triangulation& t, std::vector<int32_t>& hull) {
        auto vertex = t.incident_vertices(t.infinite_vertex()), start = vertex;
        do hull.push_back(vertex->info());
        while (++vertex != start);
    }
};

template <>
struct Space<3> {
    using Triangulation = CGAL::Delaunay_triangulation_3<
        Kernel, CGAL::Triangulation_data_structure_3<
                    CGAL::Triangulation_vertex_base_with_info_3<int32_t, Kernel>,
                    CGAL::Triangulation_cell_base_with_info_3<
                        Checked<3>, Kernel, CGAL::Delaunay_triangulation_cell_base_3<Kernel>>>>;
    using Cell = Triangulation::Cell_handle;
    static Kernel::Point_3 point(const Vector<double>& p) { return {p[0], p[1], p[2]}; }
    static auto cells(Triangulation& t) { return t.finite_cell_handles(); }
    static bool conflicts(Triangulation& t, Cell cell, const Vector<double>& p) {
        return t.side_of_sphere(cell, point(p), true) == CGAL::ON_BOUNDED_SIDE;
    }
    static void list_hull(Triangulation& t, std::vector<int32_t>& hull) {
        std::vector<Triangulation::Vertex_handle> vertices;
        t.adjacent_vertices(t.infinite_vertex(), std::back_inserter(vertices));
        for (auto vertex : vertices) hull.push_back(vertex->info());
    }
};

// Boxes around the points that are not inserted. They are in the order of a k-d tree already.
class MissingPoints {
  public:
    mutable int64_t boxes_tried = 0;

    MissingPoints(const Points& points, const std::vector<bool>& is_inserted)
        : points(points), is_inserted(is_inserted), boxes(2 * (points.count / LEAF + 1)) {
        enclose(0, 0, points.count);
    }

    // Of those within a ball that pass a test, the nearest to a place; or -1.
    template <class Test>
    int32_t nearest(const Vector<double>& place, const Vector<double>& centre, double square, Test test) const {
        Query<Test> query{place, centre, square, test};
        search(0, 0, points.count, query);
        return query.best;
    }

  private:
    static constexpr int64_t LEAF = 16;
    static constexpr double NONE = std::numeric_limits<double>::infinity();

    struct Box {
        Vector<double> low{NONE, NONE, NONE}, high{-NONE, -NONE, -NONE};

        void add(const Box& other) {
            for (int axis = 0; axis < 3; axis++) {
                low[axis] = std::min(low[axis], other.low[axis]);
                high[axis] = std::max(high[axis], other.high[axis]);
            }
        }
        double square_from(const Vector<double>& p) const {
            Vector<double> gap;
            for (int axis = 0; axis < 3; axis++)
                gap[axis] = std::max({low[axis] - p[axis], p[axis] - high[axis], 0.0});
            return dot(gap, gap);
        }
    };

    template <class Test>
    struct Query {
        Vector<double> place, centre;
        double square;
        Test test;
        double best_square = NONE;
        int32_t best = -1;

        bool reaches(const Box& box) const {
            return box.square_from(centre) <= square && box.square_from(place) < best_square;
        }
    };

    const Points& points;
    const std::vector<bool>& is_inserted;
    std::vector<Box> boxes;  // in preorder

    static int64_t half_of(int64_t count) { return (count + LEAF - 1) / LEAF / 2 * LEAF; }

    const Box& enclose(int64_t node, int64_t first, int64_t count) {
        if (count > LEAF) {
            int64_t half = half_of(count);
            boxes[node].add(enclose(node + 1, first, half));
            boxes[node].add(enclose(node + 2 * half / LEAF, first + half, count - half));
            return boxes[node];
        }
        for (int64_t point = first; point < first + count; point++)
            if (!is_inserted[point]) boxes[node].add({points[point], points[point]});
        return boxes[node];
    }

    template <class Q>
    void search(int64_t node, int64_t first, int64_t count, Q& query) const {
        if (!query.reaches(boxes[node])) return;
        boxes_tried += count > LEAF ? 1 : count;
        if (count > LEAF) {
            int64_t half = half_of(count), left = node + 1, right = node + 2 * half / LEAF;
            bool left_first = boxes[left].square_from(query.place) <= boxes[right].square_from(query.place);
            if (left_first) search(left, first, half, query);
            search(right, first + half, count - half, query);
            if (!left_first) search(left, first, half, query);
            return;
        }
        for (int64_t point = first; point < first + count; point++) {
            Box alone{points[point], points[point]};
            if (!is_inserted[point] && query.reaches(alone) && query.test(alone.low)) {
                query.best = point;
                query.best_square = alone.square_from(query.place);
            }
        }
    }
};

template <int D>
class Star {
  public:
    using Vertices = std::array<int32_t, D + 1>;

    // The last few points go in with the range, which alone may have far more cells.
    Star(const Points& points, int32_t first, int32_t last, int32_t n_guards)
        : points(points), first(first), last(last), is_inserted(points.count) {
        std::vector<int32_t> wanted = range(first, last);
        for (int32_t guard : range(points.count - n_guards, points.count)) wanted.push_back(guard);
        insert(wanted);
    }

    // Points among which are all corners of the range's convex hull.
    std::vector<int32_t> hull() {
        std::vector<int32_t> found;
        if (is_full()) Space<D>::list_hull(triangulation, found);
        return is_full() ? found : range(first, last);
    }

    // Given the hulls of all ranges. Gives the number of rounds in which cells asked.
    int complete(std::vector<int32_t> wanted) {
        int rounds = 0;
        insert(wanted);
        // On a smooth surface, spheres graze many points. Inserting all is then the cheaper way.
        int64_t budget = BOXES_FOR_A_POINT * (points.count - n_inserted);
        while (is_full() && n_inserted < points.count) {
            MissingPoints missing(points, is_inserted);
            wanted.clear();
            rounds++;
            for (auto cell : Space<D>::cells(triangulation)) {
                if (int32_t point = intruder(cell, missing); point >= 0) wanted.push_back(point);
                if (missing.boxes_tried > budget) break;
            }
            if ((budget -= missing.boxes_tried) < 0) wanted = range(0, points.count);
            if (wanted.empty()) break;
            insert(wanted);
        }
        return rounds;
    }

    bool is_full() const { return triangulation.dimension() == D; }
    int64_t n_cells() { return Space<D>::cells(triangulation).size(); }
    int64_t halo() const { return n_inserted - (last - first); }

    // Each with ascending vertices. The triangulation is freed.
    std::vector<Vertices> take_cells() {
        std::vector<Vertices> cells;
        for (auto cell : Space<D>::cells(triangulation)) {
            Vertices vertices = vertices_of(cell);
            if (own_vertex(vertices) < 0) continue;
            std::sort(vertices.begin(), vertices.end());
            cells.push_back(vertices);
        }
        triangulation.clear();
        return cells;
    }

  private:
    using Cell = typename Space<D>::Cell;
    static constexpr int64_t BOXES_FOR_A_POINT = 1000;  // take about as long as it does to insert

    Points points;
    int32_t first, last;
    int64_t n_inserted = 0;
    std::vector<bool> is_inserted;
    typename Space<D>::Triangulation triangulation;

    static std::vector<int32_t> range(int32_t first, int32_t last) {
        std::vector<int32_t> points(last - first);
        std::iota(points.begin(), points.end(), first);
        return points;
    }

    void insert(const std::vector<int32_t>& wanted) {
        std::vector<std::pair<typename Space<D>::Triangulation::Point, int32_t>> batch;
        batch.reserve(wanted.size());
        for (int32_t point : wanted) {
            if (!is_inserted[point]) batch.emplace_back(Space<D>::point(points[point]), point);
            is_inserted[point] = true;
        }
        n_inserted += batch.size();
        triangulation.insert(batch.begin(), batch.end());
    }

    static Vertices vertices_of(Cell cell) {
        Vertices vertices;
        for (int i = 0; i <= D; i++) vertices[i] = cell->vertex(i)->info();
        return vertices;
    }

    int32_t own_vertex(const Vertices& vertices) const {
        for (int32_t vertex : vertices)
            if (first <= vertex && vertex < last) return vertex;
        return -1;
    }

    int32_t intruder(Cell cell, const MissingPoints& missing) {
        Vertices vertices = vertices_of(cell);
        int32_t own = own_vertex(vertices);
        if (own < 0 || cell->info().vertices == vertices) return -1;
        Sphere sphere = sphere_of(points, vertices);
        Vector<double> centre = sum(1.0, points[vertices[0]], 1.0, sphere.centre);
        // The ball only narrows the search, with room for rounding; the exact predicate decides.
        double radius = std::sqrt(sphere.square) * (1 + 1e-8) + 1e-14 * std::sqrt(dot(centre, centre));
        if (!(radius < 1e100)) centre = points[own], radius = 1e100;
        int32_t found = missing.nearest(points[own], centre, radius * radius, [&](const Vector<double>& p) {
            return Space<D>::conflicts(triangulation, cell, p);
        });
        if (found < 0) cell->info().vertices = vertices;
        return found;
    }
};

}  // namespace hcluster
