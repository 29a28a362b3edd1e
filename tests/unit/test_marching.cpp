// The solutions: against exact values, and against themselves under changes that must not matter.
#include <numeric>

#include "solving.hpp"
#include "vector_targets.hpp"

using namespace tdbem;
using namespace tdbem::solving;

namespace {

void matches_the_sphere_table(void**) {
  const auto quick = [](int level, int steps) {
    return (level == 2 && steps == 400) || steps << (2 * level) <= 3200;
  };
  assert_int_equal(check_sphere_table(quick), 7);
}

/// The step is so short that every level of the packed storage has entries.
void storages_agree_on_every_vector_target(void**) {
  const ProblemOwner problem = make_problem(sphere(0), p0_box, 0.012);
  const SourceOwner source = plane_wave(gauss(2, 0.25));
  const Values expected =
      solve(assemble(problem, with_threads(1), TDBEM_STORAGE_SUITESPARSE), source, 400);
  const OperatorOwner packed = assemble(problem);
  on_every_target([&] { assert_near(deviation(solve(packed, source, 400), expected), 0, 1e-11); });
}

void storages_and_threads_agree_for_every_kind(void**) {
  const SourceOwner source = plane_wave(gauss(3, 0.5));
  for (const Kind& kind : all_kinds) {
    print_message("%s\n", kind.name);
    // Tiles overlap in the same way for all p1, so one kind of them gets more than one cluster.
    const int64_t level = kind.space == TDBEM_SPACE_P0 || kind.time == TDBEM_TIME_BOX;
    const ProblemOwner problem = make_problem(sphere(level), kind, 0.21);
    const Values expected =
        solve(assemble(problem, with_threads(2), TDBEM_STORAGE_SUITESPARSE), source, 30);
    assert_near(deviation(solve(assemble(problem), source, 30), expected), 0, 1e-11);
  }
}

/// Large enough for the products to be shared out.
void threads_may_change_during_a_run(void**) {
  const ProblemOwner problem = make_problem(sphere(2), p0_box, 0.11);
  const SourceOwner source = plane_wave(gauss(3, 0.5));
  const OperatorOwner op = assemble(problem, with_threads(3));
  const SolverOwner serial = make_solver(op, source);
  assert_ok(tdbem_solver_set_context(serial, with_threads(1)));
  assert_ok(tdbem_solver_run(serial, 37, nullptr, 0));
  assert_ok(tdbem_solver_set_context(serial, with_threads(2)));
  Values rest(23 * 768);
  assert_ok(tdbem_solver_run(serial, 23, rest.data(), std::ssize(rest)));
  const Values threaded = solve(op, source, 60);
  assert_near(deviation(rest, std::span(threaded).last(rest.size())), 0, 1e-12);
  assert_true(solve(op, source, 60) == threaded);
}

void check_chunks_and_resuming(tdbem_operator op, std::mt19937& random) {
  constexpr int64_t steps = 260;
  const SourceOwner source = plane_wave(gauss(2, 0.25));
  const int64_t unknowns = count(op, TDBEM_OPERATOR_UNKNOWNS);
  const Values expected = solve(op, source, steps);
  Values pieces(expected.size());
  const SolverOwner solver = make_solver(op, source);
  for (int64_t done = 0; done < steps;) {
    if (random() % 2 == 0) {
      const int64_t kept = std::min(done, count(op, TDBEM_OPERATOR_LAST_LAG));
      assert_ok(
          tdbem_solver_resume(solver, done, &pieces[(done - kept) * unknowns], kept * unknowns));
    }
    assert_ok(tdbem_solver_step(solver, &pieces[done++ * unknowns], unknowns));
    const int64_t more = std::min<int64_t>(random() % 30, steps - done);
    assert_ok(tdbem_solver_run(solver, more, pieces.data() + done * unknowns, more * unknowns));
    done += more;
  }
  assert_near(deviation(pieces, expected), 0, 1e-13);
}

void chunks_and_resuming_change_nothing(void**) {
  std::mt19937 random(1);
  for (const Kind& kind : {p0_box, p0_dg1, absorbing})
    check_chunks_and_resuming(assemble(make_problem(sphere(0), kind, 0.023)), random);
  check_chunks_and_resuming(
      assemble(make_problem(sphere(0), p0_box, 0.05), with_threads(1), TDBEM_STORAGE_SUITESPARSE),
      random);
}

/// With its vertices and faces in a random order, and its faces wound at random.
Mesh shuffled(const Mesh& mesh, std::mt19937& random) {
  std::vector<int64_t> number(mesh.vertex_count());
  std::iota(number.begin(), number.end(), 0);
  std::ranges::shuffle(number, random);
  std::vector<Vec3> vertices(number.size());
  for (size_t vertex = 0; vertex < number.size(); ++vertex)
    vertices[number[vertex]] = mesh.vertices[vertex];
  shapes::FaceCorners faces(mesh.face_count());
  for (int64_t f = 0; f < mesh.face_count(); ++f) {
    for (const int64_t vertex : mesh.face(f)) faces[f].push_back(number[vertex]);
    if (random() % 2 == 0) std::ranges::reverse(faces[f]);
  }
  std::ranges::shuffle(faces, random);
  return shapes::mesh_of(vertices, faces);
}

void units_place_and_numbering_do_not_matter(void**) {
  struct Change {
    double distance, scale, speed;
  };
  // The source and the probe move with the mesh, as two vertices without faces.
  Mesh body = sphere(0);
  body.vertices.insert(body.vertices.end(), {{0.5, -1.6, 0.3}, {1.2, 0.4, -1.1}});
  std::mt19937 random(2);
  const auto trace = [&](const Kind& kind, const Change& change) {
    const Mesh mesh = shapes::placed(body, random, change.distance, change.scale);
    const double second = change.scale / change.speed;
    const ProblemOwner problem =
        make_problem(shuffled(mesh, random), kind, 0.2 * second, change.speed);
    const SourceOwner source = point_source(gauss(3 * second, 0.8 * second), mesh.vertices.back());
    Values values = probe(problem, source, 50, mesh.vertices.end()[-2]);
    for (double& value : values) value *= change.scale;
    return values;
  };
  for (const Kind& kind : all_kinds) {
    print_message("%s\n", kind.name);
    const Values expected = trace(kind, {0, 1, 1});
    for (const Change& change :
         {Change{0, 1000, 343000}, Change{2000, 1, 343}, Change{1, 1e-6, 3e8}})
      assert_near(deviation(trace(kind, change), expected), 0, 1e-5);
  }
}

/// A density at the midpoints of `samples` equal parts of its run.
Values sampled_in_time(const Kind& kind, int64_t steps, int64_t samples) {
  const double step = 4.0 / static_cast<double>(steps);
  const OperatorOwner op = assemble(make_problem(sphere(0), kind, step));
  const Values q = solve(op, plane_wave(gauss(3.6, 0.6)), steps);
  const int64_t unknowns = count(op, TDBEM_OPERATOR_UNKNOWNS);
  const int64_t size = kind.time == TDBEM_TIME_DG1 ? unknowns / 2 : unknowns;
  Values values;
  for (int64_t sample = 0; sample < samples; ++sample) {
    const int64_t parts = samples / steps;
    const int64_t k = sample / parts;
    const double along = (static_cast<double>(sample % parts) + 0.5) / static_cast<double>(parts);
    for (int64_t at = k * unknowns; at < k * unknowns + size; ++at)
      values.push_back(kind.time == TDBEM_TIME_DG1
                           ? q[at] + (2 * along - 1) * q[at + size]
                           : along * q[at] + (1 - along) * (k > 0 ? q[at - unknowns] : 0));
  }
  return values;
}

/// The run ends while the pulse is at its height, so the last steps count most.
void linear_elements_are_of_second_order_in_time(void**) {
  constexpr int64_t samples = 640;
  const Values fine = sampled_in_time(p0_dg1, 320, samples);
  for (const Kind& kind : {p0_dg1, p0_hat}) {
    double coarser = 0;
    for (const int64_t steps : {20, 40, 80}) {
      const Values values = sampled_in_time(kind, steps, samples);
      double squares = 0;
      for (size_t i = 0; i < values.size(); ++i) squares += std::pow(values[i] - fine[i], 2);
      if (coarser > 0) {
        const double order = std::log2(coarser / squares) / 2;
        print_message("%s, %d steps: order %.2f\n", kind.name, static_cast<int>(steps), order);
        assert_true(order >= 1.8);
      }
      coarser = squares;
    }
  }
}

void linear_elements_converge_faster_in_the_field(void**) {
  const double order = std::log2(leak_from_sphere(0, p1_dg1) / leak_from_sphere(1, p1_dg1));
  print_message("order %.2f\n", order);
  assert_true(order >= 2.5);
}

/// Data that end with the run are continued, which costs no more than the elements' own error.
void hats_take_data_that_end_with_the_run(void**) {
  constexpr int64_t steps = 40;
  constexpr int64_t faces = 48;
  const OperatorOwner op = assemble(make_problem(sphere(0), p0_hat, 0.05));
  Values samples;
  for (int64_t k = 0; k < 4 * steps; ++k)
    samples.insert(samples.end(), faces, std::pow(std::sin(0.03 * static_cast<double>(k)), 4));
  const auto source = [&](int64_t known) {
    SourceOwner array;
    assert_ok(tdbem_source_create_array(TDBEM_QUANTITY_PRESSURE, 0.05, faces, samples.data(),
                                        (known + 1) * faces, array.out()));
    return array;
  };
  assert_near(deviation(solve(op, source(steps), steps), solve(op, source(3 * steps), steps)), 0,
              0.02);
  assert_fails(tdbem_solver_run(make_solver(op, source(steps - 1)), steps, nullptr, 0),
               TDBEM_ERROR_ARGUMENT, "array ends at t = 1.95");
}

/// With a step far longer than the body the preconditioner is poor, and a pulse of one step excites
/// the worst modes. The memory leaves room for the shortest basis alone.
void hats_that_do_not_converge_are_an_error(void**) {
  const OperatorOwner op = make_operator(make_problem(screen(1), p0_hat, 1000));
  assert_ok(tdbem_operator_set_memory_limit(op, 400000));
  assert_ok(tdbem_operator_assemble(op));
  const SolverOwner solver = make_solver(op, plane_wave(gauss(2994700, 400)));
  assert_fails(tdbem_solver_run(solver, 6000, nullptr, 0), TDBEM_ERROR_MEMORY, "take fewer steps");
  assert_fails(tdbem_solver_run(solver, 3000, nullptr, 0), TDBEM_ERROR_NUMERICAL,
               "did not converge");
  int64_t steps = -1;
  assert_ok(tdbem_solver_get_step_count(solver, &steps));
  assert_int_equal(steps, 0);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(matches_the_sphere_table),
      cmocka_unit_test(storages_agree_on_every_vector_target),
      cmocka_unit_test(storages_and_threads_agree_for_every_kind),
      cmocka_unit_test(threads_may_change_during_a_run),
      cmocka_unit_test(chunks_and_resuming_change_nothing),
      cmocka_unit_test(units_place_and_numbering_do_not_matter),
      cmocka_unit_test(linear_elements_are_of_second_order_in_time),
      cmocka_unit_test(linear_elements_converge_faster_in_the_field),
      cmocka_unit_test(hats_take_data_that_end_with_the_run),
      cmocka_unit_test(hats_that_do_not_converge_are_an_error),
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
