// What is repaired and what the check refuses, wherever the mesh is and whatever its size.
#include <functional>
#include <string>

#include "mesh/checks/check.hpp"
#include "mesh/checks/contact.hpp"
#include "mesh/checks/overlap.hpp"
#include "mesh/orientation.hpp"
#include "mesh/polygon.hpp"
#include "mesh/regions.hpp"
#include "mesh/repair/repair.hpp"
#include "mesh/sphere.hpp"
#include "mesh_shapes.hpp"
#include "support/safe_call.hpp"
// After all other headers.
#include "testing.h"

using namespace tdbem;
using namespace tdbem::shapes;

namespace {

struct Repaired {
  explicit Repaired(const Mesh& given, double tolerance = default_weld_tolerance) {
    Context context;
    context.warning = [](const char* message, void* user) {
      static_cast<std::vector<std::string>*>(user)->emplace_back(message);
    };
    context.warning_user = &notes;
    mesh = repair_mesh(given, tolerance, context);
  }

  [[nodiscard]] bool says(const char* words) const {
    return std::ranges::count_if(notes, [&](const std::string& note) {
             return note.find(words) != std::string::npos;
           }) == 1;
  }

  Mesh mesh;
  std::vector<std::string> notes;
};

tdbem_status check(const Mesh& mesh) {
  return safe_call([&] { check_mesh(mesh); });
}

double volume(const Mesh& mesh) {
  double sum = 0;
  for (int64_t f = 0; f < mesh.face_count(); ++f)
    sum += dot(area_vector(mesh.polygon(f)), mesh.polygon(f)[0] - mesh.vertices[0]) / 3;
  return sum;
}

/// The mesh is closed, solvable, of this volume, and has nothing left to repair.
void assert_sound(const Mesh& mesh, double expected_volume, double tolerance = 1e-9) {
  assert_int_equal(Edges(mesh).rim_count(), 0);
  assert_int_equal(Edges(mesh).junction_count(), 0);
  assert_ok(check(mesh));
  assert_near(volume(mesh), expected_volume, tolerance * expected_volume);
  assert_true(Repaired(mesh).notes.empty());
}

/// Calls `test(mesh, scale)` as given, then turned, far away, tiny and huge.
void everywhere(const Mesh& mesh, const std::function<void(const Mesh&, double)>& test) {
  std::mt19937 random(5);
  test(mesh, 1);
  for (const double distance : {0.0, 2000.0})
    for (const double scale : {1e-9, 1.0, 1e7}) test(placed(mesh, random, distance, scale), scale);
}

Mesh unwelded(const Mesh& mesh, double noise) {
  std::mt19937 random(6);
  Mesh soup;
  for (int64_t f = 0; f < mesh.face_count(); ++f) add_polygon(soup, mesh.polygon(f));
  for (Vec3& vertex : soup.vertices) vertex += noise * random_point(random);
  return soup;
}

/// The unit cube with its bottom replaced by faces that may use extra vertices from 8 on.
Mesh cube_with_bottom(const std::vector<Vec3>& extra, const FaceCorners& bottom) {
  const Mesh cube = box();
  Mesh mesh = mesh_of(cube.vertices, bottom);
  mesh.vertices.insert(mesh.vertices.end(), extra.begin(), extra.end());
  for (int64_t f = 1; f < 6; ++f) mesh.add_face(cube.face(f), 0, mesh.face_count());
  return mesh;
}

void a_sound_mesh_is_left_alone(void**) {
  for (const Mesh& sound : {make_sphere(1), box(), box({0, 0, 0}, {1, 1, 9e-7})}) {
    everywhere(sound, [](const Mesh& mesh, double) {
      const Repaired repaired(mesh);
      assert_true(repaired.notes.empty());
      assert_true(repaired.mesh.vertices == mesh.vertices);
      assert_true(repaired.mesh.corners == mesh.corners);
      assert_ok(check(mesh));
    });
  }
}

void loose_triangles_are_welded(void**) {
  const Mesh sphere = make_sphere(1);
  for (const double noise : {0.0, 1e-15, 5e-7}) {
    everywhere(unwelded(sphere, noise), [&](const Mesh& mesh, double scale) {
      const Repaired repaired(mesh);
      assert_int_equal(repaired.notes.size(), 1);
      assert_true(repaired.says("welded 478 vertices"));
      assert_sound(repaired.mesh, volume(sphere) * std::pow(scale, 3), 1e-6);
    });
  }
  assert_int_equal(Repaired(unwelded(sphere, 1e-4), 9e-7).mesh.vertex_count(), 576);
  assert_sound(Repaired(unwelded(sphere, 1e-4), 1e-3).mesh, volume(sphere), 1e-3);
  assert_int_equal(Repaired(unwelded(sphere, 1e-15), 0).mesh.vertex_count(), 576);
}

/// The cube in two halves, with this gap between them. The lid is the upper half's.
Mesh parted_cube(double gap, bool has_lid = true) {
  const Mesh lower = box({0, 0, 0}, {1, 1, 0.5});
  const Mesh upper = box({0, 0, 0.5 + gap}, {1, 1, 1});
  std::vector<Polygon> faces;
  for (const Mesh* half : {&lower, &upper})
    for (int64_t f = 0; f < 6; ++f) {
      const double height = centroid(half->polygon(f)).z;
      if (std::abs(height - 0.5) > 0.1 && (has_lid || height < 0.9))
        faces.push_back(half->polygon(f));
    }
  return soup_of(faces);
}

void seams_are_closed_and_meant_gaps_stay(void**) {
  const Mesh sphere = make_sphere(1);
  assert_sound(Repaired(unwelded(sphere, 1e-4)).mesh, volume(sphere), 1e-3);
  for (const double gap : {1e-4, -1e-4, 1e-3})
    everywhere(parted_cube(gap), [](const Mesh& mesh, double scale) {
      const Repaired repaired(mesh);
      assert_true(repaired.says("closed a seam of 4 edges"));
      assert_sound(repaired.mesh, std::pow(scale, 3));
    });
  assert_int_equal(Edges(Repaired(parted_cube(1e-4, false)).mesh).rim_count(), 4);

  const auto screen = [](double x, double z) {
    return soup_of({{{x, 0, z}, {x + 1, 0, z}, {x + 1, 1, z}, {x, 1, z}}});
  };
  for (const Mesh& meant :
       {parted_cube(1e-2), joined(screen(0, 0), screen(0, 1e-4)),
        joined(screen(0, 0), screen(1.0001, 0)), joined(box(), box({1.0001, 0, 0}, {2, 1, 1}))})
    everywhere(meant, [](const Mesh& mesh, double) { assert_false(Repaired(mesh).says("seam")); });
  assert_false(Repaired(parted_cube(1e-4), 0).says("seam"));
}

void welding_spares_fine_parts_and_ignores_stray_vertices(void**) {
  Mesh graded =
      soup_of({{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {{0, 0, 0}, {-1e-8, 0, 0}, {0, -1e-8, 0}}});
  graded = joined(graded, soup_of({{{0, 0, 1e-4}, {1, 0, 1e-4}, {0, 1, 1e-4}}}));
  graded.vertices.push_back({1e9, 0, 0});
  const Repaired repaired(graded);
  assert_int_equal(repaired.mesh.vertex_count(), 8);
  assert_true(repaired.says("dropped 1 unused vertex, at (1e+09, 0, 0)"));
  assert_ok(check(repaired.mesh));

  // These whole numbers could be single precision, in which 1 is the last digit.
  const Mesh slit = soup_of({{{1e7, 0, 0}, {1e7, 9, 0}, {1e7 - 9, 0, 0}},
                             {{1e7 + 1, 0, 0}, {1e7 + 9, 0, 0}, {1e7 + 1, 9, 0}}});
  assert_true(Repaired(slit).notes.empty());
}

void faces_without_area_go_and_leave_no_hole(void**) {
  const std::vector<Mesh> cubes = {
      cube_with_bottom({}, {{0, 2, 3, 1}, {0, 0, 1}, {2, 2, 2}}),
      cube_with_bottom({{0.5, 0, 0}}, {{0, 2, 3, 1}, {0, 8, 1}}),
      cube_with_bottom({{0.5, 0, 0}}, {{0, 2, 8}, {8, 2, 3}, {8, 3, 1}, {0, 8, 1}}),
      cube_with_bottom({{0.5, 0.5, 0}}, {{0, 2, 3}, {0, 8, 1}, {8, 3, 1}, {0, 3, 8}}),
      cube_with_bottom({{0.3, 0.3, 0}, {0.6, 0.6, 0}},
                       {{0, 2, 8}, {8, 2, 3}, {0, 9, 1}, {9, 3, 1}, {0, 8, 9}, {8, 3, 9}}),
      cube_with_bottom({{0.5, 0.5, 0}, {0.5 + 1e-13, 0.5, 0}},
                       {{0, 2, 8}, {2, 3, 8}, {3, 9, 8}, {3, 1, 9}, {1, 0, 9}, {0, 8, 9}})};
  for (const Mesh& cube : cubes) {
    assert_fails(check(cube), TDBEM_ERROR_MESH, "has no area");
    everywhere(cube, [](const Mesh& mesh, double scale) {
      const Repaired repaired(mesh);
      assert_true(repaired.says("without area"));
      assert_sound(repaired.mesh, std::pow(scale, 3));
    });
    std::mt19937 random(7);
    const Repaired rounded(in_single_precision(placed(cube, random)));
    assert_true(rounded.says("without area"));
    assert_sound(rounded.mesh, 1, 1e-6);
  }
  const Repaired nothing(soup_of({{{0, 0, 0}, {1, 1, 1}, {2, 2, 2}}}));
  assert_fails(check(nothing.mesh), TDBEM_ERROR_MESH, "no faces");
}

void warped_and_non_convex_faces_are_split(void**) {
  Mesh warped = box();
  warped.vertices[7].z += 1e-9;
  const Mesh dented = cube_with_bottom({{0.4, 0.4, 0}}, {{0, 2, 8, 1}, {2, 3, 1, 8}});
  const Mesh keyhole =
      cube_with_bottom({{0.2, 0.2, 0}, {0.8, 0.2, 0}, {0.8, 0.8, 0}, {0.2, 0.8, 0}},
                       {{0, 2, 3, 1, 0, 8, 9, 10, 11, 8}, {8, 11, 10, 9}});
  const Mesh spiked = cube_with_bottom({{0.5, 0.5, 0}}, {{0, 8, 0, 2, 2, 3, 1, 0}});
  struct Case {
    const Mesh& mesh;
    const char* refusal;
    const char* note;
    int64_t faces;
  };
  for (const Case& given : {Case{warped, "not flat", "split 1 warped face", 7},
                            Case{dented, "not convex", "split 1 non-convex face", 8},
                            Case{keyhole, "not convex", "split 1 non-convex face", 14},
                            Case{spiked, "at one point", "repeated corners from 1 face", 6}}) {
    assert_fails(check(given.mesh), TDBEM_ERROR_MESH, given.refusal);
    everywhere(given.mesh, [&](const Mesh& mesh, double scale) {
      const Repaired repaired(mesh);
      assert_true(repaired.says(given.note));
      assert_int_equal(repaired.mesh.face_count(), given.faces);
      assert_true(std::ranges::is_sorted(repaired.mesh.origins));
      assert_sound(repaired.mesh, std::pow(scale, 3));
    });
  }
}

void two_warped_faces_are_not_cut_along_one_line(void**) {
  const Mesh pillow =
      mesh_of({{0, 0, 0}, {3, -1, 1}, {6, 0, 0}, {3, 1, 1}}, {{0, 1, 2, 3}, {3, 2, 1, 0}});
  assert_sound(Repaired(pillow).mesh, 2);
}

void crossed_sides_are_kept_and_refused(void**) {
  for (const double height : {1.0, 2.0}) {
    const Repaired bow_tie(soup_of({{{0, 0, 0}, {2, height, 0}, {2, 0, 0}, {0, 1, 0}}}));
    assert_int_equal(bow_tie.mesh.face_count(), 1);
    assert_fails(check(bow_tie.mesh), TDBEM_ERROR_MESH, "sides cross");
  }
  Polygon pentagram;
  for (int64_t i = 0; i < 5; ++i) pentagram.push_back(on_circle(2 * i, 5));
  assert_fails(check(soup_of({pentagram})), TDBEM_ERROR_MESH, "not convex");
  assert_fails(check(Repaired(soup_of({pentagram})).mesh), TDBEM_ERROR_MESH, "face");
}

void bodies_that_touch_along_an_edge_both_point_outwards(void**) {
  Mesh two = joined(box(), box({1, 1, 0}, {2, 2, 1}));
  std::vector<bool> second(12, true);
  std::fill_n(second.begin(), 6, false);
  reverse_faces(two, second);
  const Repaired repaired(two);
  assert_true(repaired.says("reversed 6 faces"));
  assert_near(volume(repaired.mesh), 2, 1e-14);
  assert_ok(check(repaired.mesh));
}

/// Calls `test` everywhere, and also turned and rounded to single precision.
void also_rounded(const Mesh& given, const std::function<void(const Mesh&)>& test) {
  everywhere(given, [&](const Mesh& mesh, double) { test(Repaired(mesh).mesh); });
  std::mt19937 random(8);
  for (int trial = 0; trial < 20; ++trial)
    test(Repaired(in_single_precision(placed(given, random, trial))).mesh);
}

void overlaps_are_refused(void**) {
  const Polygon base = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};
  const Polygon sliver = {{0, 0, 0}, {1, 0, 0}, {0.5, 2e-5, 0}};
  const std::vector<Mesh> meshes = {
      soup_of({base, base}),
      soup_of({base, {base[2], base[1], base[0]}}),
      soup_of({sliver, sliver}),
      soup_of({base, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}}}),
      soup_of({base, {{0.2, 0.2, 0}, {0.201, 0.2, 0}, {0.2, 0.201, 0}}}),
      soup_of({base, {{0.49, 0.49, 0}, {2, 1, 0}, {1, 2, 0}}}),
      soup_of({base, {{-1, 0.3, 0}, {2, 0.3, 0}, {2, 0.301, 0}}}),
      joined(box(), box({1, 0, 0}, {2, 1, 1})),
      joined(box(), box({1, 0.3, 0.4}, {2, 1.3, 1.4}))};
  for (const Mesh& given : meshes)
    also_rounded(given,
                 [](const Mesh& mesh) { assert_fails(check(mesh), TDBEM_ERROR_MESH, "overlap"); });
  assert_fails(check(meshes[0]), TDBEM_ERROR_MESH,
               "face 0 with corners (0, 0, 0), (1, 0, 0), (0, 1, 0) is duplicated by face 1");
}

void contact_without_overlap_is_allowed(void**) {
  const Polygon base = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};
  const std::vector<Mesh> meshes = {
      soup_of({base, {{0.2, 0.2, -1}, {0.2, 0.2, 1}, {2, 2, 0}}}),
      soup_of({base, {{0, 0, -1e-3}, {1, 0, 1e-3}, {0, 1, 0}}}),
      soup_of({base, {{0.1, 0.1, 0}, {0.4, 0.4, 0}, {0, 0, 1}}}),
      soup_of({base, {{1, 0, 0}, {1, 1, 0}, {0.3, 0.7, 0}}, {{0.3, 0.7, 0}, {1, 1, 0}, {0, 1, 0}}}),
      soup_of({base, {{0, 0, 0}, {1, 0, 0}, {0, 1, 1e-4}}}),
      soup_of({base, {{0, 0, 2e-5}, {1, 0, 2e-5}, {0, 1, 2e-5}}}),
      soup_of({base, {{0, 0, 0}, {1, 0, 0}, {0, 0, 1}}, {{0, 0, 0}, {1, 0, 0}, {0, -1, 0}}}),
      joined(box(), box({0.5, 0.5, 0.5}, {2, 2, 2})),
      moebius_strip(12)};
  for (const Mesh& given : meshes)
    also_rounded(given, [](const Mesh& mesh) { assert_ok(check(mesh)); });
}

tdbem_status check_surfaces(const Mesh& mesh) {
  const Edges edges(mesh);
  return safe_call(
      [&] { require_separate_surfaces(mesh, edges, find_orientation(mesh, edges), ""); });
}

void surfaces_that_cross_are_told_from_those_that_touch(void**) {
  const auto spheres = [](const Vec3& apart) {
    Mesh second = make_sphere(0);
    for (Vec3& vertex : second.vertices) vertex += apart;
    return joined(make_sphere(0), second);
  };
  // Mirror images cross edge on edge.
  for (const Mesh& given : {spheres({1.3, 0, 0}), spheres({1.99, 0, 0}), spheres({0.3, 0.8, 0.5}),
                            joined(box(), soup_of({{{0.2, 0.2, 1}, {0.8, 0.4, 1}, {0, 0, 2}}}))})
    also_rounded(given, [](const Mesh& mesh) {
      assert_fails(check_surfaces(mesh), TDBEM_ERROR_UNSUPPORTED, "crosses or ends on another");
    });
  for (const Mesh& given : {spheres({2, 0, 0}), joined(box(), box({1, 1, 0.3}, {2, 2, 2})),
                            joined(make_sphere(0), box({-1, -1, -1}, {1, 1, 1})),
                            joined(box(), box({1 + 1e-5, 0.3, 0.4}, {2, 2, 2}))})
    also_rounded(given, [](const Mesh& mesh) { assert_ok(check_surfaces(mesh)); });
}

/// A cone on a fan, of long slivers, beside a sphere.
Mesh slivers_and_sphere() {
  constexpr int64_t steps = 300;
  Mesh mesh = make_sphere(1);
  for (int64_t i = 0; i < steps; ++i)
    for (const double apex : {2.0, 4.0})
      add_polygon(mesh, {on_circle(i, steps, 1, 2), on_circle(i + 1, steps, 1, 2), {0, 0, apex}});
  return mesh;
}

void the_search_finds_one_small_overlap_among_many_faces(void**) {
  std::mt19937 random(9);
  for (int trial = 0; trial < 100; ++trial) {
    Mesh mesh = placed(slivers_and_sphere(), random);
    if (trial < 5) assert_false(find_overlap(mesh, {}).has_value());
    const auto face = static_cast<int64_t>(random() % mesh.face_count());
    Polygon patch = mesh.polygon(face);
    const Vec3 towards = 0.5 * (centroid(patch) + patch[trial % 3]);
    for (Vec3& corner : patch) corner = towards + 0.05 * (corner - towards);
    add_polygon(mesh, patch);
    const Overlap found = find_overlap(in_single_precision(mesh), {}).value_or(Overlap{});
    assert_int_equal(found.faces[0], face);
    assert_int_equal(found.faces[1], mesh.face_count() - 1);
    assert_true(norm(found.place - centroid(patch)) < diameter(patch));
  }
}

void any_mesh_can_be_repaired(void**) {
  std::mt19937 random(10);
  for (int trial = 0; trial < 3000; ++trial) {
    // Few points on a small grid make every kind of coincidence likely.
    const auto grid = [&] { return static_cast<double>(random() % 3); };
    std::vector<Vec3> vertices(10);
    for (Vec3& vertex : vertices) vertex = {grid(), grid(), trial % 2 == 0 ? 0 : grid()};
    FaceCorners faces(1 + random() % 6);
    for (auto& face : faces) {
      face.resize(3 + random() % 5);
      for (int64_t& corner : face) corner = static_cast<int64_t>(random() % vertices.size());
    }
    const Mesh given = mesh_of(vertices, faces);
    const Mesh mesh = Repaired(trial % 3 == 0 ? placed(given, random, 5) : given).mesh;
    assert_true(std::ranges::is_sorted(mesh.origins));
    assert_int_equal(used_points(mesh).size(), mesh.vertex_count());
    assert_int_equal(Regions(mesh, Edges(mesh)).of_side.size(), 2 * mesh.face_count());
    if (check(mesh) != TDBEM_SUCCESS) assert_null(strstr(tdbem_last_error(), "has no area"));
  }
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(a_sound_mesh_is_left_alone),
      cmocka_unit_test(loose_triangles_are_welded),
      cmocka_unit_test(seams_are_closed_and_meant_gaps_stay),
      cmocka_unit_test(welding_spares_fine_parts_and_ignores_stray_vertices),
      cmocka_unit_test(faces_without_area_go_and_leave_no_hole),
      cmocka_unit_test(warped_and_non_convex_faces_are_split),
      cmocka_unit_test(two_warped_faces_are_not_cut_along_one_line),
      cmocka_unit_test(crossed_sides_are_kept_and_refused),
      cmocka_unit_test(bodies_that_touch_along_an_edge_both_point_outwards),
      cmocka_unit_test(overlaps_are_refused),
      cmocka_unit_test(contact_without_overlap_is_allowed),
      cmocka_unit_test(surfaces_that_cross_are_told_from_those_that_touch),
      cmocka_unit_test(the_search_finds_one_small_overlap_among_many_faces),
      cmocka_unit_test(any_mesh_can_be_repaired),
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
