#include "formulation/subdomains.hpp"

#include <algorithm>

#include "formulation/images.hpp"
#include "formulation/partition.hpp"
#include "formulation/surface_distance.hpp"
#include "mesh/face_shape.hpp"
#include "mesh/polygon.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// `impedances` has, for each face with a passage, the sum of those on its two sides.
Problem problem_of_part(const Discretisation& whole, const Partition::Part& part,
                        std::span<const double> impedances) {
  const Problem& problem = whole.problem;
  Problem own =
      with_faces_of(problem, part_on_mirrors(*problem.mesh, whole.contact, part.faces), part.faces);
  own.is_subdomain = true;
  own.panel_shares.clear();
  own.speed = part.fluid.speed;
  own.fluid_density = part.fluid.density;
  own.requested_time_step = problem.time_step();
  own.side = part.side;
  own.mirrors = part.mirrors;
  for (int64_t index = 0; index < std::ssize(part.faces); ++index) {
    if (own.passage(index) == Passage::none) continue;
    const double impedance = part.fluid.impedance();
    own.admittances[index] = impedance / (impedances[part.faces[index]] - impedance);
    if (!own.face_materials.empty()) own.face_materials[index] = -1;
  }
  return own;
}

std::vector<Image> images_beyond(const Problem& whole, const Problem& part) {
  std::vector<Mirror> mirrors = whole.mirrors;
  // A recess has no image in its baffle, but a body in front of that has.
  std::erase_if(mirrors, [&](const Mirror& mirror) {
    return std::ranges::count(part.mirrors, mirror.axis, &Mirror::axis) > 0 ||
           (mirror.is_baffle && MirrorContact(*part.mesh, {&mirror, 1}).is_sunk());
  });
  return images_of(mirrors);
}

/// Gives the nodes and the walls of one subdomain after another their places in the whole.
class Joiner {
 public:
  explicit Joiner(Discretisation& whole)
      : whole_(whole),
        mesh_(*whole.problem.mesh),
        is_taken_(mesh_.vertex_count()),
        reversed_(mesh_.face_count()),
        has_wall_(mesh_.face_count()) {
    whole.nodes = {mesh_.vertices,
                   {mesh_.corners.begin(), mesh_.corners.end()},
                   std::vector<bool>(mesh_.vertex_count(), true),
                   {},
                   {}};
    whole.walls.assign(mesh_.face_count(), {.back_medium = BackMedium::rigid_mirror,
                                            .fluid = whole.problem.fluid(),
                                            .motion_in_flux = 0});
  }

  /// As yet, its unknowns are those of its nodes.
  void add(Subdomain& subdomain) {
    const Discretisation& own = *subdomain.discretisation;
    subdomain.unknowns.assign(own.nodes.points.size(), -1);
    for (const Element& element : own.elements) {
      const int64_t face = subdomain.faces[element.face];
      const Wall& wall = own.walls[element.face];
      // The field in front of a baffle has no jump in a mouth, so that is the recess's.
      if (wall.passage == Passage::mouth && wall.back_medium == BackMedium::rigid_mirror) continue;
      add_nodes(subdomain, element.face);
      if (has_wall_[face]) continue;
      has_wall_[face] = true;
      reversed_[face] = dot(element.normal, area_vector(mesh_.polygon(face))) < 0;
      whole_.walls[face] = wall;
      if (wall.passage != Passage::none)
        whole_.walls[face] = {.passage = wall.passage, .fluid = wall.fluid, .motion_in_flux = 0};
    }
    for (const auto& [node, on, weight] : own.nodes.dependences)
      whole_.nodes.dependences.push_back(
          {subdomain.unknowns[node], subdomain.unknowns[on], weight});
  }

  /// Once all are added. The monopole of a passage is the impedance of the fluid in front of it
  /// times the velocity towards that fluid.
  void add_monopoles(Subdomain& subdomain) const {
    const Discretisation& own = *subdomain.discretisation;
    subdomain.factors.assign(own.unknowns(), 1);
    for (const int64_t face : subdomain.faces)
      subdomain.unknowns.push_back(static_cast<int32_t>(whole_.nodes.points.size() + face));
    for (const Element& element : own.elements) {
      const int64_t face = subdomain.faces[element.face];
      const bool is_reversed = dot(element.normal, area_vector(mesh_.polygon(face))) < 0;
      subdomain.factors[own.components[1].offset + element.face] =
          (is_reversed == reversed_[face] ? 1 : -1) * own.problem.fluid().impedance() /
          whole_.walls[face].fluid.impedance();
    }
    for (int64_t unknown = 0; unknown < own.unknowns(); ++unknown) {
      if (!own.constrained[unknown]) continue;
      subdomain.unknowns[unknown] = 0;
      subdomain.factors[unknown] = 0;
    }
  }

  [[nodiscard]] const std::vector<bool>& reversed() const { return reversed_; }

 private:
  void add_nodes(Subdomain& subdomain, int64_t own_face) {
    const Discretisation& own = *subdomain.discretisation;
    const int64_t face = subdomain.faces[own_face];
    Nodes& nodes = whole_.nodes;
    for (int64_t i = 0; i < std::ssize(mesh_.face(face)); ++i) {
      const int64_t vertex = mesh_.face(face)[i];
      const int32_t own_node = own.nodes.of_corner[own.problem.mesh->face_starts[own_face] + i];
      int32_t& node = subdomain.unknowns[own_node];
      if (node < 0) {
        node = static_cast<int32_t>(vertex);
        if (is_taken_[vertex] && own.walls[own_face].passage != Passage::interface) {
          node = static_cast<int32_t>(nodes.points.size());
          nodes.points.emplace_back();
          nodes.is_zero.push_back(true);
        }
        is_taken_[vertex] = true;
        nodes.points[node] = own.nodes.points[own_node];
        nodes.is_zero[node] = own.nodes.is_zero[own_node];
      }
      nodes.of_corner[mesh_.face_starts[face] + i] = node;
    }
  }

  Discretisation& whole_;
  const Mesh& mesh_;
  std::vector<bool> is_taken_;  ///< For each vertex, whether its own node is.
  std::vector<bool> reversed_;
  std::vector<bool> has_wall_;
};

}  // namespace

std::vector<bool> join_subdomains(Discretisation& whole) {
  const Problem& problem = whole.problem;
  const Partition partition(problem, whole.contact);
  whole.sealed_faces = partition.sealed_faces;
  std::vector<double> impedances(problem.mesh->face_count());
  for (const Partition::Part& part : partition.parts)
    for (const int64_t face : part.faces) impedances[face] += part.fluid.impedance();

  Joiner joiner(whole);
  for (const Partition::Part& part : partition.parts) {
    auto own = std::make_shared<const Discretisation>(problem_of_part(whole, part, impedances));
    whole.subdomains.push_back({.discretisation = own,
                                .faces = part.faces,
                                .weight = problem.fluid_density / part.fluid.density,
                                .surrounding = part.surrounding,
                                .further_images = images_beyond(problem, own->problem),
                                .box = bounding_box(*own)});
    joiner.add(whole.subdomains.back());
  }
  for (Subdomain& subdomain : whole.subdomains) joiner.add_monopoles(subdomain);
  std::ranges::stable_sort(whole.nodes.dependences, {}, &Dependence::node);
  for (const int64_t face : partition.lids) whole.walls[face].is_lid = true;
  return joiner.reversed();
}

SubdomainFinder::SubdomainFinder(const Discretisation& whole) : whole_(whole) {
  for (int32_t index = 1; index < whole.subdomain_count(); ++index)
    inner_.emplace_back(whole.subdomain(index));
}

bool SubdomainFinder::is_behind_baffle(const Vec3& point) const {
  const Mirror* const baffle = whole_.problem.baffle();
  // Of the panel size: a point on the baffle may have been rounded to six digits.
  constexpr double rounding = 1e-4;
  return baffle != nullptr &&
         whole_.contact.height(point, *baffle) < -rounding * whole_.problem.panel_size;
}

Location SubdomainFinder::locate(const Vec3& point) const {
  for (int32_t index = 1; index < whole_.subdomain_count(); ++index) {
    const std::vector<Wall>& walls = whole_.subdomain(index).walls;
    for (const Image& image : whole_.subdomains[index].further_images) {
      const Vec3 place = image.of_point(point);
      if (is_behind_baffle(place) != is_behind_baffle(point) || !inner_[index - 1].in_fluid(place))
        continue;
      // In a mouth, the field in front of the baffle is the more accurate one.
      if (is_behind_baffle(place) || std::ranges::count(walls, Passage::mouth, &Wall::passage) == 0)
        return {index, image};
    }
  }
  return {};
}

bool SubdomainFinder::is_in_baffle(const Vec3& point) const {
  return is_behind_baffle(point) && locate(point).subdomain == 0;
}

double crossing_time(const Discretisation& whole) {
  double longest = diameter(unfolded_points(whole)) / whole.problem.speed;
  for (int32_t index = 1; index < whole.subdomain_count(); ++index)
    longest = std::max(longest, crossing_time(whole.subdomain(index)));
  return longest;
}

}  // namespace tdbem
