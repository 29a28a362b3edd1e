// A seeded sweep of the fast histories over slotted bodies, walls and steps, in search of growth.
// Without arguments it is short. tests/slow/test_fast_stability.py gives those of `Sweep` in turn.
#include <cmath>
#include <numeric>
#include <string>

#include "marching/marcher.hpp"
#include "mesh/box_tree.hpp"
#include "slotted_bodies.hpp"
#include "solving.hpp"

using namespace tdbem;
using shapes::between;

namespace {

struct Sweep {
  int seed = 1;
  int first_case = 0;
  int cases = 0;
  int size = 4;           ///< Of the bodies; see slotted_body.
  double travel = 400;    ///< Of a wave during a run, in edges.
  double least_step = 1;  ///< Over the suggested one.
  double greatest_step = 4;
  bool has_fluids = false;  ///< In place of the walls.
};

/// The numbers of shapes, walls and steps have no common factor, so 210 cases hold each triple.
enum class Lining { soft, hard, admittance, patches, material, absorbing_back };
constexpr std::array lining_names = {"soft",    "hard",     "admittance",
                                     "patches", "material", "absorbing back"};
constexpr int step_count = 5;

/// No mode may gain from the third quarter of a run to the last, but for the beats between modes.
constexpr double beat_allowance = 1.05;
/// Against the first quarter. What stays below it is the grid's rounding.
constexpr double noise_floor = 1e-6;

void set_walls(Problem& problem, Lining lining, std::mt19937& random) {
  const auto faces = static_cast<size_t>(problem.mesh->face_count());
  problem.boundary = lining == Lining::soft   ? Boundary::soft
                     : lining == Lining::hard ? Boundary::hard
                                              : Boundary::admittance;
  problem.admittances.assign(faces, 0);
  const double level = between(-1, 1, random);
  if (lining == Lining::admittance) problem.admittances.assign(faces, std::pow(1000, level));
  // Between a hard and a nearly soft face, sound is trapped as well as between two hard ones.
  for (size_t face = 0; lining == Lining::patches && face < faces; ++face) {
    const Polygon corners = problem.mesh->polygon(static_cast<int64_t>(face));
    if (cross(corners[1] - corners[0], corners[2] - corners[0]).x > 0)
      problem.admittances[face] = 1000;
  }
  if (lining == Lining::material) {
    Material material;
    material.branches = {{between(0, 3, random), std::pow(10, level), between(0.1, 2, random)}};
    problem.materials = {std::make_shared<const Material>(material)};
    problem.face_materials.assign(faces, 0);
  }
  // As a response has it: on all faces of a small body, and on an eighth of a large one's.
  for (size_t face = 0; lining == Lining::absorbing_back && face < faces; ++face)
    problem.back_admittances.push_back(level < -0.5        ? 1
                                       : random() % 8 == 0 ? 4
                                       : level < 0.25      ? 0
                                                           : problem.vanishing_admittance());
}

/// Bone, oil, gas, a weak scatterer, and the outer fluid itself.
constexpr std::array<Fluid, 5> fluids = {
    {{1.85, 1.87}, {0.8, 0.7}, {0.0012, 0.233}, {1.002, 1.002}, {1, 1}}};

/// The root mean square of the density's changes in each quarter of a run. Noise loads all unknowns
/// at first, and is then taken back twice over and given again, so that no constant mode drifts.
std::array<double, 4> ringing(const Problem& problem, HistoryKind history, double travel) {
  OperatorSettings settings;
  settings.context.requested_threads = 1;
  settings.history = history;
  settings.has_short_runs = true;
  Operator op(std::make_shared<const Discretisation>(problem), settings);
  op.assemble();
  Marcher marcher(op, 1);
  constexpr int64_t fewest_steps = 400;
  const int64_t steps = std::max(std::llround(travel / problem.step_length()), 1LL * fewest_steps);
  const int64_t burst = std::llround(std::ceil(2 / problem.step_length()));
  constexpr std::array<double, 3> bursts = {1, -2, 1};
  std::vector<double> load(op.discretisation->unknowns());
  std::vector<double> before(load.size());
  std::array<double, 4> quarters{};
  for (int64_t step = 0; step < steps; ++step) {
    std::mt19937 noise(step % burst);
    const double weight = step / burst < std::ssize(bursts) ? bursts[step / burst] : 0;
    for (double& value : load) value = weight * between(-1, 1, noise);
    const auto density = marcher.advance([&] { return std::span<const double>(load); }, [] {});
    for (size_t i = 0; i < load.size(); ++i)
      quarters[4 * step / steps] += std::pow(density[i] - std::exchange(before[i], density[i]), 2);
  }
  for (double& quarter : quarters) quarter = std::sqrt(quarter);
  return quarters;
}

bool grows(const std::string& name, const Problem& problem, HistoryKind history, double travel) {
  const auto [first, second, third, last] = ringing(problem, history, travel);
  const bool bounded = last < beat_allowance * std::min(first, third) + noise_floor * first;
  print_message("%s, %s, %d faces, step %.2f: %.1e %.1e %.1e%s\n", name.c_str(),
                history == HistoryKind::exact  ? "exact"
                : history == HistoryKind::fine ? "fine"
                                               : "fast",
                static_cast<int>(problem.mesh->face_count()),
                problem.time_step() / problem.suggested_time_step(), second / first, third / first,
                last / first, bounded ? "" : " GROWS");
  return !bounded;
}

bool case_grows(const Sweep& sweep, int number) {
  std::seed_seq seeds = {sweep.seed, number};
  std::mt19937 random(seeds);
  const size_t slots = number % shapes::slots_names.size();
  const size_t lining = number % lining_names.size();
  std::string name = std::to_string(number) + ": " + shapes::slots_names[slots];
  Mesh mesh = shapes::slotted_body(static_cast<shapes::Slots>(slots), sweep.size, random);
  if (random() % 2 == 0) {
    mesh = shapes::placed(mesh, random);
    name += ", turned";
  }
  Box bounds;
  for (const Vec3& vertex : mesh.vertices) bounds.add(vertex);
  Problem problem(std::make_shared<const Mesh>(mesh));
  if (sweep.has_fluids) {
    if (static_cast<shapes::Slots>(slots) == shapes::Slots::screens) return false;
    problem.inner_fluids = {fluids[number / step_count % fluids.size()]};
    problem.set_face_fluids(std::vector<int32_t>(mesh.face_count(), 0));
    name += ", density " + std::to_string(problem.inner_fluids[0].density);
  } else {
    set_walls(problem, static_cast<Lining>(lining), random);
    name += std::string(", ") + lining_names[lining];
  }

  const auto surroundings = random() % 8;
  if (surroundings < 2 && !sweep.has_fluids &&
      static_cast<shapes::Slots>(slots) != shapes::Slots::screens) {
    problem.side = FluidSide::inside;
    name += ", room";
  } else if (surroundings == 2) {
    const bool is_soft = random() % 2 == 0;
    problem.mirrors = {{0, bounds.low.x - between(0.1, 0.7, random), is_soft}};
    name += is_soft ? ", soft mirror" : ", mirror";
  }
  // The ends of the range are met exactly, and the steps between them are spread over it.
  const int rung = number % step_count;
  const double shift = rung % (step_count - 1) == 0 ? 0 : between(-0.5, 0.5, random);
  problem.requested_time_step =
      problem.suggested_time_step() * sweep.least_step *
      std::pow(sweep.greatest_step / sweep.least_step, (rung + shift) / (step_count - 1));
  const HistoryKind history = random() % 6 == 0 ? HistoryKind::fine : HistoryKind::fast;
  return grows(name, problem, history, sweep.travel) ||
         (sweep.has_fluids && grows(name, problem, HistoryKind::exact, sweep.travel));
}

void no_case_grows(void** state) {
  const Sweep& sweep = *static_cast<const Sweep*>(*state);
  int growing = 0;
  for (int number = sweep.first_case; number < sweep.first_case + sweep.cases; ++number)
    growing += case_grows(sweep, number) ? 1 : 0;
  assert_int_equal(growing, 0);
}

/// A correction that is not passive makes the first grow at the Nyquist frequency, and the second
/// where half a wave fits between its fins.
void combs_do_not_grow(void**) {
  const auto hard_comb = [](const Mesh& mesh, double step) {
    Problem problem(std::make_shared<const Mesh>(mesh));
    problem.boundary = Boundary::hard;
    problem.requested_time_step = step;
    return problem;
  };
  assert_false(grows("comb", hard_comb(shapes::comb(4, 4, 1, 1), 0.7), HistoryKind::fast, 400));
  assert_false(grows("comb", hard_comb(shapes::comb(6, 7, 0.7, 0.7), 0), HistoryKind::fast, 400));
}

}  // namespace

int main(int count, char** arguments) {
  Sweep sweep{.cases = 14, .size = 3, .travel = 200};
  if (count == 9)
    sweep = {std::stoi(arguments[1]), std::stoi(arguments[2]),     std::stoi(arguments[3]),
             std::stoi(arguments[4]), std::stod(arguments[5]),     std::stod(arguments[6]),
             std::stod(arguments[7]), std::stoi(arguments[8]) != 0};
  const CMUnitTest tests[] = {
      cmocka_unit_test_prestate(no_case_grows, &sweep),
      cmocka_unit_test(combs_do_not_grow),
  };
  if (count > 1) cmocka_set_test_filter("no_case_grows");
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
