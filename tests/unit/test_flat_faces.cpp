// The automatic method with linear weights on flat faces, whose panels are coplanar, parallel or
// upright, exactly or but for rounding. Arguments: a factor on the number of random pairs, and a
// pattern for the tests to run.
#include <algorithm>
#include <array>
#include <cstdlib>
#include <numbers>
#include <random>

#include "contact_samples.hpp"
#include "integration/product_rule/product_rule.hpp"
#include "reference_pairs.hpp"
#include "vector_targets.hpp"
// Last, as testing.h asks.
#include "exact_pairs.hpp"

using namespace tdbem;
using namespace tdbem::exact_pairs;

namespace {

int rounds = 1;

constexpr Integrands hard = {.constant_degree = 2, .linear_degree = 0};
constexpr Integrands absorbing = {.constant_degree = 2, .linear_degree = 0, .dipoles = true};

/// Where y's face is, seen from x's.
enum class Face { same, opposite, thin_gap, upright, hinged, count };

enum class Rounding { none, turned, single_precision, count };

/// Seeded pairs of triangles from grids of unit cells, or of cells that are smaller by turns.
class Grids {
 public:
  explicit Grids(uint64_t seed) : random_(seed), sampler_(seed) {}

  /// Two triangles at most `span` cells apart, whose cells are at least `thinnest` wide.
  void add(Face face, Rounding rounding, int span, double thinnest, Panels& panels) {
    for (auto& lines : lines_)
      for (int k = 1; k <= span; ++k) lines[k] = lines[k - 1] + std::pow(thinnest, share());
    Polygon x = triangle(span);
    Polygon y = triangle(span);
    const double angle = face == Face::hinged ? std::numbers::pi * (0.1 + 0.9 * share()) : 0;
    for (Vec3& p : y) {
      if (face == Face::opposite) p.z = 8;
      if (face == Face::thin_gap) p.z = 0.25;
      if (face == Face::upright) p = {p.x, 0, p.y};
      if (face == Face::hinged) p = {p.x, p.y * std::cos(angle), p.y * std::sin(angle)};
    }
    if (rounding != Rounding::none) sampler_.move(x, y, 10);
    if (rounding == Rounding::single_precision)
      for (Polygon* polygon : {&x, &y})
        for (Vec3& p : *polygon) p = {single(p.x), single(p.y), single(p.z)};
    panels.insert(panels.end(), {x, y});
  }

  /// All faces and roundings in turn, near and far, on even grids and graded ones.
  Panels mixed(int count) {
    constexpr int faces = static_cast<int>(Face::count);
    constexpr int roundings = static_cast<int>(Rounding::count);
    Panels panels;
    for (int k = 0; k < count; ++k)
      add(static_cast<Face>(k % faces), static_cast<Rounding>(k % roundings), k % 2 == 0 ? 2 : 5,
          k % 4 < 2 ? 1 : 0.1, panels);
    return panels;
  }

  double share() { return static_cast<double>(random_() >> 11) * 0x1p-53; }

 private:
  /// Through a volatile, since g++ 12 vectorises the plain round trip away.
  static double single(double value) {
    const volatile auto rounded = static_cast<float>(value);
    return rounded;
  }

  int below(int count) { return static_cast<int>(random_() % count); }

  Polygon triangle(int span) {
    const int i = below(span);
    const int j = below(span);
    const auto node = [&](int a, int b) { return Vec3{lines_[0][i + a], lines_[1][j + b], 0}; };
    const int half = below(2);
    Polygon corners = {node(0, 0), node(1 - half, half), node(1, 1)};
    std::rotate(corners.begin(), corners.begin() + (i + 2 * j + half) % 3, corners.end());
    return corners;
  }

  std::mt19937_64 random_;
  contacts::Sampler sampler_;
  std::array<std::array<double, 9>, 2> lines_{};
};

/// The integrands take turns, so that over the targets each meets each tolerance.
void check_on_every_target(const Exact& exact) {
  constexpr std::array integrands = {hard, absorbing, everything};
  double worst = 0;
  size_t turn = 0;
  on_every_target([&] {
    for (const double tolerance : {1e-4, 1e-6, 1e-10})
      for (size_t k = 0; k < (rounds > 1 ? integrands.size() : 1); ++k)
        worst = std::max(worst, exact.check(integrands[turn++ % integrands.size()], tolerance));
    ++turn;
  });
  print_message("%zu pairs, worst error %.3g of the tolerance\n", exact.panels.size() / 2, worst);
}

void grids_are_within_the_tolerance(void** /*state*/) {
  // The first step ties with the grid's distances.
  check_on_every_target(Exact(Grids(1).mixed(30 * rounds), 0.5));
  check_on_every_target(Exact(Grids(2).mixed(30 * rounds), 0.83));
}

void the_quadrature_agrees_on_grids(void** /*state*/) {
  const int count = 60 * rounds;
  assert_int_equal(compare_with_quadrature(Exact(Grids(3).mixed(count), 0.57), everything, 1e-6),
                   count);
}

/// The reference rows have touching, coplanar and parallel pairs, which constant weights would send
/// to the closed forms.
void the_table_holds_with_linear_weights(void** /*state*/) {
  const auto cases = reference::read_cases();
  size_t turn = 0;
  on_every_target([&] {
    for (const auto& [name, exact] : cases) {
      for (const auto& [radius, integrals] : exact.integrals) {
        const double tolerance = std::array{1e-4, 1e-6, 1e-10}[turn++ % 3];
        // All multiples of the radius are computed.
        if (!exact.has_triangles() || exact.integrals.rbegin()->first > 20 * radius) continue;
        const PairTable table =
            integrate({exact.x, exact.y}, radius, hard, {.tolerance = tolerance});
        check_near(table.ranges[0].first > 1 ? 0 : table.values[0], integrals[0],
                   tolerance * exact.whole()[0], name.c_str(), __FILE__, __LINE__);
      }
    }
    ++turn;
  });
}

/// Each way gives up, or changes its formula, at some small angle or gap. These cross them all.
void small_angles_and_gaps_are_within_the_tolerance(void** /*state*/) {
  Grids grids(4);
  Panels panels;
  for (int k = 0; k < 56 * rounds; ++k) {
    const double small = std::pow(10, -2 * (k / 7 % 8 + grids.share()));
    const double along = grids.share();
    const std::array<Polygon, 7> others = {
        Polygon{{1, 0, 0}, {0, 0, 0}, {along, -1, small}},          // A hinge.
        {{0, 0, 0}, {-1, small, small}, {-along, -1, 0}},           // Collinear from a corner.
        {{1, -small, 0}, {0, -small, 0}, {along, -1, 0}},           // A crack.
        {{2 + along, 0, small}, {3.5, small, 0}, {3, 1, 0}},        // Collinear, apart.
        {{along, 2, 0}, {along + 1, 2 + small, 0}, {along, 3, 0}},  // Parallel edges.
        {{along, 0, 1.2}, {along + 1, small, 1.2 + small}, {1, 1, 1.2}},  // Face to face.
        {{along, small, 1}, {along + 1, 0, 1 + small}, {1, 0, 2}}};       // Upright over an edge.
    panels.insert(panels.end(), {{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}}, others[k % 7]});
  }
  check_on_every_target(Exact(panels, 0.61));
}

void pairs_between_two_radii_are_within_the_tolerance(void** /*state*/) {
  Grids grids(5);
  Panels panels;
  for (int k = 0; k < 20 * rounds; ++k)
    grids.add(static_cast<Face>(k % 5), Rounding::single_precision, 8, 0.1, panels);
  const Exact exact(panels, 4.5);
  assert_true(std::ranges::count(exact.table.ranges, 1, &RadiusRange::count) > 10 * rounds);
  check_on_every_target(exact);
}

/// The radii that cut a pair may err by more, but the integrals over all of it may not.
double check_windowed(const Exact& exact, double reach, Integrands some, double tolerance) {
  std::vector<PanelPair> list;
  for (int32_t k = 0; k < std::ssize(exact.panels); k += 2) list.push_back({k, k + 1});
  PairTable found;
  PairIntegrator(exact.panels, exact.step, some, {.tolerance = tolerance})
      .windowed(reach)
      .integrate(list, found);
  const MeasuredPairs measured(exact.panels, found);
  double worst = 0;
  bool is_loosened = false;
  for (size_t k = 0; k < list.size(); ++k) {
    const RadiusRange range = found.ranges[k];
    const double at_cuts =
        pairs::cut_tolerance({exact.step, some, tolerance, reach}, measured.list[k]);
    for (int32_t d = range.first; d <= range.last; ++d) {
      const double error = error_at(&found.of(k)[(d - range.first) * some.count()], some,
                                    exact.at(k, d), exact.whole(k), d, range);
      assert_near(error, 0, d < range.last ? at_cuts : tolerance);
      worst = std::max(worst, error / at_cuts);
      is_loosened = is_loosened || error > tolerance;
    }
  }
  assert_true(is_loosened);
  return worst;
}

void windowed_pairs_are_within_their_tolerances(void** /*state*/) {
  Grids grids(8);
  double worst = 0;
  for (const double steps_per_cell : {0.43, 6.1}) {
    Panels panels;
    for (int k = 0; k < 30 * rounds; ++k)
      grids.add(static_cast<Face>(k % 5), Rounding::turned, 8, k % 2 == 0 ? 1 : 0.1, panels);
    for (Polygon& panel : panels)
      for (Vec3& p : panel) p = steps_per_cell * p;
    const Exact exact(panels, 1);
    const double reach = 7 * steps_per_cell;
    on_every_target([&] {
      worst = std::max({worst, check_windowed(exact, reach, hard, 1e-5),
                        check_windowed(exact, reach, absorbing, 1e-4),
                        check_windowed(exact, reach, everything, 1e-6)});
    });
  }
  print_message("worst error %.3g of the tolerance at a cut\n", worst);
}

/// The other ways cost five to a hundred times as much.
void the_rays_take_the_pairs_of_a_flat_face(void** /*state*/) {
  Grids grids(6);
  for (const Rounding rounding : {Rounding::none, Rounding::single_precision}) {
    Panels even;
    Panels graded;
    for (int k = 0; k < 40; ++k) {
      grids.add(Face::same, rounding, k % 2 == 0 ? 2 : 8, 1, even);
      grids.add(k % 2 == 0 ? Face::same : Face::opposite, rounding, 8, 0.1, graded);
    }
    const Exact on_even(even, 0.57);
    const Exact on_graded(graded, 0.23);
    on_every_target([&] {
      for (const Integrands wall : {hard, absorbing}) {
        assert_true(on_even.left_by_rays(wall, 1e-6) == 0);
        assert_true(on_graded.left_by_rays(wall, 1e-6) <= 0.2);
      }
    });
  }
}

/// The nine linear weights at the radius `step`.
std::vector<double> weights_at(const Polygon& x, const Polygon& y, double step, double tolerance) {
  const PairTable table = integrate({x, y}, step, hard, {.tolerance = tolerance});
  if (table.ranges[0].first > 1) return std::vector(9, 0.0);
  const auto first = table.values.begin() + hard.linear(0, 0, 0);
  return {first, first + 9};
}

void motion_scale_and_splitting_do_not_matter(void** /*state*/) {
  constexpr double tolerance = 1e-6;
  Grids grids(7);
  contacts::Sampler sampler(7);
  const Exact exact(grids.mixed(30 * rounds), 1);
  for (size_t k = 0; k < exact.table.ranges.size(); ++k) {
    Polygon x = exact.panels[2 * k];
    Polygon y = exact.panels[2 * k + 1];
    const RadiusRange range = exact.table.ranges[k];
    const double radius = range.first - 1 + (0.2 + 0.8 * grids.share()) * range.count();
    const std::vector<double> before = weights_at(x, y, radius, tolerance);
    const std::array<double, 9> refined = reference::from_quarters(
        x, [&](const Polygon& part) { return weights_at(part, y, radius, tolerance); });

    const double scale = std::ldexp(1, 40 * (static_cast<int>(k % 3) - 1));
    sampler.move(x, y, 1);
    for (Polygon* polygon : {&x, &y})
      for (Vec3& p : *polygon) p = scale * p;
    const std::vector<double> swapped = weights_at(y, x, scale * radius, tolerance);
    for (int n = 0; n < 9; ++n) {
      assert_near(refined[n], before[n], 2 * tolerance * exact.whole(k));
      assert_near(swapped[n % 3 * 3 + n / 3] / std::pow(scale, 3), before[n],
                  2 * tolerance * exact.whole(k));
    }
  }
}

}  // namespace

int main(int count, char** arguments) {
  if (count > 1) rounds = std::max(1, std::atoi(arguments[1]));
  if (count > 2) cmocka_set_test_filter(arguments[2]);
  const CMUnitTest tests[] = {
      cmocka_unit_test(grids_are_within_the_tolerance),
      cmocka_unit_test(the_quadrature_agrees_on_grids),
      cmocka_unit_test(the_table_holds_with_linear_weights),
      cmocka_unit_test(small_angles_and_gaps_are_within_the_tolerance),
      cmocka_unit_test(pairs_between_two_radii_are_within_the_tolerance),
      cmocka_unit_test(windowed_pairs_are_within_their_tolerances),
      cmocka_unit_test(the_rays_take_the_pairs_of_a_flat_face),
      cmocka_unit_test(motion_scale_and_splitting_do_not_matter),
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
