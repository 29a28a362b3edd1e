// The traces of distant targets against their filters, and a response that is taken in parts.
#include <complex>
#include <random>

#include "engine/receivers.hpp"
#include "mesh/sphere.hpp"
#include "potentials/distant/distant_field.hpp"
#include "response/blocks.hpp"
#include "response/pass.hpp"
#include "response/response.hpp"
#include "vector_targets.hpp"
// CMocka comes last.
#include "testing.h"

using namespace tdbem;

namespace {

constexpr double top = 0.7;
const Context one_thread{.requested_threads = 1, .processes = {}};

Problem on_sphere(Boundary boundary, const Vec3& centre, double period) {
  Mesh mesh = make_sphere(2);
  for (Vec3& vertex : mesh.vertices) vertex += centre;
  Problem problem(std::make_shared<const Mesh>(std::move(mesh)));
  problem.boundary = boundary;
  problem.requested_time_step = 1 / (period * top);
  if (boundary == Boundary::admittance) problem.admittances.assign(problem.mesh->face_count(), 0.5);
  return problem;
}

std::vector<Vec3> random_points(int count, double radius, const Vec3& centre = {}) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> coordinate(-1, 1);
  std::vector<Vec3> points(count);
  for (Vec3& point : points)
    point = centre + radius * normalised({coordinate(random), coordinate(random),
                                          std::abs(coordinate(random))});
  return points;
}

/// A response's pulse on each unknown, with a strength and a delay of its own.
std::vector<double> rough_pulses(int64_t steps, int64_t unknowns, double period) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> share(0, 1);
  const double width = 1.5 * period / std::numbers::pi;
  std::vector<double> densities(steps * unknowns);
  for (int64_t unknown = 0; unknown < unknowns; ++unknown) {
    const double strength = 1e30 * (share(random) - 0.3);
    const double centre = (4 + share(random)) * width;
    for (int64_t step = 0; step < steps; ++step)
      densities[step * unknowns + unknown] =
          strength * std::exp(-std::pow((static_cast<double>(step) - centre) / width, 2));
  }
  return densities;
}

/// The greatest relative error of the spectra at a frequency of the band.
double error_against_filters(const Problem& problem, const Vec3& centre) {
  constexpr Sampling sampling = Sampling::step_mean;
  const double period = 1 / (top * problem.time_step());
  const Discretisation discretisation(problem);
  const double nearest = 1 + 12.6 * DistantLayout(discretisation, top).cell;
  Receivers receivers;
  for (const double radius : {1.5, nearest, 1e5})
    receivers.add(ReceiverKind::probe,
                  probe_traces(discretisation, random_points(6, radius, centre), sampling));
  receivers.add(ReceiverKind::direction, far_traces(discretisation, random_points(6, 1), sampling));
  receivers.choose_distant(discretisation, top, sampling);
  assert_true(receivers.distant().has_value());
  const DistantTraces distant =
      receivers.distant().value_or(DistantTraces{{discretisation, top}, sampling});
  assert_int_equal(distant.targets.size(), 18);

  const int64_t steps = std::llround(9 * period);
  const std::vector<int32_t> unknowns = free_unknowns(discretisation);
  const std::vector<double> densities = rough_pulses(steps, std::ssize(unknowns), period);
  const int64_t width = receivers.width();
  const int64_t early = distant.layout.provisional_samples();
  const DistantField field(discretisation, distant.layout, sampling, distant.targets, unknowns,
                           one_thread);
  std::vector<std::vector<double>> results;
  on_every_target([&] {
    DistantField::Arrivals arrivals;
    std::vector<double>& traces = results.emplace_back((early + steps) * width);
    field.evaluate(one_thread, 0, {0, steps}, {{{densities, &arrivals, traces}}});
  });

  double worst = 0;
  for (const int64_t part : {1, 2, 3}) {
    const std::optional<Traces>& own = receivers.list()[part].of(0);
    if (!own) continue;
    std::vector<double> expected(steps * 6);
    Field(discretisation, without_delays(*own, discretisation))
        .evaluate(one_thread, 0, densities, {0, steps}, expected);
    for (const std::vector<double>& traces : results)
      for (const double share : {0.05, 0.4, 0.8, 1.0}) {
        double error = 0;
        double size = 0;
        for (int64_t i = 0; i < 6; ++i) {
          Complex wanted = 0;
          Complex found = 0;
          for (int64_t k = 0; k < steps; ++k) {
            const Complex turn =
                std::polar(1.0, 2 * std::numbers::pi * share * static_cast<double>(k) / period);
            wanted += turn * expected[k * 6 + i];
            found += turn * traces[(early + k) * width + 6 * part + i];
          }
          error += std::norm(found - wanted);
          size += std::norm(wanted);
        }
        if (!(std::sqrt(error / size) <= worst)) worst = std::sqrt(error / size);
      }
  }
  return worst;
}

// Most of the difference is the filters' own aliasing, which falls with the step.
void distant_targets_agree_with_their_filters(void**) {
  const Vec3 centre{3, -2, 1.2};
  assert_true(error_against_filters(on_sphere(Boundary::admittance, centre, 96), centre) < 3e-5);
  Problem soft = on_sphere(Boundary::soft, centre, 24);
  soft.mirrors.push_back({2, 0, true});
  assert_true(error_against_filters(soft, centre) < 4e-4);
}

std::vector<double> numbers_of(const Plan& plan, const ResponseState& state) {
  std::vector<double> numbers;
  for (const auto& part : fingerprint(plan.settings, plan.problem().time_step()))
    numbers.push_back(part.second);
  write_state(plan, state, [&](std::span<const double> part) {
    numbers.insert(numbers.end(), part.begin(), part.end());
  });
  return numbers;
}

void a_pass_can_stop_after_any_step(void**) {
  ResponseSettings settings{on_sphere(Boundary::soft, {}, 7), {0.1, 0.3}};
  settings.sources = {PlaneWave{{}, {1, 0, 0}}, PointSource{{}, {0, 2, 0}}};
  settings.cases = {{0}, {1}};
  settings.probes = {{0, 0, 1.5}, {0, 0, 20}};
  settings.directions = random_points(16, 1);
  settings.checks_resolution = false;
  const Plan plan(settings, one_thread);
  assert_true(plan.receivers.distant().has_value());
  const auto op = std::make_shared<Operator>(
      plan.discretisation, OperatorSettings{.context = one_thread, .accuracy = {}});
  op->assemble();

  const auto march = [&](const std::vector<int64_t>& parts, bool resumes) {
    ResponseState state{std::vector<Recording>(2)};
    Engine engine(op, &plan.receivers);
    std::unique_ptr<Pass> pass;
    for (size_t part = 0; !state.finished(); ++part) {
      if (!pass) pass = std::make_unique<Pass>(plan, engine, state, one_thread);
      const int64_t most = parts[part % parts.size()];
      assert_true(pass->advance(
                      one_thread, [] {}, most) <= most);
      if (!resumes) continue;
      pass.reset();
      const std::vector<double> numbers = numbers_of(plan, state);
      StateReader reader(numbers);
      state = read_state(plan, reader);
    }
    return numbers_of(plan, state);
  };
  const std::vector<double> whole = march({short_block}, false);
  assert_true(march({1, 7, 2, 30}, false) == whole);
  assert_true(march({2, 50, 1, 64}, true) == whole);
}

void long_blocks_end_where_the_tail_is_checked(void**) {
  ResponseSettings settings{on_sphere(Boundary::soft, {}, 28), {0.1, top}};
  settings.sources = {PlaneWave{{}, {1, 0, 0}}};
  settings.cases = {{0}};
  settings.probes = random_points(4000, 1.5);
  settings.checks_resolution = false;
  const Plan plan(settings, one_thread);
  assert_true(steps_of_longest_block(plan) > short_block);
  int64_t first_check = 1;
  while (!checks_tail_after(plan, first_check)) ++first_check;
  assert_int_equal(block_at(plan, first_check - 1).end(), first_check);
  for (int64_t step = 0; step < plan.most_steps;) {
    const IndexRange block = block_at(plan, step);
    assert_int_equal(block.first, step);
    assert_int_equal(block_at(plan, block.end() - 1).first, step);
    assert_true(step < first_check || block.count <= step / 4 + 2 * short_block);
    step = block.end();
  }
}

void the_direct_solver_can_stop_within_a_round(void**) {
  // The mirror's echo makes the first round longer than the fewest frequencies of a call.
  ResponseSettings settings{on_sphere(Boundary::soft, {0, 0, 6}, 7), {0.1, 0.3}};
  settings.problem.mirrors.push_back({2, 0, false});
  settings.sources = {PlaneWave{{}, {1, 0, 0}}};
  settings.cases = {{0}};
  settings.directions = {{0, 0, 1}};
  settings.checks_resolution = false;
  settings.is_direct = true;
  Response response(settings, one_thread);
  const int64_t round = std::ssize(first_frequencies(response.plan()).front());
  const auto op = std::make_shared<Operator>(
      response.plan().discretisation, OperatorSettings{.context = one_thread, .accuracy = {}});
  op->assemble();
  const auto state = [&] {
    std::vector<double> numbers;
    response.write([&](std::span<const double> part) {
      numbers.insert(numbers.end(), part.begin(), part.end());
    });
    return numbers;
  };
  const std::vector<double> at_first = state();
  response.advance(op, one_thread, 1);
  const int64_t solved = response.steps();
  assert_true(solved > 0 && solved < round);
  const std::vector<double> within = state();
  response.restore(at_first);
  assert_int_equal(response.steps(), 0);
  response.advance(op, one_thread, round);
  const std::vector<double> whole = state();
  response.restore(within);
  assert_int_equal(response.steps(), solved);
  response.advance(op, one_thread, round - solved);
  assert_true(state() == whole);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(distant_targets_agree_with_their_filters),
      cmocka_unit_test(a_pass_can_stop_after_any_step),
      cmocka_unit_test(long_blocks_end_where_the_tail_is_checked),
      cmocka_unit_test(the_direct_solver_can_stop_within_a_round),
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
