// Soft, hard and absorbing bodies against what is known exactly, on meshes that solve in a moment.
// tests/slow/test_physics.py has the same at full size.
#include <array>
#include <fstream>
#include <numbers>
#include <sstream>

#include "scene.hpp"

using namespace scene;

namespace {

constexpr std::array<tdbem_boundary, 3> boundaries = {TDBEM_BOUNDARY_SOFT, TDBEM_BOUNDARY_HARD,
                                                      TDBEM_BOUNDARY_ADMITTANCE};
constexpr double four_pi = 4 * std::numbers::pi;

/// Squares, each with corners of its own until the mesh is made.
struct Tiles {
  Numbers xyz;

  /// Covers [-1, 1]² at `level` on an axis with n² of them, wound this way and that.
  void add_side(int axis, double level, int n) {
    for (int tile = 0; tile < n * n; ++tile)
      for (int corner = 0; corner < 4; ++corner) {
        const int turn = tile % 2 == 0 ? corner : 3 - corner;
        const int column = tile % n + (turn == 1 || turn == 2 ? 1 : 0);
        const int row = tile / n + turn / 2;
        std::array<double, 3> point = {level, 2.0 * column / n - 1, 2.0 * row / n - 1};
        std::rotate(point.begin(), point.end() - axis, point.end());
        xyz.insert(xyz.end(), point.begin(), point.end());
      }
  }

  [[nodiscard]] Mesh mesh() const {
    Indices corners(xyz.size() / 3);
    for (int64_t i = 0; i < std::ssize(corners); ++i) corners[i] = i;
    const Indices sizes(corners.size() / 4, 4);
    Mesh made(tdbem_mesh_create, xyz.data(), std::ssize(xyz), corners.data(), std::ssize(corners),
              sizes.data(), std::ssize(sizes));
    assert_ok(tdbem_mesh_repair(made));
    return made;
  }
};

Mesh cube(int n) {
  Tiles tiles;
  for (int side = 0; side < 6; ++side) tiles.add_side(side / 2, side % 2 == 0 ? -1 : 1, n);
  return tiles.mesh();
}

template <class Function>
Numbers tabulated(int64_t samples, double time_step, const Function& function) {
  Numbers values;
  for (int64_t k = 0; k < samples; ++k) values.push_back(function(time_step * k));
  return values;
}

/// Every `stride`th row of a column of the unit sphere's modal series, from t = 0 to 12.
Numbers series_column(int column, int stride) {
  std::ifstream file(TDBEM_TEST_DATA "/sphere_scattering.csv");
  std::string line;
  std::getline(file, line);
  Numbers values;
  for (int row = 0; std::getline(file, line); ++row) {
    std::istringstream cells(line);
    std::string cell;
    for (int i = 0; i <= column; ++i) std::getline(cells, cell, ',');
    if (row % stride == 0) values.push_back(std::stod(cell));
  }
  return values;
}

/// The worst misfit of the three probes and the far field.
double sphere_misfit(tdbem_boundary boundary, int level) {
  const int stride = 8 >> level;
  const int64_t samples = 480 / stride + 1;
  const Problem problem = problem_on(sphere(level), boundary, 0.025 * stride);
  const Numbers density =
      solve(assembled(problem), plane_wave(gauss(4, 0.6), {0, 0, 1}), samples + 12);
  auto traces = traces_of(probes(problem, {0, 0, -2, 2, 0, 0, 0, 0, 2}), density, samples);
  const Numbers back = {0, 0, -1};
  traces.push_back(
      traces_of(Field(tdbem_field_create_far, problem, back.data(), 3), density, samples)[0]);
  double worst = 0;
  for (int i = 0; i < 4; ++i)
    worst = std::max(worst, misfit(traces[i], series_column(1 + 4 * boundary + i, stride)));
  return worst;
}

void the_sphere_converges_to_its_modal_series(void**) {
  for (const tdbem_boundary boundary : boundaries) {
    const double fine = sphere_misfit(boundary, 1);
    assert_near(fine, 0, 0.2);
    assert_true(sphere_misfit(boundary, 0) > 2.5 * fine);
  }
}

void a_closed_body_keeps_a_source_in(void**) {
  for (const tdbem_boundary boundary : boundaries) {
    const Problem problem = problem_on(cube(3), boundary, 0.2);
    const Source source =
        point_source(Signal(tdbem_signal_create_ricker, 6.0, 0.2), {0.2, 0.1, -0.3});
    const Numbers density = solve(assembled(problem), source, 100);
    const Numbers total = traces_of(probes(problem, {2.2, 0.1, -0.3}), density, 101, source)[0];
    assert_near(peak(total) * four_pi * 2, 0, 0.05);
  }
}

/// With u = F(t - (r - 1)/c) / r, the wall's condition is (1 + β) F' / c + F = ρ v'.
double pulsating_sphere(double t, double beta, double c, double rho) {
  const double rate = c / (1 + beta);
  const double x = t - 3;
  const double lagging =
      std::sqrt(std::numbers::pi) / 2 * std::exp(rate * (rate / 4 - x)) * std::erfc(rate / 2 - x);
  return rho * rate * (std::exp(-x * x) - rate * lagging);
}

void a_pulsating_sphere_matches_its_closed_form(void**) {
  for (const double beta : {0.0, 0.5}) {
    const auto error = [&](int level, double dt) {
      const Problem problem =
          problem_on(sphere(level), beta > 0 ? TDBEM_BOUNDARY_ADMITTANCE : TDBEM_BOUNDARY_HARD, dt);
      assert_ok(tdbem_problem_set_speed(problem, 2));
      assert_ok(tdbem_problem_set_fluid_density(problem, 1.2));
      const auto steps = static_cast<int64_t>(9 / dt);
      const Numbers density = solve(assembled(problem), velocity(gauss(3, 1)), steps);
      return misfit(traces_of(probes(problem, {0, 3, 0}), density, steps)[0],
                    tabulated(steps, dt,
                              [&](double t) { return pulsating_sphere(t - 1, beta, 2, 1.2) / 3; }));
    };
    const double fine = error(1, 0.1);
    assert_near(fine, 0, 0.05);
    assert_true(error(0, 0.2) > 3 * fine);
  }
}

/// The pressure in a rigid room rises by ρ c² / V for each volume that its walls sweep.
void walls_that_move_into_a_room_compress_it(void**) {
  const Problem problem = problem_on(cube(2), TDBEM_BOUNDARY_HARD, 0.25);
  assert_ok(tdbem_problem_set_side(problem, TDBEM_SIDE_INSIDE));
  const Numbers density = solve(assembled(problem), velocity(gauss(12, 3)), 100);
  const double rise = 24 * 3 * std::sqrt(std::numbers::pi) / 8;
  for (const Numbers& trace :
       traces_of(probes(problem, {0.1, 0.2, 0.3, 1, 0.3, 0.4}), density, 101))
    assert_near(trace.back(), rise, 0.01 * rise);
}

/// A piston sends ρ c v down a rigid duct, whose end reflects (1 - β) / (1 + β) of it.
void groups_make_a_duct_of_a_room(void**) {
  const Mesh mesh = cube(2);
  Indices groups(24);
  for (int64_t face = 0; face < 24; ++face) groups[face] = face / 4;
  assert_ok(tdbem_mesh_set_groups(mesh, groups.data(), 24));
  const Problem problem = problem_on(mesh, TDBEM_BOUNDARY_HARD, 0.2);
  assert_ok(tdbem_problem_set_side(problem, TDBEM_SIDE_INSIDE));
  assert_ok(tdbem_problem_set_group_admittance(problem, 1, 0.5));
  const Numbers density = solve(assembled(problem), velocity(gauss(5, 1.5), {0}), 100);
  const auto echoes = [](double t) {
    const auto pulse = [t](double path) { return std::exp(-std::pow((t - path - 5) / 1.5, 2)); };
    double sum = pulse(0.7);
    for (int trips = 1; trips < 6; ++trips)
      sum += (pulse(4 * trips - 0.7) + pulse(4 * trips + 0.7)) / std::pow(3, trips);
    return sum;
  };
  const Numbers trace = traces_of(probes(problem, {-0.3, 0.2, 0.4}), density, 101)[0];
  assert_near(misfit(trace, tabulated(101, 0.2, echoes)), 0, 0.02);
}

void a_rigid_room_gives_its_image_sources(void**) {
  const Problem problem = problem_on(cube(3), TDBEM_BOUNDARY_HARD, 0.125);
  const std::array<double, 3> from = {0.3, -0.2, 0.1};
  const std::array<double, 3> to = {-0.4, 0.3, 0.2};
  const Source source = point_source(gauss(3, 1), {from.begin(), from.end()});
  const Numbers density = solve(assembled(problem), source, 56);
  const auto images = [&](double t) {
    double sum = 0;
    for (int image = 0; image < 11 * 11 * 11; ++image) {
      double r2 = 0;
      for (int axis = 0, rest = image; axis < 3; ++axis, rest /= 11) {
        const int cell = rest % 11 - 5;
        r2 += std::pow(2 * cell + (cell % 2 == 0 ? from[axis] : -from[axis]) - to[axis], 2);
      }
      sum += std::exp(-std::pow(t - std::sqrt(r2) - 3, 2)) / (four_pi * std::sqrt(r2));
    }
    return sum;
  };
  const Numbers total = traces_of(probes(problem, {to.begin(), to.end()}), density, 57, source)[0];
  assert_near(misfit(total, tabulated(57, 0.125, images)), 0, 0.05);
}

void mirrored_screens_give_mirrored_fields(void**) {
  Tiles tiles;
  tiles.add_side(2, 0.5, 3);
  tiles.add_side(2, -0.5, 3);
  for (const tdbem_boundary boundary : {TDBEM_BOUNDARY_SOFT, TDBEM_BOUNDARY_HARD}) {
    const Problem problem = problem_on(tiles.mesh(), boundary, 0.2);
    const Operator op = assembled(problem);
    const auto trace = [&](double side) {
      const Numbers density = solve(op, point_source(gauss(3, 1), {0.2, 0.1, 1.5 * side}), 50);
      return traces_of(probes(problem, {0.7, -0.3, -side}), density, 51)[0];
    };
    assert_near(misfit(trace(1), trace(-1)), 0, 1e-5);
  }
}

void source_and_probe_may_be_swapped(void**) {
  const Numbers here = {0.3, 0.2, 1.7};
  const Numbers there = {-2, 1, -0.5};
  const auto mismatch = [&](tdbem_boundary boundary, int steps) {
    const Problem problem = problem_on(cube(1), boundary, 12.0 / steps);
    const Operator op = assembled(problem);
    const auto trace = [&](const Numbers& from, const Numbers& to) {
      const Numbers density = solve(op, point_source(gauss(3, 1), from), steps);
      return traces_of(probes(problem, to), density, steps)[0];
    };
    return misfit(trace(here, there), trace(there, here));
  };
  for (const tdbem_boundary boundary : boundaries) {
    const double fine = mismatch(boundary, 200);
    assert_near(fine, 0, 0.01);
    assert_true(mismatch(boundary, 100) > 2.5 * fine);
  }
}

/// How a problem is written down: its unit of length, its wave speed, and a turn and a shift.
struct Frame {
  double unit = 1;
  double speed = 1;
  double angle = 0;
  double shift = 0;
  bool renumbered = false;

  [[nodiscard]] Numbers placed(Numbers xyz) const {
    for (size_t i = 0; i < xyz.size(); i += 3)
      for (const size_t first : {i, i + 1}) {
        const double x = xyz[first];
        xyz[first] = std::cos(angle) * x - std::sin(angle) * xyz[first + 1];
        xyz[first + 1] = std::sin(angle) * x + std::cos(angle) * xyz[first + 1];
      }
    for (double& x : xyz) x = unit * (x + shift);
    return xyz;
  }
};

/// The traces of a plane wave and of a point source near the surface, one after the other.
Numbers traces_in(const Frame& frame, tdbem_boundary boundary) {
  Numbers xyz(3 * 26);
  Indices corners(3 * 48);
  Indices sizes(48);
  assert_ok(tdbem_mesh_get_vertices(sphere(0), xyz.data(), 3 * 26));
  assert_ok(tdbem_mesh_get_faces(sphere(0), corners.data(), 3 * 48, sizes.data(), 48));
  if (frame.renumbered) std::ranges::reverse(corners);
  xyz = frame.placed(xyz);
  const double time = frame.unit / frame.speed;
  const Problem problem =
      problem_on(Mesh(tdbem_mesh_create_triangles, xyz.data(), 3 * 26, corners.data(), 3 * 48),
                 boundary, 0.2 * time);
  assert_ok(tdbem_problem_set_speed(problem, frame.speed));
  const Operator op = assembled(problem);
  const Numbers direction = Frame{1, 1, frame.angle}.placed({0.6, 0, 0.8});
  const double lead = frame.shift * (direction[0] + direction[1] + direction[2]);
  const auto trace = [&](tdbem_source source) {
    const Field field = probes(problem, frame.placed({0.1, 0.2, -1.05}));
    return traces_of(field, solve(op, source, 50), 51, source)[0];
  };
  Numbers both = trace(plane_wave(gauss((5 - lead) * time, time), direction));
  for (const double value : trace(point_source(gauss(4 * time, time), frame.placed({0.3, 0, 0.9}))))
    both.push_back(value * frame.unit * four_pi);
  return both;
}

void units_and_frames_change_nothing(void**) {
  for (const tdbem_boundary boundary : boundaries) {
    const Numbers expected = traces_in({}, boundary);
    for (const Frame& frame :
         {Frame{1000, 343000, 0.7, 0, true}, Frame{1, 3e8, 2.1, 2000, false}}) {
      assert_near(misfit(traces_in(frame, boundary), expected), 0, 1e-5);
    }
  }
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(the_sphere_converges_to_its_modal_series),
      cmocka_unit_test(a_closed_body_keeps_a_source_in),
      cmocka_unit_test(a_pulsating_sphere_matches_its_closed_form),
      cmocka_unit_test(walls_that_move_into_a_room_compress_it),
      cmocka_unit_test(groups_make_a_duct_of_a_room),
      cmocka_unit_test(a_rigid_room_gives_its_image_sources),
      cmocka_unit_test(mirrored_screens_give_mirrored_fields),
      cmocka_unit_test(source_and_probe_may_be_swapped),
      cmocka_unit_test(units_and_frames_change_nothing),
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
