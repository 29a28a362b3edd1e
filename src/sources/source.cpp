#include "sources/source.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "mesh/groups.hpp"
#include "signals/band_limit.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// An array that ends with a step covers it, though their times differ by rounding.
constexpr double time_rounding = 1e-12;

/// A result that the callback leaves unset then counts as not finite.
void mark_unset(std::span<double> results) {
  std::ranges::fill(results, std::numeric_limits<double>::quiet_NaN());
}

void check_status(int status, double time) {
  if (status != 0)
    fail(TDBEM_ERROR_CALLBACK, "the source's callback failed with code ", status, " at t = ", time);
}

void check_finite(std::span<const double> results, const char* name, double time,
                  std::span<const double> xyz) {
  const auto bad = std::ranges::find_if(results, [](double x) { return !std::isfinite(x); });
  if (bad == results.end()) return;
  const size_t first = 3 * ((bad - results.begin()) / (3 * results.size() / xyz.size()));
  fail(TDBEM_ERROR_CALLBACK, "the source's callback gave no finite ", name, " at t = ", time,
       " for the point ", Vec3{xyz[first], xyz[first + 1], xyz[first + 2]});
}

}  // namespace

void WaveCallback::evaluate(double time, std::span<const double> xyz, std::span<double> values,
                            std::span<double> gradients) const {
  if (values.empty()) return;
  mark_unset(values);
  mark_unset(gradients);
  check_status(callback(time, std::ssize(values), xyz.data(), values.data(),
                        gradients.empty() ? nullptr : gradients.data(), user),
               time);
  check_finite(values, "value", time, xyz);
  check_finite(gradients, "gradient", time, xyz);
}

void SurfaceCallback::evaluate(double time, std::span<const double> xyz,
                               std::span<const double> normals, std::span<const int64_t> faces,
                               std::span<double> values) const {
  mark_unset(values);
  check_status(callback(time, std::ssize(values), xyz.data(), normals.data(), faces.data(),
                        values.data(), user),
               time);
  check_finite(values, "value", time, xyz);
}

double SurfaceArray::duration() const {
  const int64_t last = std::ssize(samples) / faces - 1;
  return interval * static_cast<double>(last);
}

int64_t SurfaceArray::whole_steps(double time_step) const {
  constexpr double most_steps = 1e18;
  return static_cast<int64_t>(std::min(duration() * (1 + time_rounding) / time_step, most_steps));
}

void SurfaceArray::evaluate(double time, std::span<const int64_t> wanted,
                            std::span<double> values) const {
  if (time > duration() * (1 + 2 * time_rounding))
    fail(TDBEM_ERROR_ARGUMENT, "the source's array ends at t = ", duration(),
         ", but its value at t = ", time, " is needed");
  const int64_t index =
      std::min(static_cast<int64_t>(time / interval), std::ssize(samples) / faces - 2);
  const double share = time / interval - static_cast<double>(index);
  const double* before = &samples[index * faces];
  for (size_t i = 0; i < wanted.size(); ++i)
    values[i] = (1 - share) * before[wanted[i]] + share * before[faces + wanted[i]];
}

void require_fitting_boundary(bool is_soft, tdbem_quantity quantity) {
  if (quantity == TDBEM_QUANTITY_PRESSURE && !is_soft)
    fail(TDBEM_ERROR_UNSUPPORTED,
         "a pressure on the surface, such as the uniform source, needs a soft boundary; "
         "give a hard or absorbing one, or one beside fluids, a velocity or an incident wave");
  if (quantity == TDBEM_QUANTITY_VELOCITY && is_soft)
    fail(TDBEM_ERROR_UNSUPPORTED,
         "a velocity of the surface needs a hard or absorbing boundary; "
         "give a soft one a pressure or an incident wave");
}

std::vector<bool> moving_faces(const Mesh& mesh, const SurfaceSignal& source) {
  std::vector<bool> moves = faces_in_groups(mesh, {source.groups.begin(), source.groups.end()});
  if (source.groups.empty()) moves.flip();
  return moves;
}

const Signal* signal_of(const Source& source) {
  return std::visit(
      [](const auto& kind) -> const Signal* {
        if constexpr (requires { kind.signal; }) return kind.signal.get();
        if constexpr (requires { kind.parts; }) return kind.parts[0].signal.get();
        return nullptr;
      },
      source);
}

SharedSource band_limited(const SharedSource& source, double time_step) {
  if (const auto* motion = std::get_if<TransientMotion>(source.get())) {
    TransientMotion filtered = *motion;
    for (SurfaceSignal& part : filtered.parts)
      if (std::optional<Signal> signal = band_limited(*part.signal, time_step))
        part.signal = std::make_shared<const Signal>(std::move(*signal));
    const bool is_same = std::ranges::equal(filtered.parts, motion->parts, {},
                                            &SurfaceSignal::signal, &SurfaceSignal::signal);
    return is_same ? source : std::make_shared<const Source>(std::move(filtered));
  }
  return std::visit(
      [&](const auto& kind) -> SharedSource {
        if constexpr (requires { kind.signal; }) {
          if (std::optional<Signal> signal = band_limited(*kind.signal, time_step)) {
            auto filtered = kind;
            filtered.signal = std::make_shared<const Signal>(std::move(*signal));
            return std::make_shared<const Source>(std::move(filtered));
          }
        }
        return source;
      },
      *source);
}

void add_incident_wave(const Source& source, double speed, double time,
                       std::span<const Vec3> points, std::span<double> values) {
  if (const auto* plane = std::get_if<PlaneWave>(&source)) {
    for (size_t i = 0; i < points.size(); ++i)
      values[i] += plane->signal->at(time - dot(plane->direction, points[i]) / speed);
  } else if (const auto* point = std::get_if<PointSource>(&source)) {
    for (size_t i = 0; i < points.size(); ++i) {
      const double r = norm(points[i] - point->position);
      values[i] += point->signal->at(time - r / speed) / (4 * std::numbers::pi * r);
    }
  } else if (const auto* wave = std::get_if<WaveCallback>(&source)) {
    std::vector<double> incident(points.size());
    wave->evaluate(time, coordinates_of(points), incident, {});
    for (size_t i = 0; i < points.size(); ++i) values[i] += incident[i];
  }
}

std::vector<double> coordinates_of(std::span<const Vec3> points) {
  std::vector<double> xyz;
  xyz.reserve(3 * points.size());
  for (const Vec3& point : points) xyz.insert(xyz.end(), {point.x, point.y, point.z});
  return xyz;
}

Vec3 unit_direction(const Vec3& direction, const std::string& name) {
  const double largest =
      std::max({std::abs(direction.x), std::abs(direction.y), std::abs(direction.z)});
  if (!is_finite(direction) || largest == 0)
    fail(TDBEM_ERROR_ARGUMENT, name, " must be finite and not zero, but is ", direction);
  return normalised(direction / largest);
}

}  // namespace tdbem
