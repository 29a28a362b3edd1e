#include "response/impedances.hpp"

#include <numbers>
#include <numeric>

#include "mesh/topology.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// The far fields of all sources are held for so many frequencies at once.
constexpr size_t lines_at_once = 64;

/// In radians: some 200,000 directions, which is more than any mesh that fits would need.
constexpr double greatest_radius_for_power = 300;

bool radiates_all_it_takes(const Plan& plan) {
  const auto absorbs = [&](const Wall& wall) {
    return wall.material != nullptr || wall.front > plan.problem().vanishing_admittance();
  };
  return !plan.settings.sphere.directions.empty() &&
         std::ranges::none_of(plan.discretisation->walls, absorbs);
}

/// A weak radiator's resistance is a millionth of its reactance, and below the error of the
/// pressure. The far fields give it to their own relative accuracy, and never negative.
void take_resistances_from_far_fields(const Plan& plan, const SolvedFunction& solved,
                                      std::span<const double> frequencies,
                                      std::span<ImpedanceMatrix> matrices) {
  const std::vector<int64_t>& sources = plan.receivers.forces().sources();
  const auto [first, directions] = plan.receivers.traces_of(ReceiverKind::sphere);
  const double impedance = plan.problem().fluid_density * plan.problem().speed;
  // [frequency][source][direction][2]
  std::vector<std::vector<double>> fields(frequencies.size());
  for (const int64_t source : sources) {
    for (int64_t direction = 0; direction < directions; ++direction) {
      const double scale = std::sqrt(plan.settings.sphere.weights[direction] / impedance);
      for (size_t line = 0;
           const Complex& value : solved(source, first + direction).at(frequencies)) {
        fields[line].push_back(scale * value.real());
        fields[line++].push_back(scale * value.imag());
      }
    }
  }
  const int64_t count = std::ssize(sources);
  for (size_t line = 0; line < frequencies.size(); ++line) {
    const auto row = [&, width = 2 * directions](int64_t i) {
      return fields[line].begin() + width * i;
    };
    for (int64_t i = 0; i < count; ++i) {
      for (int64_t j = 0; j <= i; ++j) {
        const double resistance = std::transform_reduce(row(i), row(i + 1), row(j), 0.0);
        matrices[line].values[sources[i] * count + j].real(resistance);
        matrices[line].values[sources[j] * count + i].real(resistance);
      }
    }
  }
}

}  // namespace

void for_each_impedance_matrix(const Plan& plan, const SolvedFunction& solved,
                               std::span<const double> frequencies,
                               const std::function<void(size_t, ImpedanceMatrix)>& use) {
  const ForceReceivers& forces = plan.receivers.forces();
  const int64_t first = plan.receivers.traces_of(ReceiverKind::force).first;
  for (size_t done = 0; done < frequencies.size(); done += lines_at_once) {
    const auto some = frequencies.subspan(done, std::min(lines_at_once, frequencies.size() - done));
    std::vector<ImpedanceMatrix> matrices(some.size(), {forces.count(), {}});
    for (int64_t source = 0; source < std::ssize(plan.sources); ++source)
      for (int64_t receiver = 0; receiver < forces.count(); ++receiver)
        for (size_t line = 0; const Complex& value : solved(source, first + receiver).at(some))
          matrices[line++].values.push_back(forces.unit(receiver) * value);
    if (radiates_all_it_takes(plan)) take_resistances_from_far_fields(plan, solved, some, matrices);
    for (size_t line = 0; line < some.size(); ++line) use(done + line, std::move(matrices[line]));
  }
}

SphereRule sphere_rule_for(const Problem& problem, double highest) {
  if (problem.side == FluidSide::inside) return {};
  std::vector<Vec3> points;
  for (const Image& image : images_of(problem.mirrors))
    for (const Vec3& point : used_points(*problem.mesh)) points.push_back(image.of_point(point));
  const Vec3 centre = bounding_box(points).centre();
  double radius = 0;
  for (const Vec3& point : points) radius = std::max(radius, norm(point - centre));
  const double size = 2 * std::numbers::pi * highest / problem.speed * radius;
  if (size > greatest_radius_for_power)
    fail(TDBEM_ERROR_ARGUMENT, "the surface and its images are ",
         two_digits(size / std::numbers::pi),
         " wavelengths across, which is too many for their power; check the speed and the mesh's "
         "unit");
  std::array<bool, 3> is_halved{};
  for (const Mirror& mirror : problem.mirrors) is_halved[mirror.axis] = true;
  return far_field_rule(size, is_halved);
}

}  // namespace tdbem
