/* The mesh API from C. */
#include <tdbem/mesh.h>
/* After all other headers. */
#include "testing.h"

/* A pyramid of height 1 on the square [0, 2]^2. Vertex 5 repeats the top. */
static const double pyramid_xyz[] = {0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2, 0, 1, 1, 1, 1, 1, 1};
static const int64_t pyramid_corners[] = {0, 1, 2, 3, 0, 1, 4, 1, 2, 4, 2, 3, 5, 3, 0, 5};
static const int64_t pyramid_sizes[] = {4, 3, 3, 3, 3};

static tdbem_mesh pyramid(void) {
  tdbem_mesh mesh = NULL;
  assert_ok(tdbem_mesh_create(pyramid_xyz, 18, pyramid_corners, 16, pyramid_sizes, 5, &mesh));
  return mesh;
}

static int64_t count(tdbem_mesh mesh, tdbem_mesh_count what) {
  int64_t value = -1;
  assert_ok(tdbem_mesh_get_count(mesh, what, &value));
  return value;
}

static double measure(tdbem_mesh mesh, tdbem_mesh_measure what) {
  double value = -1;
  assert_ok(tdbem_mesh_get_measure(mesh, what, &value));
  return value;
}

static void count_note(const char* message, void* user) {
  (void)message;
  ++*(int*)user;
}

static int cancel(const char* stage, double fraction, void* user) {
  (void)stage;
  (void)fraction;
  (void)user;
  return 1;
}

static void a_repaired_pyramid_has_its_known_measures(void** state) {
  (void)state;
  tdbem_mesh mesh = pyramid();
  tdbem_context context = NULL;
  int notes = 0;
  assert_ok(tdbem_context_create(&context));
  assert_ok(tdbem_context_set_warning_callback(context, count_note, &notes));
  assert_ok(tdbem_mesh_set_context(mesh, context));
  assert_ok(tdbem_context_destroy(&context));
  assert_int_equal(count(mesh, TDBEM_MESH_CLOSED), 0);
  assert_int_equal(count(mesh, TDBEM_MESH_RIM_EDGES), 4);
  assert_ok(tdbem_mesh_repair(mesh));
  assert_int_equal(notes, 2);
  assert_near(measure(mesh, TDBEM_MESH_LONGEST_EDGE), 2, 0);
  assert_ok(tdbem_mesh_scale(mesh, 3));
  assert_ok(tdbem_mesh_check(mesh));

  const int64_t counts[] = {5, 5, 16, 8, 0, 0, 1, 1, 1};
  for (int what = 0; what <= TDBEM_MESH_ORIENTABLE; ++what)
    assert_int_equal(count(mesh, what), counts[what]);
  const double measures[] = {36 + 36 * sqrt(2), 6 * sqrt(2), sqrt(27), 3 + sqrt(27) / 2, 6};
  for (int what = TDBEM_MESH_AREA; what <= TDBEM_MESH_LONGEST_EDGE; ++what)
    assert_near(measure(mesh, what), measures[what - TDBEM_MESH_AREA], 1e-13);

  double values[15];
  const double of_the_base[][3] = {{36}, {3, 3, 0}, {0, 0, -1}, {90}, {6 * sqrt(2)}};
  for (int what = 0; what <= TDBEM_FACE_DIAMETER; ++what) {
    assert_ok(tdbem_mesh_get_face_property(mesh, what, values, 15));
    const int width = what == TDBEM_FACE_CENTROID || what == TDBEM_FACE_NORMAL ? 3 : 1;
    for (int i = 0; i < width; ++i) assert_near(values[i], of_the_base[what][i], 1e-13);
  }
  assert_ok(tdbem_mesh_get_vertices(mesh, values, 15));
  assert_near(values[14], 3, 0);

  int64_t corners[16];
  int64_t sizes[5];
  const int64_t expected[] = {0, 3, 2, 1, 0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4};
  assert_ok(tdbem_mesh_get_faces(mesh, corners, 16, sizes, 5));
  assert_memory_equal(corners, expected, sizeof expected);
  assert_memory_equal(sizes, pyramid_sizes, sizeof sizes);
  assert_ok(tdbem_mesh_destroy(&mesh));
  assert_null(mesh);
}

static void groups_follow_their_faces(void** state) {
  (void)state;
  const double xyz[] = {0, 0, 0, 1, 0, 0, 1, 1, 0.5, 0, 1, 0};
  const int64_t corners[] = {0, 1, 1, 0, 1, 2, 3};
  const int64_t sizes[] = {3, 4};
  int64_t groups[] = {4, 7};
  int64_t group = 0;
  char name[5];
  tdbem_mesh mesh = NULL;
  assert_ok(tdbem_mesh_create(xyz, 12, corners, 7, sizes, 2, &mesh));
  assert_ok(tdbem_mesh_set_groups(mesh, groups, 2));
  assert_ok(tdbem_mesh_set_group_name(mesh, 7, "roof"));
  assert_ok(tdbem_mesh_find_group(mesh, "4", &group));
  assert_int_equal(group, 4);
  assert_ok(tdbem_mesh_repair(mesh));
  assert_ok(tdbem_mesh_get_groups(mesh, groups, 2));
  assert_true(groups[0] == 7 && groups[1] == 7);
  assert_ok(tdbem_mesh_get_face_origins(mesh, groups, 2));
  assert_true(groups[0] == 1 && groups[1] == 1);
  assert_ok(tdbem_mesh_find_group(mesh, "roof", &group));
  assert_int_equal(group, 7);
  assert_fails(tdbem_mesh_find_group(mesh, "4", &group), TDBEM_ERROR_ARGUMENT, "7 \"roof\"");
  assert_fails(tdbem_mesh_get_group_name(mesh, 7, name, 4), TDBEM_ERROR_ARGUMENT, "needs 5");
  assert_ok(tdbem_mesh_get_group_name(mesh, 7, name, 5));
  assert_string_equal(name, "roof");
  assert_ok(tdbem_mesh_destroy(&mesh));
}

static void bad_input_is_named_and_changes_nothing(void** state) {
  (void)state;
  const double not_finite[] = {0, 0, 0, 1, NAN, 0, 0, 1, 0};
  const int64_t outside[] = {0, 1, 6};
  const int64_t two_corners[] = {2, 14};
  const tdbem_status bad = TDBEM_ERROR_ARGUMENT;
  tdbem_mesh mesh = NULL;
  assert_fails(tdbem_mesh_create_triangles(not_finite, 9, pyramid_corners, 3, &mesh), bad,
               "vertex 1");
  assert_fails(tdbem_mesh_create_triangles(pyramid_xyz, 18, outside, 3, &mesh), bad, "index 6");
  assert_fails(tdbem_mesh_create_triangles(pyramid_xyz, 17, outside, 3, &mesh), bad, "multiple");
  assert_fails(tdbem_mesh_create_triangles(pyramid_xyz, 18, NULL, 0, &mesh), bad, "no faces");
  assert_fails(tdbem_mesh_create(pyramid_xyz, 18, pyramid_corners, 15, pyramid_sizes, 5, &mesh),
               bad, "within face 4");
  assert_fails(tdbem_mesh_create(pyramid_xyz, 18, pyramid_corners, 16, two_corners, 2, &mesh), bad,
               "2 corners");
  assert_fails(tdbem_mesh_create_sphere(-1, &mesh), bad, "level");
  assert_fails(tdbem_mesh_create_sphere(99, &mesh), bad, "level");
  assert_null(mesh);

  double value = 0;
  mesh = pyramid();
  assert_fails(tdbem_mesh_scale(mesh, 0), bad, "positive");
  assert_fails(tdbem_mesh_scale(mesh, 1e300), bad, "vertex 1");
  assert_fails(tdbem_mesh_set_weld_tolerance(mesh, NAN), bad, "weld");
  assert_fails(tdbem_mesh_get_measure(mesh, 99, &value), bad, "99");
  assert_fails(tdbem_mesh_get_vertices(mesh, &value, 1), bad, "needs 18");
  assert_near(measure(mesh, TDBEM_MESH_LONGEST_EDGE), 2, 0);
  assert_ok(tdbem_mesh_destroy(&mesh));
}

static void work_on_a_large_mesh_can_be_cancelled(void** state) {
  (void)state;
  tdbem_mesh mesh = NULL;
  tdbem_context context = NULL;
  assert_ok(tdbem_context_create(&context));
  assert_ok(tdbem_context_set_progress_callback(context, cancel, NULL));
  assert_ok(tdbem_mesh_create_sphere(6, &mesh));
  assert_ok(tdbem_mesh_set_context(mesh, context));
  assert_fails(tdbem_mesh_repair(mesh), TDBEM_ERROR_CANCELLED, "repairing");
  assert_fails(tdbem_mesh_check(mesh), TDBEM_ERROR_CANCELLED, "checking");
  assert_ok(tdbem_mesh_destroy(&mesh));
  assert_ok(tdbem_context_destroy(&context));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_repaired_pyramid_has_its_known_measures),
      cmocka_unit_test(groups_follow_their_faces),
      cmocka_unit_test(bad_input_is_named_and_changes_nothing),
      cmocka_unit_test(work_on_a_large_mesh_can_be_cancelled),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
