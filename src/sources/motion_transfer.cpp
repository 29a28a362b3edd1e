#include "sources/motion_transfer.hpp"

#include "formulation/surface_distance.hpp"
#include "mesh/face_shape.hpp"
#include "mesh/meshing/shape.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// Two meshes of one body may be apart by a wall's thickness, as a share of its diagonal, and by
/// the sag of the longer edges.
constexpr double gap_over_diagonal = 0.02;
constexpr double gap_over_edge = 0.15;

/// Of the diagonal. On the middle of a thin solid, this lift chooses the side that the fluid wets.
constexpr double lift_over_diagonal = 1e-4;

/// Pieces resolve the structure's faces. Where those bend, a projection cuts the corner and loses
/// half the square of its angle, in radians, so there are up to the second number.
constexpr double pieces_along_structural_edge = 2;
constexpr double most_pieces_along_structural_edge = 8;
constexpr double bend_of_piece = 0.03;
constexpr double most_pieces = 4e6;

/// One surface must have this share on the other. Below the second, the user is told.
constexpr double least_shared_area = 0.9;
constexpr double nearly_all_area = 0.97;
/// A flat plate in other units still lies in the same plane. Inches and millimetres differ by more.
constexpr double greatest_size_ratio = 20;
constexpr double noticeable_size_ratio = 2;

constexpr auto any_triangle = [](int64_t) { return true; };

double longest_edge_of(const Facets& facets, int64_t triangle) {
  const auto [a, b, c] = facets.corners(triangle);
  return std::max({norm(a - b), norm(b - c), norm(c - a)});
}

std::string describe_boxes(const Box& structure, const Box& mesh) {
  return text("the structure reaches from ", structure.low, " to ", structure.high,
              ", and the mesh from ", mesh.low, " to ", mesh.high);
}

}  // namespace

class MotionTransfer::Projector {
 public:
  struct Projection {
    Place place;
    Vec3 point;            ///< On the smooth surface, if the structure has one.
    bool is_over = false;  ///< Whether it comes from near by, and not from beyond a rim.
  };

  Projector(const Mesh& structure, const Discretisation& discretisation)
      : shape_(structure, {}),
        diagonal_(bounding_box(discretisation).diagonal()),
        panel_size_(discretisation.problem.panel_size) {}

  [[nodiscard]] const Facets& facets() const { return shape_.facets(); }

  [[nodiscard]] Projection of(const Vec3& point, const Vec3& normal, int64_t hint) const {
    const double lift = lift_over_diagonal * diagonal_;
    const int64_t triangle = facets().nearest(point + lift * normal, hint, any_triangle).triangle;
    const Place place = facets().nearest_in(triangle, point);
    const Vec3 gap = point - place.point;
    const bool is_over = norm(gap) <= reach(triangle) &&
                         norm(cross(gap, normal)) <= std::abs(dot(gap, normal)) + lift;
    if (!is_over || shape_.over(triangle, place.point).bulge == 0)
      return {place, place.point, is_over};
    const std::optional<ShapePoint> smooth =
        shape_.project(point, triangle, any_triangle, Box::far, lift / 100);
    if (!smooth) return {place, place.point, is_over};
    const Vec3 bulge = shape_.over(triangle, place.point).point - place.point;
    return {facets().nearest_in(smooth->triangle, smooth->point - bulge), smooth->point, is_over};
  }

  /// Into how many parts an element's sides should be cut.
  [[nodiscard]] double cuts_for(const Element& element, int64_t triangle_below) const {
    const Vec3 centre = centroid(element.corners);
    double bend = 0;
    for (const Vec3& corner : element.corners) {
      const Vec3 halfway = (centre + corner) / 2 + lift_over_diagonal * diagonal_ * element.normal;
      const int64_t triangle = facets().nearest(halfway, triangle_below, any_triangle).triangle;
      bend =
          std::max(bend, norm(cross(facets().normals[triangle], facets().normals[triangle_below])));
    }
    // Those points are a third of a side from the centre.
    const double edges = perimeter(element.corners) / perimeter(facets().corners(triangle_below));
    return std::clamp(3 * bend / bend_of_piece, pieces_along_structural_edge * edges,
                      most_pieces_along_structural_edge * edges);
  }

  /// The share of the structure's area that lies on the acoustic mesh or its images.
  [[nodiscard]] double share_on(const Discretisation& discretisation) const {
    const Facets mesh(*discretisation.problem.mesh);
    double whole = 0;
    double shared = 0;
    for (int64_t triangle = 0; triangle < facets().count(); ++triangle) {
      const Vec3 centre = centroid(facets().corners(triangle));
      const Vec3 folded = discretisation.contact.folding(centre).of_point(centre);
      whole += area(facets().corners(triangle));
      if (mesh.nearest(folded, -1, any_triangle, reach(triangle)).triangle >= 0)
        shared += area(facets().corners(triangle));
    }
    return shared / whole;
  }

 private:
  [[nodiscard]] double reach(int64_t triangle) const {
    return gap_over_diagonal * diagonal_ +
           gap_over_edge * std::max(panel_size_, longest_edge_of(facets(), triangle));
  }

  Shape shape_;
  double diagonal_;
  double panel_size_;
};

MotionTransfer::MotionTransfer(const Mesh& structure, const Discretisation& discretisation)
    : elements_(discretisation.elements), images_(discretisation.images.size()) {
  const Box box = bounding_box(used_points(structure));
  const std::string boxes =
      describe_boxes(box, bounding_box(used_points(*discretisation.problem.mesh)));
  const auto refuse = [&](const std::string& cause) {
    fail(TDBEM_ERROR_ARGUMENT, "the structure and the mesh do not lie on each other, since ", cause,
         ": ", boxes, "; check that both have the same unit and position");
  };
  const double ratio = box.diagonal() / bounding_box(discretisation).diagonal();
  if (ratio > greatest_size_ratio || ratio < 1 / greatest_size_ratio)
    refuse(text("the structure is ", two_digits(ratio), " times as large"));

  const Projector projector(structure, discretisation);
  const auto most_cuts =
      static_cast<int64_t>(std::sqrt(most_pieces / static_cast<double>(elements_.size()))) + 1;
  double whole = 0;
  double covered = 0;
  for (size_t element = 0; element < elements_.size(); ++element) {
    if (!discretisation.walls[elements_[element].face].is_wet_wall()) continue;
    whole += elements_[element].area;
    covered += add_pieces(projector, element, most_cuts);
  }
  const double share = covered / whole;
  if (share < least_shared_area &&
      (share == 0 || projector.share_on(discretisation) < least_shared_area))
    refuse(text("only ", std::round(100 * share), " % of the mesh lies on the structure"));
  if (share < nearly_all_area)
    doubt_ = text("only ", per_cent(share),
                  " of the mesh lies on the structure, and the rest stays at rest: ", boxes);
  else if (ratio > noticeable_size_ratio)
    doubt_ = text("the mesh covers only a part of the structure: ", boxes);
}

double MotionTransfer::add_pieces(const Projector& projector, size_t element, int64_t most_cuts) {
  const Element& own = elements_[element];
  const Facets& facets = projector.facets();
  int64_t hint = projector.of(centroid(own.corners), own.normal, -1).place.triangle;
  const double wanted = projector.cuts_for(own, hint);
  const int64_t cuts =
      std::llround(std::clamp<double>(std::round(wanted), 1, static_cast<double>(most_cuts)));

  std::vector<Projector::Projection> projections;
  std::vector<size_t> row_starts;
  const size_t first = sites_.size();
  for (int64_t row = 0; row <= cuts; ++row) {
    row_starts.push_back(projections.size());
    for (int64_t column = 0; row + column <= cuts; ++column) {
      const double s = static_cast<double>(column) / static_cast<double>(cuts);
      const double t = static_cast<double>(row) / static_cast<double>(cuts);
      const Vec3 point = own.corners[0] + s * (own.corners[1] - own.corners[0]) +
                         t * (own.corners[2] - own.corners[0]);
      const Place& place = projections.emplace_back(projector.of(point, own.normal, hint)).place;
      const auto vertices = facets.mesh.face(hint = place.triangle);
      sites_.push_back({{1 - s - t, s, t}, {vertices[0], vertices[1], vertices[2]}, place.weights});
    }
  }
  const size_t first_piece = pieces_.size();
  const auto add = [&](size_t a, size_t b, size_t c) {
    if (!projections[a].is_over && !projections[b].is_over && !projections[c].is_over) return;
    pieces_.push_back({element,
                       {first + a, first + b, first + c},
                       area_vector(std::array{projections[a].point, projections[b].point,
                                              projections[c].point})});
  };
  for (int64_t row = 0; row < cuts; ++row) {
    for (int64_t column = 0; row + column < cuts; ++column) {
      const size_t below = row_starts[row] + column;
      const size_t above = row_starts[row + 1] + column;
      add(below, below + 1, above);
      if (row + column + 1 < cuts) add(below + 1, above + 1, above);
    }
  }
  return own.area * static_cast<double>(pieces_.size() - first_piece) /
         static_cast<double>(cuts * cuts);
}

bool MotionTransfer::serves(const Discretisation& discretisation) const {
  return discretisation.images.size() == images_ &&
         std::ranges::equal(elements_, discretisation.elements, {}, &Element::corners,
                            &Element::corners);
}

WallVelocity MotionTransfer::velocity_of(std::span<const Vec3> field) const {
  std::vector<Vec3> at_sites;
  at_sites.reserve(sites_.size());
  for (const auto& [on_element, vertices, weights] : sites_)
    at_sites.push_back(weights[0] * field[vertices[0]] + weights[1] * field[vertices[1]] +
                       weights[2] * field[vertices[2]]);
  WallVelocity velocity{std::vector<std::array<double, 3>>(elements_.size())};
  // The mean of a product of linear functions is (Σ f g + Σ f Σ g) / 12 over the corners.
  for (const Piece& piece : pieces_) {
    std::array<double, 3> flows{};
    for (size_t i = 0; i < 3; ++i) flows[i] = dot(at_sites[piece.sites[i]], piece.area_vector);
    const double sum = flows[0] + flows[1] + flows[2];
    for (size_t i = 0; i < 3; ++i) {
      const double weight = (flows[i] + sum) / 12;
      for (size_t corner = 0; corner < 3; ++corner)
        velocity.moments[piece.element][corner] +=
            weight * sites_[piece.sites[i]].on_element[corner];
      if (flows[i] != 0) velocity.square_integral += weight * flows[i] / norm(piece.area_vector);
    }
  }
  return velocity;
}

}  // namespace tdbem
