#include "response/frequencies.hpp"

#include <algorithm>
#include <cmath>

#include "support/error.hpp"

namespace tdbem {

void require_in_band(std::span<const double> frequencies, const FrequencyBand& band) {
  constexpr double rounding = 1 + 1e-9;
  for (const double frequency : frequencies)
    if (!(frequency * rounding >= band.lowest && frequency <= band.highest * rounding))
      fail(TDBEM_ERROR_ARGUMENT, "the frequency ", frequency, " lies outside the band from ",
           band.lowest, " to ", band.highest);
}

void require_known_motion(std::span<const double> frequencies, const LoadCase& load_case) {
  if (!load_case.harmonic) return;
  // Files print six digits.
  constexpr double rounding = 1e-5;
  for (const double frequency : frequencies) {
    const double nearest = std::ranges::min(load_case.harmonic->shapes->frequencies(), {},
                                            [&](double own) { return std::abs(own - frequency); });
    if (std::abs(nearest - frequency) > rounding * nearest)
      fail(TDBEM_ERROR_ARGUMENT, "the harmonic motion is not known at the frequency ", frequency,
           ", and its nearest is ", nearest);
  }
}

std::vector<double> default_frequencies(const Plan& plan, double narrowest_width) {
  const auto [lowest, highest] = plan.settings.band;
  std::vector<double> frequencies;
  for (const LoadCase& load_case : plan.settings.cases) {
    if (!load_case.harmonic) continue;
    for (const double own : load_case.harmonic->shapes->frequencies())
      if (own >= lowest && own <= highest) frequencies.push_back(own);
    if (frequencies.empty())
      fail(TDBEM_ERROR_ARGUMENT, "the harmonic motion has no frequency in the band from ", lowest,
           " to ", highest);
    return frequencies;
  }
  // Such a resonance is 2.2 / duration wide. It gets several lines, in a round number of intervals.
  constexpr double round_number = 100;
  constexpr double fewest = 200;
  constexpr double most = 20000;
  const double width = highest - lowest;
  // A resonance that was found may ask for more, as long as the tables stay handy.
  constexpr double most_rows = 2e6;
  const auto rows_per_line =
      static_cast<double>(plan.receivers.targets() * std::ssize(plan.sources));
  const double duration =
      std::max(static_cast<double>(plan.expected_steps) * plan.problem().time_step(),
               std::min(1 / narrowest_width, most_rows / rows_per_line / (4 * width)));
  const double intervals =
      std::clamp(round_number * std::ceil(4 * width * duration / round_number), fewest, most);
  for (int64_t line = 0; line <= std::llround(intervals); ++line)
    frequencies.push_back(on_grid(lowest + width * static_cast<double>(line) / intervals));
  for (const LoadCase& load_case : plan.settings.cases) {
    const auto* const mode = std::get_if<SurfaceSignal>(&plan.settings.sources[load_case.first]);
    if (mode == nullptr || !mode->shapes || mode->shapes->frequencies().empty()) continue;
    if (const double own = mode->shapes->frequencies()[mode->shape]; own > lowest && own < highest)
      frequencies.push_back(on_grid(own));
  }
  std::ranges::sort(frequencies);
  frequencies.erase(std::unique(frequencies.begin(), frequencies.end()), frequencies.end());
  return frequencies;
}

}  // namespace tdbem
