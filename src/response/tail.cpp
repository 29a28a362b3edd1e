#include "response/tail.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "linalg/fft.hpp"

namespace tdbem {
namespace {

/// A trace or an octave counts as having at least this share of the strongest one's energy, so
/// that the noise in a null does not keep a run going.
constexpr double least_energy = 1e-5;

/// The bottom of a wide band may be far weaker than that, as the echo of a small rigid body is. It
/// is watched by itself if it has less than this share of the band's mean power.
constexpr double least_wide_band = 12;
constexpr double weak_bottom = 1e-4;
/// It may also be a null, so it keeps a run going only for this share of the usual limit.
constexpr double longest_wait_for_bottom = 1.0 / 3;

struct Energies {
  double whole = 0;
  double tail = 0;
};

/// The window that leaves the tail of a trace.
std::vector<double> tail_window(const Plan& plan, int64_t steps) {
  const auto length =
      static_cast<double>(std::max(steps / 4, std::min(plan.round_trip, steps - plan.passage)));
  std::vector<double> window(steps);
  for (int64_t step = 0; step < steps; ++step) {
    const double left = static_cast<double>(steps - step) / length;
    window[step] = smooth_step(4 * left) * smooth_step(4 * (1 - left));
  }
  return window;
}

/// By octaves, from the top of the band down.
std::vector<Energies> energies_of(const Plan& plan, std::span<const double> traces, int64_t trace,
                                  std::span<const double> window,
                                  const FourierTransform& transform) {
  const int64_t width = plan.receivers.width();
  // The trace is the real part and its tail the imaginary part of one transform.
  std::vector<Complex> values(window.size());
  for (int64_t step = 0; step < std::ssize(window); ++step)
    values[step] = traces[step * width + trace] * Complex(1, window[step]);
  values = transform(std::move(values));
  const double period = static_cast<double>(values.size()) * plan.problem().time_step();
  const auto [lowest, highest] = plan.settings.band;
  std::vector<Energies> octaves;
  for (size_t end = std::llround(highest * period) + 1, least = std::llround(lowest * period);
       end > least; end /= 2) {
    Energies& octave = octaves.emplace_back();
    for (size_t line = std::max(end / 2, least); line < end; ++line) {
      const Complex mirrored = std::conj(values[(values.size() - line) % values.size()]);
      octave.whole += std::norm(values[line] + mirrored);
      octave.tail += std::norm(values[line] - mirrored);
    }
  }
  return octaves;
}

double greatest_share(std::span<const std::vector<Energies>> traces) {
  double strongest = 0;
  for (const std::vector<Energies>& octaves : traces)
    for (const Energies& octave : octaves) strongest = std::max(strongest, octave.whole);
  double share = 0;
  for (const std::vector<Energies>& octaves : traces)
    for (const Energies& octave : octaves)
      if (octave.tail > 0)
        share = std::max(share, octave.tail / std::max(octave.whole, least_energy * strongest));
  return share;
}

/// A body of the outer fluid itself scatters nothing but rounding, which never dies away.
bool is_silent(const Plan& plan, std::span<const double> traces, ReceiverKind kind) {
  if (plan.discretisation->subdomains.empty()) return false;
  double least = Box::far;
  for (int64_t source = 0; source < std::ssize(plan.sources); ++source)
    least = std::min(least, least_response * plan.field_close_by(source, kind));
  const auto [first, count] = plan.receivers.traces_of(kind);
  for (int64_t row = 0; row < std::ssize(traces); row += plan.receivers.width())
    for (const double sample : traces.subspan(row + first, count))
      if (std::abs(sample) > least) return false;
  return true;
}

bool waits_for_bottom(const Plan& plan, int64_t steps) {
  const auto [lowest, highest] = plan.settings.band;
  return !plan.is_room() && plan.settings.duration == 0 && highest > least_wide_band * lowest &&
         static_cast<double>(steps) <
             longest_wait_for_bottom * static_cast<double>(plan.usual_most_steps);
}

/// The squared relative error that the fade causes at the bottom of the band, if that is weak.
double share_at_bottom(const Plan& plan, std::span<const double> traces, int64_t first,
                       int64_t count) {
  const int64_t width = plan.receivers.width();
  const int64_t steps = std::ssize(traces) / width;
  const auto fading = static_cast<double>(fading_steps(plan, steps, 0));
  const double time_step = plan.problem().time_step();
  const auto [lowest, highest] = plan.settings.band;
  std::vector<Complex> values(count), changes(count);
  double energy = 0;
  for (int64_t step = 0; step < steps; ++step) {
    const double left = static_cast<double>(steps - step) / fading;
    const Complex turn =
        std::polar(1.0, -2 * std::numbers::pi * lowest * time_step * static_cast<double>(step));
    const Complex faded = smooth_step(left) * turn;
    const Complex change = smooth_step(2 * left) * turn - faded;
    for (int64_t trace = 0; trace < count; ++trace) {
      const double sample = traces[step * width + first + trace];
      values[trace] += sample * faded;
      changes[trace] += sample * change;
      energy += sample * sample;
    }
  }
  Energies bottom;
  for (int64_t trace = 0; trace < count; ++trace) {
    bottom.whole += std::norm(values[trace]);
    bottom.tail += std::norm(fade_error_over_change * changes[trace]);
  }
  const bool is_weak = bottom.whole < weak_bottom * energy / (2 * highest * time_step);
  return is_weak && bottom.whole > 0 ? bottom.tail / bottom.whole : 0;
}

}  // namespace

double tail_share(const Plan& plan, std::span<const double> traces, int threads) {
  std::vector<std::vector<Energies>> energies(plan.receivers.targets());
  const FourierTransform transform(
      static_cast<int64_t>(std::bit_ceil(traces.size() / plan.receivers.width())));
  const std::vector<double> window = tail_window(plan, std::ssize(traces) / plan.receivers.width());
  parallel_for(threads, std::ssize(energies), [&](int64_t trace, int) {
    energies[trace] = energies_of(plan, traces, trace, window, transform);
  });
  // Each kind has a unit of its own.
  double share = 0;
  for (const Receiver& receiver : plan.receivers.list()) {
    if (receiver.kind == ReceiverKind::surface) continue;
    const auto [first, count] = plan.receivers.traces_of(receiver.kind);
    if (is_silent(plan, traces, receiver.kind)) continue;
    share = std::max(share, greatest_share(std::span(energies).subspan(first, count)));
    if (waits_for_bottom(plan, std::ssize(traces) / plan.receivers.width()))
      share = std::max(share, share_at_bottom(plan, traces, first, count));
  }
  return share;
}

// A longer fade keeps a lasting resonance from rippling into the frequencies around it.
int64_t fading_steps(const Plan& plan, int64_t steps, double tail) {
  const bool lasts = tail > negligible_tail && steps >= 2 * plan.passage;
  return std::max<int64_t>(steps / (lasts ? 2 : 4), 1);
}

double smooth_step(double x) {
  return x >= 1 ? 1 : std::pow(std::sin(std::numbers::pi / 2 * std::max(x, 0.0)), 2);
}

}  // namespace tdbem
