#include "model/distances.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace emvrp {
namespace {

constexpr double kMeanEarthRadius = 6371.0088;  // km
constexpr double kTsplibEarthRadius = 6378.388;
constexpr double kTsplibPi = 3.141592;

// TSPLIB writes degrees.minutes, and its published lengths truncate the degrees toward zero.
double tsplib_radians(double value) {
    const double degrees = std::trunc(value);
    return kTsplibPi * (degrees + 5.0 * (value - degrees) / 3.0) / 180.0;
}

double haversine(Point a, Point b) {
    const double north = std::sin((a.x - b.x) / 2);
    const double east = std::sin((a.y - b.y) / 2);
    const double squared = north * north + std::cos(a.x) * std::cos(b.x) * east * east;
    return 2 * kMeanEarthRadius * std::asin(std::sqrt(std::min(1.0, squared)));
}

double tsplib_geo(Point a, Point b) {
    if (a.x == b.x && a.y == b.y) return 0;  // TSPLIB's formula would put equal points 1 km apart
    const double east = std::cos(a.y - b.y);
    const double cosine = 0.5 * ((1 + east) * std::cos(a.x - b.x) - (1 - east) * std::cos(a.x + b.x));
    return std::floor(kTsplibEarthRadius * std::acos(std::clamp(cosine, -1.0, 1.0)) + 1);
}

}  // namespace

Distances::Distances(std::vector<Point> points, Metric metric)
    : size_(count(points)), metric_(metric), points_(std::move(points)) {
    constexpr double radians = std::numbers::pi / 180;
    Point low{kInfinity, kInfinity};
    Point high{-kInfinity, -kInfinity};
    for (Point& point : points_) {
        if (metric == Metric::haversine) point = {point.x * radians, point.y * radians};
        if (metric == Metric::geo) point = {tsplib_radians(point.x), tsplib_radians(point.y)};
        low = {std::min(low.x, point.x), std::min(low.y, point.y)};
        high = {std::max(high.x, point.x), std::max(high.y, point.y)};
    }
    const bool rounds = metric != Metric::euclidean && metric != Metric::haversine;
    longest_ = straight_line(low, high) * (spherical() ? kTsplibEarthRadius : 1) + (rounds ? 1 : 0);
}

Distances::Distances(std::shared_ptr<const double> matrix, int size) : size_(size), matrix_(std::move(matrix)) {
    for (int from = 0; from < size; ++from) {
        for (int to = 0; to < size; ++to) {
            const double length = (*this)(from, to);
            if (length == kInfinity) {
                has_forbidden_legs_ = true;
            } else {
                longest_ = std::max(longest_, length);
            }
            if (symmetric_ && to < from && length != (*this)(to, from)) symmetric_ = false;
        }
    }
}

double Distances::by_formula(int from, int to) const {
    const Point a = points_[from];
    const Point b = points_[to];
    if (metric_ == Metric::haversine) return haversine(a, b);
    if (metric_ == Metric::geo) return tsplib_geo(a, b);
    return round_up(std::sqrt(((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y)) / 10));  // att
}

Position Distances::position(int node) const {
    const Point point = points_[node];
    if (!spherical()) return {point.x, point.y, 0};
    return {std::cos(point.x) * std::cos(point.y), std::cos(point.x) * std::sin(point.y), std::sin(point.x)};
}

double Distances::at_least(double separation) const {
    separation *= 1 - 1e-12;
    switch (metric_) {
        case Metric::euc_2d:
            return separation - 0.5;
        case Metric::floor_2d:
            return separation - 1;
        case Metric::att:
            return separation / std::sqrt(10.0);
        case Metric::haversine:
            return kMeanEarthRadius * (separation - 1e-14);  // an arc is longer than its chord
        case Metric::geo:
            return kTsplibEarthRadius * (separation - 1e-7);
        case Metric::ceil_2d:
        case Metric::euclidean:
            break;
    }
    return separation;
}

Distances Distances::among(const std::vector<int>& nodes, double seconds) const {
    Distances part;
    part.size_ = count(nodes);
    part.metric_ = metric_;
    part.symmetric_ = symmetric_;
    part.has_forbidden_legs_ = has_forbidden_legs_;
    part.longest_ = longest_;
    if (has_positions()) {
        for (const int node : nodes) part.points_.push_back(points_[node]);
    }
    // A table beats a square root while it fits the cache, and beats trigonometry for much longer.
    const int largest_table = metric_ == Metric::euclidean ? 400 : 1500;
    const double table_seconds = (spherical() ? 8e-8 : 8e-9) * part.size_ * part.size_;
    if (has_positions() && (part.size_ > largest_table || table_seconds > seconds / 5)) return part;
    const auto table = std::make_shared<std::vector<double>>();
    table->reserve(nodes.size() * nodes.size());
    for (const int from : nodes) {
        for (const int to : nodes) table->push_back((*this)(from, to));
    }
    part.matrix_ = std::shared_ptr<const double>(table, table->data());
    return part;
}

}  // namespace emvrp
