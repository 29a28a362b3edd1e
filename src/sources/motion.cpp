#include "sources/motion.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "support/error.hpp"

namespace tdbem {
namespace {

/// Of a frame's length: what the shapes may leave out. Files round to about 1e-6, and the sound of
/// a transient motion weights its weak, quick parts by their squared frequency.
constexpr double harmonic_tolerance = 1e-4;
constexpr double transient_tolerance = 1e-5;

/// With fewer frames to a period, interpolating errs by more than 1 %.
constexpr double fewest_frames_per_period = 3.5;

double dot(const Shapes::Field& one, const Shapes::Field& other) {
  return std::transform_reduce(one.begin(), one.end(), other.begin(), 0.0, std::plus(),
                               [](const Vec3& a, const Vec3& b) { return dot(a, b); });
}

double norm_of_field(const Shapes::Field& field) { return std::sqrt(dot(field, field)); }

double distance_between(const Shapes::Field& one, Shapes::Field other) {
  std::ranges::transform(one, other, other.begin(), [](Vec3 a, Vec3 b) { return a - b; });
  return norm_of_field(other);
}

struct ReducedBasis {
  std::vector<Shapes::Field> shapes;            ///< Orthonormal. There is at least one.
  std::vector<std::vector<double>> amplitudes;  ///< [shape][frame]
};

/// By Gram and Schmidt with pivoting, until the rest of each frame is shorter than its `allowed`.
ReducedBasis reduced_basis(std::vector<Shapes::Field> frames, std::span<const double> allowed) {
  ReducedBasis basis;
  std::vector<double> lengths;
  std::ranges::transform(frames, back_inserter(lengths), norm_of_field);
  const auto excess = [&](size_t frame) {
    return lengths[frame] > 0 ? lengths[frame] / allowed[frame] : 0;
  };
  for (;;) {
    size_t worst = 0;
    for (size_t frame = 1; frame < frames.size(); ++frame)
      if (excess(frame) > excess(worst)) worst = frame;
    if (!(excess(worst) > 1)) break;
    Shapes::Field& shape = basis.shapes.emplace_back(frames[worst]);
    for (Vec3& vector : shape) vector = vector / lengths[worst];
    std::vector<double>& amplitudes = basis.amplitudes.emplace_back();
    for (size_t frame = 0; frame < frames.size(); ++frame) {
      const double amplitude = amplitudes.emplace_back(dot(shape, frames[frame]));
      for (size_t i = 0; i < shape.size(); ++i) frames[frame][i] += -amplitude * shape[i];
      lengths[frame] = norm_of_field(frames[frame]);
    }
  }
  if (basis.shapes.empty()) fail(TDBEM_ERROR_ARGUMENT, "the structure does not move in any frame");
  return basis;
}

/// Structural codes leave out the state at t = 0, and write their first frame a step later.
bool follows_rest(std::span<const double> times, std::span<const Shapes::Field> frames) {
  constexpr double most_intervals = 1.5;
  constexpr double most_changes = 2;
  return times[0] > 0 && times[0] <= most_intervals * (times[1] - times[0]) &&
         norm_of_field(frames[0]) <= most_changes * distance_between(frames[0], frames[1]);
}

/// For a sine, the second difference over the central one is tan(π / frames in a period).
std::string doubt_of_sparse_frames(const ReducedBasis& basis) {
  double second = 0;
  double central = 0;
  for (const std::vector<double>& values : basis.amplitudes) {
    for (size_t k = 1; k + 1 < values.size(); ++k) {
      second += std::pow(values[k + 1] - 2 * values[k] + values[k - 1], 2);
      central += std::pow(values[k + 1] - values[k - 1], 2);
    }
  }
  const double frames = std::numbers::pi / std::atan2(std::sqrt(second), std::sqrt(central));
  if (frames >= fewest_frames_per_period) return {};
  return text("the structure's motion has only about ", two_digits(frames),
              " frames to a period, so its sound is wrong: write the frames more often");
}

std::string doubt_of_start(std::span<const SharedSignal> signals, std::span<const double> times) {
  const auto speed_at = [&](double time) {
    double squares = 0;
    for (const SharedSignal& signal : signals) squares += std::pow(signal->at(time), 2);
    return std::sqrt(squares);
  };
  // The slope at the end of a spline is uncertain by about so much.
  constexpr double noticeable_share = 0.05;
  const double share = speed_at(times[0]) / speed_at(std::ranges::max(times, {}, speed_at));
  if (!(share > noticeable_share)) return {};
  return text("the structure already moves at ", per_cent(share),
              " of its greatest speed in its first frame, at t = ", times[0],
              "; the fluid is at rest until then, so the sound begins with a click");
}

}  // namespace

Motion harmonic_motion(const Mesh& surface, Derivative derivative, std::vector<double> frequencies,
                       std::vector<Shapes::Field> frames) {
  std::vector<double> allowed;
  for (size_t real = 0; real < frames.size(); real += 2)
    allowed.resize(real + 2, harmonic_tolerance * std::hypot(norm_of_field(frames[real]),
                                                             norm_of_field(frames[real + 1])));
  ReducedBasis basis = reduced_basis(std::move(frames), allowed);
  Motion motion{Motion::Kind::harmonic, nullptr};
  for (size_t line = 0; line < frequencies.size(); ++line) {
    const std::complex<double> to_velocity =
        std::pow(std::complex<double>(0, 2 * std::numbers::pi * frequencies[line]),
                 1 - static_cast<int>(derivative));
    std::vector<std::complex<double>>& amplitudes = motion.amplitudes.emplace_back();
    for (const std::vector<double>& parts : basis.amplitudes)
      amplitudes.push_back(to_velocity * std::complex(parts[2 * line], parts[2 * line + 1]));
  }
  motion.shapes = std::make_shared<const Shapes>(surface, surface.crease_angle,
                                                 std::move(basis.shapes), std::move(frequencies));
  return motion;
}

Motion transient_motion(const Mesh& surface, Derivative derivative, std::vector<double> times,
                        std::vector<Shapes::Field> frames) {
  if (follows_rest(times, frames)) {
    times.insert(times.begin(), 0);
    frames.emplace(frames.begin(), surface.vertices.size());
  }
  // A static deflection makes no sound, and must not hide the motion round it.
  for (size_t frame = frames.size(); derivative == Derivative::displacement && frame-- > 0;)
    for (size_t i = 0; i < frames[0].size(); ++i)
      frames[frame][i] = frames[frame][i] - frames[0][i];
  const std::vector<double> allowed(
      frames.size(),
      transient_tolerance * norm_of_field(std::ranges::max(frames, {}, norm_of_field)));
  ReducedBasis basis = reduced_basis(std::move(frames), allowed);

  // The quickest shape comes first, and stands for all when the signal is checked.
  const auto unrest = [](const std::vector<double>& values) {
    return std::transform_reduce(values.begin() + 1, values.end(), values.begin(), 0.0, std::plus(),
                                 [](double a, double b) { return (a - b) * (a - b); });
  };
  const auto quickest =
      std::ranges::max_element(basis.amplitudes, {}, unrest) - basis.amplitudes.begin();
  std::swap(basis.amplitudes[0], basis.amplitudes[quickest]);
  std::swap(basis.shapes[0], basis.shapes[quickest]);

  Motion motion{Motion::Kind::transient, nullptr};
  const auto signals = [&](bool starts_at_rest) {
    std::vector<SharedSignal> all;
    all.reserve(basis.amplitudes.size());
    for (const std::vector<double>& values : basis.amplitudes)
      all.push_back(std::make_shared<const Signal>(
          velocity_between_frames(times, values, derivative, starts_at_rest)));
    return all;
  };
  const std::string of_start = doubt_of_start(signals(false), times);
  motion.signals = signals(of_start.empty());
  motion.doubt = doubt_of_sparse_frames(basis);
  if (motion.doubt.empty()) motion.doubt = of_start;
  motion.shapes = std::make_shared<const Shapes>(surface, surface.crease_angle,
                                                 std::move(basis.shapes), std::vector<double>());
  return motion;
}

}  // namespace tdbem
