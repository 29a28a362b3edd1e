#include "history/fast/moment_filters.hpp"

#include <algorithm>

namespace tdbem {
namespace {

/// Of Kaiser's window. Its spectrum then falls faster than that of any mode's near part.
constexpr double low_pass_shape = 8;

/// Both filters are made for moments about the lag ½, where a wave has travelled no distance.
std::vector<double> damping_filter(const FastParameters& parameters) {
  const double lags =
      std::min(parameters.margin / parameters.step, static_cast<double>(parameters.last_lag()));
  std::vector<double> taps(static_cast<size_t>(lags));
  double sum = 0;
  double moment = 0;
  for (size_t lag = 0; lag < taps.size(); ++lag) {
    const double travel = static_cast<double>(lag) + 0.5;
    taps[lag] = travel * kaiser_window(low_pass_shape, travel / lags);
    sum += taps[lag];
    moment += travel * taps[lag];
  }
  for (size_t lag = 0; lag < stiffness_filter.size(); ++lag)
    taps[lag] -= sum * stiffness_filter[lag];
  for (double& tap : taps) tap /= moment;
  return taps;
}

}  // namespace

FilteredHistory::FilteredHistory(const FastParameters& parameters, int64_t vertices, int sources)
    : damping_taps_(damping_filter(parameters)),
      sources_(sources),
      filtered_(vertices * sources),
      ring_(damping_taps_.size() * filtered_.size()) {}

void FilteredHistory::push(int64_t step, std::span<const double> density) noexcept {
  const size_t unknowns = density.size() / sources_;
  double* next = ring_.data() + place_of(step) * filtered_.size();
  for (size_t vertex = 0; vertex < filtered_.size() / sources_; ++vertex)
    for (int source = 0; source < sources_; ++source) *next++ = density[source * unknowns + vertex];
}

void FilteredHistory::clear() noexcept { std::ranges::fill(ring_, 0.0); }

void FilteredHistory::filter(int64_t step, int64_t first, int64_t end) {
  constexpr int64_t piece = 512;
  const auto past = [&](int64_t lag) { return &ring_[place_of(step - lag) * filtered_.size()]; };
  for (int64_t start = first * sources_; start < end * sources_; start += piece) {
    const int64_t count = std::min(piece, end * sources_ - start);
    std::array<double, piece> damping{};
    for (int64_t lag = 1; const double tap : damping_taps_)
      add_multiple(tap, past(lag++) + start, count, damping.data());
    const double* last = past(1) + start;
    const double* before = past(2) + start;
    for (int64_t i = 0; i < count; ++i)
      filtered_[start + i] = {
          stiffness_filter[0] * last[i] + stiffness_filter[1] * before[i] - damping[i] / 2,
          damping[i]};
  }
}

}  // namespace tdbem
