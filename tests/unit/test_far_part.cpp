// The fast history's grid with mirrors and with several sources.
#include <cmath>
#include <numeric>

#include "marching/marcher.hpp"
#include "mesh/polygon.hpp"
#include "solving.hpp"

using namespace tdbem;
using namespace tdbem::solving;

namespace {

constexpr int64_t steps = 150;

/// The sums of the densities of each source under a smooth pulse of load, which comes later and far
/// stronger for each further one.
std::vector<Values> march(const Operator& op, int first_source, int sources) {
  const Discretisation& discretisation = *op.discretisation;
  const int64_t unknowns = discretisation.unknowns();
  Marcher marcher(op, 1, sources);
  std::vector<Values> densities(sources);
  Values load(sources * unknowns);
  for (int64_t step = 0; step < steps; ++step) {
    for (int member = 0; member < sources; ++member) {
      const int source = first_source + member;
      const double x = static_cast<double>(step - 54 - 5 * source) / 12;
      std::fill_n(
          &load[member * unknowns], discretisation.components[0].size,
          std::abs(x) < 4.5 ? std::pow(1e30, source) * (1 - 2 * x * x) * std::exp(-x * x) : 0);
    }
    const auto density = marcher.advance([&] { return std::span<const double>(load); }, [] {});
    for (int member = 0; member < sources; ++member)
      densities[member].push_back(
          std::reduce(&density[member * unknowns],
                      &density[member * unknowns] + discretisation.components[0].size));
  }
  return densities;
}

Operator assembled(const Mesh& mesh, Boundary wall, std::vector<Mirror> mirrors,
                   HistoryKind history) {
  Problem problem(std::make_shared<const Mesh>(mesh));
  problem.boundary = wall;
  if (wall == Boundary::admittance) problem.admittances.assign(mesh.face_count(), 0.5);
  problem.mirrors = std::move(mirrors);
  problem.requested_time_step = 0.5;
  OperatorSettings settings;
  settings.context.requested_threads = 1;
  settings.history = history;
  Operator op(std::make_shared<const Discretisation>(problem), settings);
  op.assemble();
  return op;
}

/// A block without its sides in the planes x = 0 and z = 0.
Mesh quarter_of_block() {
  const Mesh block = cuboid({4, 2, 2});
  Mesh quarter;
  quarter.vertices = block.vertices;
  for (int64_t face = 0; face < block.face_count(); ++face)
    if (const Vec3 centre = centroid(block.polygon(face)); centre.x > 0 && centre.z > 0)
      quarter.add_face(block.face(face), 0, quarter.face_count());
  return quarter;
}

/// The last mirror of each case is so far away that the grid alone carries its echo.
void mirrors_act_as_in_the_exact_history(void**) {
  struct Case {
    Mesh mesh;
    Boundary wall;
    std::vector<Mirror> mirrors;
  };
  const Mesh block = cuboid({3, 2, 2});
  for (Case own :
       {Case{block, Boundary::soft, {{1, 2.4, true}, {0, -4.7, false}}},
        Case{block, Boundary::hard, {{1, -0.6, false}, {2, 6.7, true}}},
        Case{quarter_of_block(), Boundary::hard, {{0, 0, false}, {2, 0, false}, {1, -5, false}}},
        Case{quarter_of_block(),
             Boundary::admittance,
             {{0, 0, false}, {2, 0, true}, {1, 7, true}}}}) {
    const auto densities = [&](HistoryKind history) {
      return march(assembled(own.mesh, own.wall, own.mirrors, history), 0, 1).front();
    };
    Values fast = densities(HistoryKind::fast);
    Values exact = densities(HistoryKind::exact);
    const double error = deviation(fast, exact);
    own.mirrors.pop_back();
    std::ranges::transform(fast, densities(HistoryKind::fast), fast.begin(), std::minus());
    std::ranges::transform(exact, densities(HistoryKind::exact), exact.begin(), std::minus());
    print_message("error %.2g, of the echo %.2g\n", error, deviation(fast, exact));
    assert_true(error < 0.01 && deviation(fast, exact) < 0.1);
  }
}

void sources_together_are_as_alone(void**) {
  constexpr int sources = 5;
  const Operator op = assembled(cuboid({3, 2, 1}), Boundary::admittance, {}, HistoryKind::fast);
  const std::vector<Values> together = march(op, 0, sources);
  for (const int source : {0, 3, 4})
    assert_true(deviation(together[source], march(op, source, 1).front()) < 1e-6);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(mirrors_act_as_in_the_exact_history),
      cmocka_unit_test(sources_together_are_as_alone),
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
