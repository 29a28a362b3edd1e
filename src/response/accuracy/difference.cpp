#include "response/accuracy/difference.hpp"

#include <deque>
#include <numeric>

#include "response/peaks.hpp"

namespace tdbem {
namespace {

constexpr double third_octave = 1.2599210498948732;
constexpr double lines_per_octave = 24;
/// In the inverse of the run's duration. A resonance that has died away in it is then five wide.
constexpr double lines_per_resolution = 1.5;
constexpr double most_even_lines = 20000;

/// A resonance is sharp from this quality factor on. Its peak may then err by five times as much.
constexpr double least_sharp_quality = 25;
constexpr double peak_allowance = 5;
/// Of a peak's power: a lower one in the other run is a ripple, and not its counterpart.
constexpr double least_counterpart = 0.03;

/// A body of the outer fluid itself scatters only rounding, which the direct solver's interpolation
/// raises by up to so much.
constexpr double interpolated_rounding_ratio = 1e5;

/// Fixed, so that the sums do not depend on the threads.
constexpr int64_t parts_of_traces = 16;

/// Sums over the traces, at each frequency.
struct Powers {
  std::vector<double> own;
  std::vector<double> other;
  std::vector<double> of_difference;
};

using Counterpart = std::function<TransferFunction(int64_t trace)>;

Powers powers_of(const Response& run, const Counterpart& counterpart, int64_t source,
                 ReceiverKind kind, std::span<const double> grid, const Context& context) {
  const std::vector<double> zeros(grid.size());
  std::vector<Powers> parts(parts_of_traces, {zeros, zeros, zeros});
  const IndexRange traces = run.plan().receivers.traces_of(kind);
  parallel_for(context, "error estimate", parts_of_traces, [&](int64_t part, int) {
    for (int64_t trace = traces.first + part; trace < traces.end(); trace += parts_of_traces) {
      const std::vector<Complex> own = run.transfer_function(source, trace).at(grid);
      if (std::isnan(own[0].real())) continue;
      const std::vector<Complex> other = counterpart(trace).at(grid);
      for (size_t i = 0; i < grid.size(); ++i) {
        parts[part].own[i] += std::norm(own[i]);
        parts[part].other[i] += std::norm(other[i]);
        parts[part].of_difference[i] += std::norm(own[i] - other[i]);
      }
    }
  });
  Powers sum{zeros, zeros, zeros};
  for (const Powers& part : parts)
    for (const auto member : {&Powers::own, &Powers::other, &Powers::of_difference})
      std::ranges::transform(sum.*member, part.*member, (sum.*member).begin(), std::plus());
  return sum;
}

/// The places in the grid that are within a ratio of a frequency.
std::pair<size_t, size_t> around(std::span<const double> grid, double frequency, double ratio) {
  return {std::ranges::lower_bound(grid, frequency / ratio) - grid.begin(),
          std::ranges::upper_bound(grid, frequency * ratio) - grid.begin()};
}

std::vector<double> greatest_within_third_octave(std::span<const double> grid,
                                                 std::span<const double> values) {
  std::vector<double> greatest;
  std::deque<size_t> candidates;  // With falling values.
  for (size_t next = 0; const double frequency : grid) {
    const auto [first, end] = around(grid, frequency, third_octave);
    for (; next < end; candidates.push_back(next++))
      while (!candidates.empty() && values[candidates.back()] <= values[next])
        candidates.pop_back();
    while (candidates.front() < first) candidates.pop_front();
    greatest.push_back(values[candidates.front()]);
  }
  return greatest;
}

/// Two runs may agree at one frequency by chance, so no value stays below the mean around it.
std::vector<double> with_dips_filled(std::span<const double> grid, std::vector<double> values) {
  std::vector<double> sums = {0};
  std::partial_sum(values.begin(), values.end(), std::back_inserter(sums));
  for (size_t i = 0; i < grid.size(); ++i) {
    const auto [first, end] = around(grid, grid[i], std::sqrt(third_octave));
    values[i] = std::max(values[i], (sums[end] - sums[first]) / static_cast<double>(end - first));
  }
  return values;
}

void judge_by_resonances(std::span<const double> grid, const Powers& powers,
                         std::span<const double> scales, ErrorCurve& curve) {
  const std::vector<Peak> others = peaks_of(grid, powers.other);
  std::vector<double> of_resonances(grid.size(), -1);
  for (const Peak& peak : peaks_of(grid, powers.own)) {
    const size_t at = around(grid, peak.frequency, 1).first;
    if (peak.quality < least_sharp_quality || peak.power < least_counterpart * scales[at]) continue;
    double error = Box::far;
    for (double shift = third_octave - 1; const Peak& other : others) {
      const double own_shift = std::abs(other.frequency / peak.frequency - 1);
      if (own_shift >= shift || other.power < least_counterpart * peak.power) continue;
      shift = own_shift;
      error = std::max(shift, std::abs(std::sqrt(other.power) - std::sqrt(peak.power)) /
                                  std::sqrt(std::max(scales[at], peak.power)) / peak_allowance);
    }
    if (error < curve.plain[at]) curve.resonances.push_back(peak.frequency);
    for (auto [i, end] = around(grid, peak.frequency, third_octave); i < end; ++i)
      of_resonances[i] = std::max(of_resonances[i], error);
  }
  curve.by_resonances = curve.plain;
  for (size_t i = 0; i < grid.size(); ++i)
    if (of_resonances[i] >= 0) curve.by_resonances[i] = std::min(curve.plain[i], of_resonances[i]);
}

ErrorCurve compare(const Response& run, const Counterpart& counterpart, int64_t source,
                   ReceiverKind kind, std::span<const double> grid, const Context& context) {
  const Powers powers = powers_of(run, counterpart, source, kind, grid, context);
  const bool is_ratio = run.plan().settings.quantity == Quantity::head_related;
  const LoadCase& load_case = run.plan().settings.cases[source];
  // A harmonic motion's amplitudes may have any size.
  double field = load_case.harmonic ? least_response : 1;
  if (const Problem& problem = run.plan().problem();
      run.plan().is_direct() && std::ranges::count(problem.inner_fluids, problem.fluid()) > 0)
    field *= interpolated_rounding_ratio;
  const double least = std::pow(
      least_response * (is_ratio ? 1 : field * run.plan().field_close_by(load_case.first, kind)),
      2);
  std::vector<double> scales(grid.size());
  for (size_t i = 0; i < grid.size(); ++i)
    scales[i] = std::max({powers.own[i], powers.other[i], least});
  scales = greatest_within_third_octave(grid, scales);
  std::vector<double> errors(grid.size());
  for (size_t i = 0; i < grid.size(); ++i)
    errors[i] = std::sqrt(powers.of_difference[i] / scales[i]);
  ErrorCurve curve{with_dips_filled(grid, std::move(errors)), {}, {}};
  judge_by_resonances(grid, powers, scales, curve);
  return curve;
}

}  // namespace

std::vector<double> comparison_grid(std::span<const Response* const> runs,
                                    std::span<const double> wanted) {
  const Response& run = *runs[0];
  const auto [lowest, highest] = run.plan().settings.band;
  const double duration = run.duration();
  const double even_step =
      std::max(1 / (lines_per_resolution * duration), (highest - lowest) / most_even_lines);
  std::vector<double> grid(wanted.begin(), wanted.end());
  std::ranges::sort(grid);
  grid.erase(std::unique(grid.begin(), grid.end()), grid.end());
  std::vector<double> further;
  for (double frequency = lowest;;) {
    const double step = std::min(even_step, frequency * (std::exp2(1 / lines_per_octave) - 1));
    const double line = std::min(frequency, highest);
    const auto [first, end] = around(grid, line, third_octave);
    const auto [near, near_end] = around(grid, line, 1 + step / line / 2);
    if (first < end && near == near_end) further.push_back(line);
    if (line == highest) break;
    frequency += step;
  }
  grid.insert(grid.end(), further.begin(), further.end());
  // The direct solver's resonances may be too sharp for any even grid.
  for (const Response* own : runs)
    for (const Resonance& resonance : own->strong_resonances())
      for (const double side : {-1, 0, 1})
        if (resonance.half_width < even_step)
          grid.push_back(
              std::clamp(resonance.frequency + side * resonance.half_width, lowest, highest));
  std::ranges::sort(grid);
  grid.erase(std::unique(grid.begin(), grid.end()), grid.end());
  return grid;
}

ErrorCurve difference(const Response& run, const Response& other, int64_t source, ReceiverKind kind,
                      std::span<const double> grid, const Context& context) {
  const auto counterpart = [&](int64_t trace) { return other.transfer_function(source, trace); };
  return compare(run, counterpart, source, kind, grid, context);
}

ErrorCurve effect_of_fade(const Response& run, int64_t source, ReceiverKind kind,
                          std::span<const double> grid, const Context& context) {
  const auto counterpart = [&](int64_t trace) { return run.transfer_function(source, trace, 0.5); };
  return compare(run, counterpart, source, kind, grid, context);
}

}  // namespace tdbem
