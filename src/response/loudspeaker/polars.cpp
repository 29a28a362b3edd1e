#include "response/loudspeaker/polars.hpp"

#include <numbers>

namespace tdbem {
namespace {

constexpr int degrees_between_directions = 360 / TDBEM_POLAR_ANGLES;
constexpr int degrees_of_standard = 10;
constexpr double radians_per_degree = std::numbers::pi / 180;
constexpr double reference_pressure = 20e-6;

/// A direction within 8° of a mirror's normal runs along it.
constexpr double least_cosine_along_normal = 0.99;

enum class Plane : uint8_t { horizontal, vertical };

class Orbits {
 public:
  Orbits(std::span<const double> squares, bool is_in_baffle)
      : squares_(squares), is_in_baffle_(is_in_baffle) {}

  [[nodiscard]] double at(Plane plane, int degrees) const {
    if (is_in_baffle_ && std::abs(degrees) > 90) return 0;
    const int index = (degrees + 360 + 175) % 360 / degrees_between_directions;
    return squares_[static_cast<int>(plane) * TDBEM_POLAR_ANGLES + index];
  }

  /// Over the standard's angles from `first` to `last`, and their opposites if `both_sides`.
  [[nodiscard]] double mean(Plane plane, int first, int last, bool both_sides) const {
    double sum = 0;
    double count = 0;
    for (int degrees = -170; degrees <= 180; degrees += degrees_of_standard) {
      if (const int own = both_sides ? std::abs(degrees) : degrees; own < first || own > last)
        continue;
      sum += at(plane, degrees);
      ++count;
    }
    return sum / count;
  }

  /// Each angle stands for the zone of the sphere within 5° of it.
  [[nodiscard]] double mean_over_sphere() const {
    const int widest = is_in_baffle_ ? 90 : 180;
    double sum = 0;
    for (int degrees = 0; degrees <= widest; degrees += degrees_of_standard) {
      const double zone =
          std::cos(radians_per_degree * std::max(degrees - degrees_of_standard / 2, 0)) -
          std::cos(radians_per_degree * std::min(degrees + degrees_of_standard / 2, widest));
      sum += zone / 4 *
             (mean(Plane::horizontal, degrees, degrees, true) +
              mean(Plane::vertical, degrees, degrees, true));
    }
    return sum;
  }

 private:
  std::span<const double> squares_;
  bool is_in_baffle_;
};

}  // namespace

int polar_angle(size_t index) {
  return static_cast<int>(index % TDBEM_POLAR_ANGLES + 1) * degrees_between_directions - 180;
}

std::vector<Vec3> polar_directions(const SpeakerAxes& axes) {
  std::vector<Vec3> directions;
  for (const Vec3& across : {cross(axes.up, axes.axis), axes.up}) {
    for (size_t index = 0; index < TDBEM_POLAR_ANGLES; ++index) {
      const double angle = radians_per_degree * polar_angle(index);
      directions.push_back(std::cos(angle) * axes.axis + std::sin(angle) * across);
    }
  }
  return directions;
}

// The image of a piston that moves towards a mirror would be a second one, which moves against it.
bool has_baffle(const Discretisation& discretisation, const ResponseSettings& settings) {
  const Mesh& mesh = *discretisation.problem.mesh;
  for (const Mirror& mirror : discretisation.problem.mirrors) {
    const auto is_along_normal = [&](const Vec3& direction) {
      return std::abs(direction.*coordinate_axes[mirror.axis]) > least_cosine_along_normal;
    };
    if (mirror.soft || !settings.axes || !is_along_normal(settings.axes->axis)) continue;
    if (mirror.is_baffle) return true;
    for (const Source& source : settings.sources)
      if (const auto* piston = std::get_if<SurfaceSignal>(&source);
          piston && is_along_normal(piston->direction.value_or(Vec3{})))
        return true;
    for (int64_t face = 0; face < mesh.face_count(); ++face)
      if ((discretisation.contact.holding(mesh.face(face)) >> mirror.axis & 1) != 0) return true;
  }
  return false;
}

// After ANSI/CTA-2034. Its early reflections are the mean of five means.
std::array<double, TDBEM_CTA2034_CURVES> cta2034_curves(std::span<const double> squares,
                                                        bool is_in_baffle) {
  const Orbits orbits(squares, is_in_baffle);
  const double front = orbits.mean(Plane::horizontal, 0, 30, true);
  const double window = (7 * front + 2 * orbits.mean(Plane::vertical, 10, 10, true)) / 9;
  const double reflections =
      (orbits.mean(Plane::vertical, -40, -20, false) + orbits.mean(Plane::vertical, 40, 60, false) +
       front + orbits.mean(Plane::horizontal, 40, 80, true) +
       orbits.mean(Plane::horizontal, 90, 180, true)) /
      5;
  const auto level = [](double square) {
    return 10 * std::log10(square / (reference_pressure * reference_pressure));
  };
  const double power = orbits.mean_over_sphere();
  return {level(orbits.at(Plane::horizontal, 0)),
          level(window),
          level(reflections),
          level(power),
          level(window) - level(reflections),
          level(window) - level(power)};
}

}  // namespace tdbem
