#include "response/direct/sweep_part.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tdbem {
namespace {

/// Several times the most samples of a part.
constexpr int64_t longest_fitted_vector = 384;

/// The densities only serve to find the resonances, so they may err this many times as much.
constexpr double sketch_allowance = 10;

/// A resonance of a higher quality is sampled beside its peak, since no error on it would be small.
constexpr double highest_sampled_quality = 3e4;

constexpr double octave_over_centre = 0.7;

double length_of(std::span<const Complex> values) {
  double squares = 0;
  for (const Complex& value : values) squares += std::norm(value);
  return std::sqrt(squares);
}

std::vector<std::vector<double>> sizes_of(std::span<const SharedSample> samples,
                                          std::span<const ValueGroup> groups) {
  std::vector<std::vector<double>> sizes;
  for (const auto& [places, least_size, is_sketch] : groups) {
    sizes.emplace_back();
    for (const SharedSample& sample : samples)
      sizes.back().push_back(std::max(
          length_of(std::span(sample->values).subspan(places.first, places.count)), least_size));
  }
  return sizes;
}

/// The median, which neither a peak nor a null moves.
double typical_of(std::vector<double> sizes) {
  const auto middle = sizes.begin() + std::ssize(sizes) / 2;
  std::ranges::nth_element(sizes, middle);
  return *middle;
}

std::vector<double> typical_of_each(const std::vector<std::vector<double>>& sizes) {
  std::vector<double> typical(sizes.size());
  std::ranges::transform(sizes, typical.begin(), typical_of);
  return typical;
}

}  // namespace

// The mixing is that of SplitMix64. Saved responses depend on it.
void add_to_sketch(uint64_t index, Complex value, std::span<Complex> sketch) {
  uint64_t bits = (index + 1) * 0x9e3779b97f4a7c15;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  sketch[(bits >> 32) % sketch.size()] += (bits >> 31 & 1) != 0 ? value : -value;
}

SweepPart::SweepPart(std::vector<SharedSample> samples, std::span<const ValueGroup> groups)
    : samples_(std::move(samples)),
      groups_(groups),
      sizes_(sizes_of(samples_, groups)),
      typical_sizes_(typical_of_each(sizes_)),
      interpolant_(fitted()) {}

RationalInterpolant SweepPart::fitted() const {
  int64_t length = 0;
  for (const ValueGroup& group : groups_) length += group.places.count;
  std::vector<double> nodes;
  std::vector<std::vector<Complex>> vectors;
  for (const SharedSample& sample : samples_) {
    nodes.push_back(sample->frequency);
    std::vector<Complex>& vector = vectors.emplace_back(std::min(length, longest_fitted_vector));
    uint64_t index = 0;
    for (size_t g = 0; g < groups_.size(); ++g) {
      const auto [first, count] = groups_[g].places;
      const double weight = 1 / (typical_sizes_[g] * (groups_[g].is_sketch ? sketch_allowance : 1));
      for (const Complex& value : std::span(sample->values).subspan(first, count)) {
        if (length > longest_fitted_vector)
          add_to_sketch(index++, weight * value, vector);
        else
          vector[index++] = weight * value;
      }
    }
  }
  return {std::move(nodes), std::move(vectors)};
}

size_t SweepPart::interval_of(double frequency) const {
  const std::vector<double>& nodes = interpolant_.nodes();
  return std::upper_bound(nodes.begin() + 1, nodes.end() - 1, frequency) - nodes.begin() - 1;
}

Complex SweepPart::value_with(std::span<const Complex> factors, int64_t place) const {
  Complex sum = 0;
  for (size_t j = 0; const Complex& factor : factors) sum += factor * samples_[j++]->values[place];
  return sum;
}

double SweepPart::size_of_sum(const ValueGroup& group, std::span<const Complex> factors,
                              const SweepSample* known) const {
  const auto [first, count] = group.places;
  std::vector<Complex> sum(count);
  for (size_t j = 0; j < samples_.size(); ++j)
    for (int64_t i = 0; i < count; ++i) sum[i] += factors[j] * samples_[j]->values[first + i];
  for (int64_t i = 0; known != nullptr && i < count; ++i) sum[i] -= known->values[first + i];
  return length_of(sum);
}

/// For each interval, the size of its weakest group against that group's typical one.
std::vector<double> SweepPart::relative_sizes() const {
  std::vector<double> least(samples_.size() - 1, Box::far);
  for (size_t g = 0; g < groups_.size(); ++g)
    for (size_t j = 0; j < least.size(); ++j)
      least[j] = std::min(least[j], std::sqrt(sizes_[g][j] / typical_sizes_[g] * sizes_[g][j + 1] /
                                              typical_sizes_[g]));
  // Between two samples on one peak, the error counts as if there were none.
  for (double& size : least) size = std::min(size, 1.0);
  return least;
}

std::vector<double> SweepPart::least_certain(int64_t count, const Tolerance& tolerance) const {
  const std::vector<double>& nodes = interpolant_.nodes();
  const std::vector<double> sizes = relative_sizes();
  std::vector<std::pair<double, double>> worst(sizes.size(), {Box::far, 0});
  const auto consider = [&](double frequency, double offset) {
    if (!(frequency > low() && frequency < high())) return;
    const size_t j = interval_of(frequency);
    const double certainty =
        std::abs(interpolant_.denominator(frequency)) * sizes[j] * tolerance(frequency);
    if (std::min(frequency - nodes[j], nodes[j + 1] - frequency) > offset)
      worst[j] = std::min(worst[j], {certainty, frequency});
  };
  for (size_t j = 0; j < sizes.size(); ++j)
    for (const double share : {0.25, 0.5, 0.75})
      if (nodes[j + 1] - nodes[j] > nodes[j] / (10 * highest_sampled_quality))
        consider(nodes[j] + share * (nodes[j + 1] - nodes[j]), 0);
  for (const Complex& pole : interpolant_.poles()) {
    const double offset = std::max(std::abs(pole.imag()), pole.real() / highest_sampled_quality);
    for (const double side : {-0.5, 0.5}) consider(pole.real() + side * offset, offset / 4);
  }
  std::ranges::sort(worst);
  std::vector<double> frequencies;
  for (const auto& [certainty, frequency] : worst)
    if (std::ssize(frequencies) < count && frequency > 0) frequencies.push_back(frequency);
  return frequencies;
}

double SweepPart::error_at(const SweepSample& sample) const {
  const std::vector<Complex> factors = interpolant_.factors_at(sample.frequency);
  const size_t j = interval_of(sample.frequency);
  double greatest = 0;
  for (size_t g = 0; g < groups_.size(); ++g) {
    const auto [first, count] = groups_[g].places;
    const double size = std::max(length_of(std::span(sample.values).subspan(first, count)),
                                 std::min(sizes_[g][j], sizes_[g][j + 1]));
    const double error = size_of_sum(groups_[g], factors, &sample) / size /
                         (groups_[g].is_sketch ? sketch_allowance : 1);
    if (!(error <= greatest)) greatest = std::isnan(error) ? Box::far : error;
  }
  return greatest;
}

std::vector<Resonance> SweepPart::resonances() const {
  std::vector<Resonance> found;
  for (const Complex& pole : interpolant_.poles()) {
    if (!(pole.real() >= low() && pole.real() < high())) continue;
    const std::vector<Complex> factors = interpolant_.residue_factors(pole);
    constexpr double least_relative_width = 1e-12;
    const double half_width = std::max(std::abs(pole.imag()), least_relative_width * pole.real());
    double share = 0;
    for (size_t g = 0; g < groups_.size(); ++g) {
      if (groups_[g].is_sketch) continue;
      const size_t j = interval_of(pole.real());
      const double beside = std::min({typical_sizes_[g], sizes_[g][j], sizes_[g][j + 1]});
      const double own =
          std::numbers::pi * std::pow(size_of_sum(groups_[g], factors) / beside, 2) / half_width;
      share = std::max(share, own / (own + octave_over_centre * pole.real()));
    }
    found.push_back({pole.real(), half_width, share});
  }
  return found;
}

}  // namespace tdbem
