#pragma once

#include <string>

#include "formulation/discretisation.hpp"
#include "mesh/box_tree.hpp"

namespace tdbem {

/// The box round all elements and their images.
Box bounding_box(const Discretisation& discretisation);

/// The distance within which two points of a box are the same but for rounding: that of 15 digits
/// in a file, and of a few operations after it.
constexpr double relative_rounding_distance = 2e-14;
inline double rounding_distance(const Box& box) { return relative_rounding_distance * box.reach(); }

/// Refuses a point so far from the origin that rounding would swallow the panels or the step.
void check_within_reach(const Vec3& point, const Problem& problem, const std::string& name);

double distance_to(const Element& element, const Vec3& point);

/// The angle that an element takes up round one of its points: 2π inside, π on a side, and its own
/// angle at a corner. Distances below `tolerance` count as none.
double angle_round(const Element& element, const Vec3& point, double tolerance);

}  // namespace tdbem
