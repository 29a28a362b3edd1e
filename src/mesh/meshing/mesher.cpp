#include "mesh/meshing/mesher.hpp"

#include "mesh/checks/contact.hpp"
#include "mesh/disjoint_sets.hpp"
#include "mesh/groups.hpp"
#include "mesh/meshing/edge_layers.hpp"
#include "mesh/meshing/mean_fit.hpp"
#include "mesh/meshing/remesher.hpp"
#include "support/accuracy_limits.hpp"
#include "support/error.hpp"
#include "support/memory_limit.hpp"

namespace tdbem {
namespace {

// These hold at a fineness of 1. They share the error about evenly on the problems of
// tests/slow/test_accuracy.py.

constexpr double edges_per_wavelength = 4.5;
/// Of the radius of a sphere with the area of the whole surface, and of each connected part.
constexpr double edge_of_body = 0.35;
constexpr double edge_of_part = 0.6;
/// Of the diagonal of an opening or a moving part, and of any other set of feature lines.
constexpr double edge_of_opening = 0.2;
constexpr double edge_of_detail = 0.6;
/// At a sharp corner, of the edges round it.
constexpr double edge_at_corner = 0.7;
/// By how much the edges grow with the distance from any of these, and from a point source.
constexpr double growth = 0.45;
/// Of the usual edge, for a source that lies on a wall.
constexpr double least_edge_at_source = 0.02;
/// What the innermost strip at a rim leaves of the error, and how that falls with the fineness.
constexpr double edge_error = 0.04;
constexpr double edge_error_order = 3;

constexpr double equilateral_triangle_area = 0.433;
constexpr int most_attempts = 6;

double sphere_radius(double area) { return std::sqrt(area / (4 * std::numbers::pi)); }

/// Rims other than in a mirror, and the borders between walls.
bool bounds_opening(const Shape& shape, std::span<const int64_t> walls, int64_t edge) {
  const Edges& edges = shape.facets().edges;
  const auto sides = edges.sides(edge);
  if (sides.size() == 1)
    return shape.contact().holding(edges.ends[edge]) ==
           shape.contact().holding(shape.facets().mesh.face(sides[0].face));
  return std::ranges::any_of(
      sides, [&](const Side& side) { return walls[side.face] != walls[sides[0].face]; });
}

/// For each line that is `wanted`, the diagonal of all such lines that it is connected with.
std::vector<double> network_sizes(const Facets& facets, std::span<const FeatureLine> lines,
                                  const std::function<bool(const FeatureLine&)>& wanted) {
  DisjointSets networks(facets.mesh.vertex_count());
  for (const FeatureLine& line : lines)
    if (wanted(line)) networks.join(line.vertices.front(), line.vertices.back());
  std::map<int64_t, std::vector<Vec3>> points;
  for (const FeatureLine& line : lines)
    for (const int64_t vertex :
         wanted(line) ? std::span(line.vertices) : std::span<const int64_t>())
      points[networks.find(line.vertices[0])].push_back(facets.mesh.vertices[vertex]);
  std::map<int64_t, double> diameters;
  for (const auto& [network, own] : points) diameters[network] = diameter(own);
  std::vector<double> sizes;
  for (const FeatureLine& line : lines)
    sizes.push_back(wanted(line) ? diameters[networks.find(line.vertices[0])] : Box::far);
  return sizes;
}

std::vector<SizeField::Seed> seeds_along_lines(const Shape& shape, const Features& features,
                                               std::span<const int64_t> walls,
                                               const SizeField& sizes, double fineness) {
  const Facets& facets = shape.facets();
  const auto details =
      network_sizes(facets, features.lines, [](const FeatureLine&) { return true; });
  const auto openings = network_sizes(facets, features.lines, [&](const FeatureLine& line) {
    return bounds_opening(shape, walls, line.edges[0]);
  });
  std::vector<SizeField::Seed> seeds;
  for (size_t index = 0; index < features.lines.size(); ++index) {
    const FeatureLine& line = features.lines[index];
    double size =
        fineness * std::min(edge_of_detail * details[index], edge_of_opening * openings[index]);
    double usual = 0;
    for (const Side& side : facets.edges.sides(line.edges[0])) {
      size = std::min(size, sizes.limit(side.face));
      usual = std::max(usual, sizes.limit(side.face));
    }
    const auto parts = static_cast<int64_t>(std::ceil(line.distances.back() / size));
    for (int64_t part = 0; part <= parts && size < usual; ++part)
      seeds.push_back({line.at(shape, line.distances.back() * static_cast<double>(part) /
                                          static_cast<double>(parts))
                           .point,
                       size});
    for (const int64_t end : {line.vertices.front(), line.vertices.back()})
      if (features.is_sharp_corner[end])
        seeds.push_back({facets.mesh.vertices[end], edge_at_corner * size});
  }
  return seeds;
}

/// Its origins are faces of the given mesh. `sources` gets the surface's number of each vertex.
Mesh mesh_of(const SurfaceMesh& surface, const Mesh& given, std::vector<int32_t>& sources) {
  const EditableMesh& topology = surface.topology;
  const std::vector<Vec3> points = fitted_vertices(surface);
  std::vector<std::pair<int64_t, int32_t>> order;
  for (int32_t triangle = 0; triangle < topology.triangles(); ++triangle)
    if (topology.exists(triangle))
      order.emplace_back(surface.shape.facets().source_faces[surface.facet_under(triangle)],
                         triangle);
  std::ranges::sort(order);

  Mesh mesh;
  mesh.given_faces = given.given_faces;
  mesh.group_names = given.group_names;
  mesh.group_lists = given.group_lists;
  std::vector<int64_t> numbers(points.size(), -1);
  for (const auto& [face, triangle] : order) {
    std::array<int64_t, 3> corners{};
    for (int i = 0; i < 3; ++i) {
      const int32_t vertex = topology.corners(triangle)[i];
      if (numbers[vertex] < 0) {
        numbers[vertex] = mesh.vertex_count();
        mesh.vertices.push_back(points[vertex]);
        sources.push_back(vertex);
      }
      corners[i] = numbers[vertex];
    }
    mesh.add_part_of(given, face, corners);
    mesh.origins.back() = face;
  }
  return mesh;
}

/// Turns the origins from faces of the given mesh into that mesh's own origins.
MadeMesh with_given_origins(Mesh mesh, const Mesh& given) {
  MadeMesh made{std::move(mesh), {}};
  made.source_faces = made.mesh.origins;
  for (int64_t& origin : made.mesh.origins) origin = given.origins[origin];
  return made;
}

}  // namespace

Mesher::Mesher(const Mesh& given, MeshPurpose purpose)
    : given_(given), purpose_(std::move(purpose)), shape_(given, purpose_.mirrors) {
  const Facets& facets = shape_.facets();
  const Patches parts(facets, [](int64_t) { return true; });
  for (int64_t triangle = 0; triangle < facets.count(); ++triangle) {
    wall_numbers_.push_back(purpose_.walls[facets.source_faces[triangle]].number);
    part_areas_.push_back(parts.areas[parts.of_triangle[triangle]]);
    area_ += parts.areas[triangle];
  }
}

std::vector<double> Mesher::limits_of_triangles(const MeshSizes& resolution) const {
  const auto [fineness, edge] = resolution;
  const double of_body = fineness * edge_of_body * sphere_radius(area_);
  const Mesh& triangles = shape_.facets().mesh;
  std::vector<double> limits;
  for (int64_t triangle = 0; triangle < triangles.face_count(); ++triangle) {
    // The fit may lengthen an edge a little.
    constexpr double margin = 0.97 / longest_edge_ratio;
    const int64_t face = shape_.facets().source_faces[triangle];
    const double of_groups = longest_edge_of(given_, face);
    const double wavelength = purpose_.wavelength * purpose_.walls[face].relative_wavelength;
    const double of_wave = edge > 0 ? edge : fineness * wavelength / edges_per_wavelength;
    limits.push_back(
        std::min({of_wave, of_body, fineness * edge_of_part * sphere_radius(part_areas_[triangle]),
                  margin * of_groups * (edge > 0 ? 2 : 1)}));
  }
  return limits;
}

double Mesher::fewest_faces(const MeshSizes& resolution) const {
  double faces = 0;
  for (int64_t triangle = 0; const double limit : limits_of_triangles(resolution))
    faces +=
        area(shape_.facets().corners(triangle++)) / (equilateral_triangle_area * limit * limit);
  return faces;
}

MadeMesh Mesher::make(const MeshSizes& resolution, const Context& context) const {
  const double fineness = resolution.fineness;
  const double faces = fewest_faces(resolution);
  require_memory(least_bytes_per_face * faces, allowed_bytes({}, 0),
                 text("a mesh of about ", two_digits(faces), " faces"),
                 "lower the band's top, or check the speed and the mesh's unit");
  const std::vector<double> limits = limits_of_triangles(resolution);
  const double usual = std::ranges::max(limits);
  SizeField sizes(limits, growth * std::min(fineness, 1.5));
  std::vector<SizeField::Seed> seeds;
  seeds.reserve(purpose_.point_sources.size());
  for (const Vec3& source : purpose_.point_sources)
    seeds.push_back(
        {shape_.contact().folding(source).of_point(source), least_edge_at_source * usual});
  sizes.add(seeds);
  const Features features(shape_, wall_numbers_, sizes);
  sizes.add(seeds_along_lines(shape_, features, wall_numbers_, sizes, fineness));

  Progress progress(context, "meshing");
  for (int attempt = 1;; ++attempt) {
    SurfaceMesh surface(shape_, features);
    remesh(surface, sizes, fineness, [&] { progress.report(0); });
    std::vector<int32_t> sources;
    const Mesh mesh = mesh_of(surface, given_, sources);
    const Edges edges(mesh);
    // The thickness is only sampled, so two walls may still cross. Shorter edges part them.
    if (const auto crossing = find_self_intersection(mesh, edges, context);
        crossing && !find_self_intersection(given_, Edges(given_), context)) {
      if (attempt == most_attempts)
        fail(TDBEM_ERROR_MESH, "the new mesh crosses itself at ", *crossing,
             ", where two walls nearly touch; give --crease-angle 0, or --max-edge");
      sizes.add(std::array{SizeField::Seed{*crossing, std::ldexp(usual, -2 * attempt)}});
      continue;
    }
    std::vector<WallKind> walls;
    walls.reserve(mesh.origins.size());
    for (const int64_t face : mesh.origins) walls.push_back(purpose_.walls[face]);
    std::vector<double> exponents =
        edge_exponents(mesh, edges, purpose_.mirrors, walls, purpose_.is_room);
    // The other edges only stand for a curved surface.
    for (int64_t edge = 0; edge < edges.count(); ++edge)
      if (surface.line_of(sources[edges.ends[edge][0]], sources[edges.ends[edge][1]]) < 0)
        exponents[edge] = 1;
    const double reach = std::min(diameter(mesh.vertices), 2 * purpose_.wavelength);
    progress.report(1);
    return with_given_origins(
        with_edge_layers(mesh, edges, exponents, edge_error * std::pow(fineness, edge_error_order),
                         reach),
        given_);
  }
}

MadeMesh fitted_to_shape(const Mesh& mesh, std::span<const Mirror> mirrors) {
  const Shape shape(mesh, mirrors);
  const std::vector<int64_t> walls(shape.facets().count());
  const Features features(shape, walls, SizeField(std::vector<double>(walls.size()), 1));
  std::vector<int32_t> sources;
  return with_given_origins(mesh_of(SurfaceMesh(shape, features), mesh, sources), mesh);
}

}  // namespace tdbem
