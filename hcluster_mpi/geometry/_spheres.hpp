// The smallest sphere through the vertices of a simplex, in the plane or in space.
#pragma once

#include <CGAL/MP_Float.h>
#include <CGAL/Quotient.h>

#include <array>
#include <cstdint>

namespace hcluster {

// Below this, the volume of a simplex has lost too many digits, and exact arithmetic takes over.
constexpr double FLAT = 1e-5;

template <class T>
using Vector = std::array<T, 3>;

template <class T>
inline T dot(const Vector<T>& a, const Vector<T>& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

template <class T>
inline Vector<T> cross(const Vector<T>& a, const Vector<T>& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

template <class T>
inline Vector<T> sum(const T& s, const Vector<T>& a, const T& t, const Vector<T>& b) {
    return {s * a[0] + t * b[0], s * a[1] + t * b[1], s * a[2] + t * b[2]};
}

struct Points {
    const double* data;
    int64_t count;
    int dimension;

    Vector<double> operator[](int64_t point) const {
        const double* row = data + dimension * point;
        return {row[0], row[1], dimension == 3 ? row[2] : 0.0};
    }

    template <class T>
    Vector<T> step(int64_t from, int64_t to) const {
        Vector<double> a = (*this)[from], b = (*this)[to];
        return {T(b[0]) - T(a[0]), T(b[1]) - T(a[1]), T(b[2]) - T(a[2])};
    }
};

// The centre lies at numerator / denominator from the first vertex. Dividing last keeps lattices
// exact. `bound` is what the denominator's square would be without cancellation.
template <class T>
struct Centre {
    Vector<T> numerator;
    T denominator, bound;
};

template <class T, size_t K>
inline Centre<T> centre_of(const Points& points, const std::array<int32_t, K>& vertices) {
    Vector<T> u = points.step<T>(vertices[0], vertices[1]);
    if constexpr (K == 2) {
        return {u, T(2), T(0)};
    } else {
        Vector<T> v = points.step<T>(vertices[0], vertices[2]), normal = cross(u, v);
        T uu = dot(u, u), vv = dot(v, v);
        Vector<T> lever = sum(uu, v, -vv, u);
        if constexpr (K == 3) {
            T denominator = T(2) * dot(normal, normal);
            return {cross(lever, normal), denominator, denominator * uu * vv};
        } else {
            Vector<T> w = points.step<T>(vertices[0], vertices[3]);
            T ww = dot(w, w);
            return {sum(T(1), cross(lever, w), ww, normal), T(2) * dot(normal, w), uu * vv * ww};
        }
    }
}

struct Sphere {
    Vector<double> centre;  // from the first vertex
    double square;          // of the radius
};

template <size_t K>
Sphere exact_sphere(const Points& points, const std::array<int32_t, K>& vertices) {
    using Exact = CGAL::MP_Float;
    auto ratio = [](const Exact& a, const Exact& b) {
        return CGAL::to_double(CGAL::Quotient<Exact>(a, b));
    };
    auto [top, bottom, bound] = centre_of<Exact>(points, vertices);
    return {{ratio(top[0], bottom), ratio(top[1], bottom), ratio(top[2], bottom)},
            ratio(dot(top, top), bottom * bottom)};
}

template <size_t K>
inline Sphere sphere_of(const Points& points, const std::array<int32_t, K>& vertices) {
    auto [top, bottom, bound] = centre_of<double>(points, vertices);
    if (!(bottom * bottom > FLAT * FLAT * bound + 1e-200)) return exact_sphere(points, vertices);
    double factor = 1 / bottom;
    return {{top[0] * factor, top[1] * factor, top[2] * factor}, dot(top, top) / (bottom * bottom)};
}

}  // namespace hcluster
