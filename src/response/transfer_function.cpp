#include "response/transfer_function.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "formulation/surface_distance.hpp"
#include "response/direct/direct_response.hpp"
#include "response/tail.hpp"

namespace tdbem {
namespace {

constexpr double two_pi = 2 * std::numbers::pi;

Complex delayed(double frequency, double time) {
  return std::polar(1.0, -two_pi * frequency * time);
}

/// A head-related response counts its time from when sound from the origin would arrive.
double reference_time(const Plan& plan, const Vec3& probe) {
  return plan.settings.quantity == Quantity::head_related ? norm(probe) / plan.problem().speed : 0;
}

/// The way that an incident wave has come at a place.
double path_of_wave(const Source& wave, const Vec3& place) {
  if (const auto* plane = std::get_if<PlaneWave>(&wave)) return dot(plane->direction, place);
  return norm(place - std::get<PointSource>(wave).position);
}

/// From the centre of a source's pulse until its sound can first be at a probe.
double arrival_time(const Plan& plan, int64_t source, int64_t probe) {
  const Source& kind = *plan.sources[source].source;
  double path = Box::far;
  for (const Image& image : plan.discretisation->images) {
    const Vec3 place = image.of_point(plan.settings.probes[probe]);
    for (const Element* element : plan.sources[source].moving_elements)
      path = std::min(path, distance_to(*element, place));
    if (is_wave(kind)) path = std::min(path, path_of_wave(kind, place));
  }
  // Each other fluid may hasten the sound across itself.
  double gain = 0;
  for (const Subdomain& own : plan.discretisation->subdomains)
    gain += own.box.diagonal() *
            std::max(1 / plan.problem().speed - 1 / own.discretisation->problem.speed, 0.0);
  return path / plan.problem().speed - gain - reference_time(plan, plan.settings.probes[probe]);
}

}  // namespace

TransferFunction::TransferFunction(const Plan& plan, int64_t source, int64_t trace)
    : plan_(plan),
      source_(*plan.sources[source].source),
      source_index_(source),
      trace_(trace),
      first_time_(plan.first_time(source, trace) - plan.sources[source].centre),
      onset_(first_time_) {
  const ResponseSettings& settings = plan.settings;
  const auto [receiver, index] = plan.receivers.place_of(trace);
  if (receiver.kind == ReceiverKind::probe) {
    probe_ = settings.probes[index];
    onset_ = arrival_time(plan, source, index);
    first_time_ -= reference_time(plan, *probe_);
  }
  exists_ = receiver.of(source).has_value();
  if (probe_ && settings.quantity == Quantity::head_related)
    for (const Element* element : plan.sources[source].moving_elements)
      moving_area_ += element->area;
}

TransferFunction::TransferFunction(const Plan& plan, const DirectResponse& direct, int64_t source,
                                   int64_t trace)
    : TransferFunction(plan, source, trace) {
  constexpr double most_periods = 1e5;
  direct_ = &direct;
  const double passed = first_time_ + static_cast<double>(plan.passage + plan.round_trip) *
                                          plan.problem().time_step();
  end_ = passed + direct.impulse_ringing_time();
  fade_ = direct.impulse_damping() > 0 ? onset_ : end_;
  ringing_time_ =
      passed - onset_ + std::min(direct.ringing_time(), most_periods / plan.settings.band.highest);
}

TransferFunction::TransferFunction(const Plan& plan, const Recording& recording, int64_t source,
                                   int64_t trace, double fade_share)
    : TransferFunction(plan, source, trace) {
  const int64_t steps = std::ssize(recording.traces) / plan.receivers.width();
  const double fading = fade_share * static_cast<double>(fading_steps(plan, steps, recording.tail));
  for (int64_t step = 0; step < steps; ++step)
    samples_.push_back(recording.traces[step * plan.receivers.width() + trace] *
                       smooth_step(static_cast<double>(steps - step) / fading));
  end_ = first_time_ + static_cast<double>(steps) * plan.problem().time_step();
  fade_ = end_ - fading * plan.problem().time_step();
  ringing_time_ = end_ - onset_;
}

TransferFunction::TransferFunction(std::vector<TransferFunction> parts, Weights weights,
                                   double ringing_time)
    : TransferFunction(parts[0].plan_, parts[0].source_index_, parts[0].trace_) {
  onset_ = std::ranges::min_element(parts, {}, &TransferFunction::onset)->onset();
  ringing_time_ = ringing_time;
  fade_ = end_ = onset_ + ringing_time;
  parts_ = std::move(parts);
  weights_ = std::move(weights);
}

std::vector<Complex> TransferFunction::sum_of_parts(std::span<const double> frequencies,
                                                    Getter of_part) const {
  const std::vector<std::vector<Complex>> weights = weights_(frequencies);
  std::vector<Complex> sums(frequencies.size());
  for (size_t part = 0; part < parts_.size(); ++part) {
    const std::vector<Complex> values = (parts_[part].*of_part)(frequencies);
    for (size_t i = 0; i < sums.size(); ++i) sums[i] += weights[i][part] * values[i];
  }
  return sums;
}

/// By Horner's rule, for some frequencies side by side.
std::vector<Complex> TransferFunction::sum_over_samples(std::span<const double> frequencies) const {
  constexpr size_t lanes = 16;
  std::vector<Complex> sums;
  for (size_t first = 0; first < frequencies.size(); first += lanes) {
    const size_t count = std::min(lanes, frequencies.size() - first);
    std::array<double, lanes> cosine{}, sine{}, real{}, imaginary{};
    for (size_t i = 0; i < count; ++i) {
      const Complex turn = delayed(frequencies[first + i], plan_.problem().time_step());
      cosine[i] = turn.real();
      sine[i] = turn.imag();
    }
    for (auto sample = samples_.rbegin(); sample != samples_.rend(); ++sample) {
      for (size_t i = 0; i < lanes; ++i) {
        const double turned = real[i] * cosine[i] - imaginary[i] * sine[i] + *sample;
        imaginary[i] = real[i] * sine[i] + imaginary[i] * cosine[i];
        real[i] = turned;
      }
    }
    for (size_t i = 0; i < count; ++i) sums.emplace_back(real[i], imaginary[i]);
  }
  return sums;
}

Complex TransferFunction::incident(double frequency) const {
  if (!probe_ || plan_.settings.quantity != Quantity::total || !is_wave(source_)) return 0;
  const PlacedWave& wave = plan_.sources[source_index_].wave;
  const Location& location = plan_.locations_of_probes()[trace_];
  if (location.subdomain != wave.subdomain) return 0;
  const Discretisation& own = plan_.discretisation->subdomain(wave.subdomain);
  Complex sum = 0;
  for (const Image& image : own.images) {
    const double path =
        path_of_wave(*wave.source, image.of_point(location.image.of_point(*probe_)));
    sum += image.sign * delayed(frequency, path / own.problem.speed) /
           (std::holds_alternative<PointSource>(source_) ? 2 * two_pi * path : 1);
  }
  return wave.sign * location.image.sign * sum;
}

std::vector<Complex> TransferFunction::marched_at(std::span<const double> frequencies) const {
  const double step = plan_.problem().time_step();
  const double first_time = first_time_ + (probe_ ? reference_time(plan_, *probe_) : 0);
  const Receiver& receiver = plan_.receivers.place_of(trace_).receiver;
  std::vector<Complex> values = sum_over_samples(frequencies);
  for (size_t i = 0; i < values.size(); ++i) {
    const double frequency = frequencies[i];
    values[i] *= step * delayed(frequency, first_time) / plan_.pulse.spectrum(frequency);
    const double angle = std::numbers::pi * frequency * step;
    // A wall's motion is linear in each step as well, and the two smoothings cancel.
    if (receiver.kind == ReceiverKind::force && !is_wave(source_))
      values[i] *= delayed(frequency, step);
    else if (receiver.reads_densities())
      values[i] *= plan_.discretisation->components[0].trial.spectrum(2 * angle);
    else if (plan_.sampling == Sampling::step_mean)
      values[i] *= angle / std::sin(angle);
  }
  return values;
}

std::vector<Complex> TransferFunction::from_scattered(std::span<const double> frequencies,
                                                      std::vector<Complex> values) const {
  for (size_t i = 0; i < values.size(); ++i) {
    const double frequency = frequencies[i];
    // A point source of this volume velocity gives iωρ times the area, over 4πr.
    if (moving_area_ > 0)
      values[i] /= delayed(frequency, reference_time(plan_, *probe_)) *
                   Complex(0, frequency * plan_.problem().fluid_density * moving_area_ /
                                  (2 * norm(*probe_)));
    values[i] = exists_ ? values[i] + incident(frequency) : Complex(std::nan(""), std::nan(""));
  }
  return values;
}

std::vector<Complex> TransferFunction::at(std::span<const double> frequencies) const {
  if (!parts_.empty()) return sum_of_parts(frequencies, &TransferFunction::at);
  return from_scattered(
      frequencies, direct_ == nullptr ? marched_at(frequencies)
                                      : direct_->sweep().at(source_index_, trace_, frequencies, 0));
}

// Below the sweep, a head's response is constant and any other is filtered away.
std::vector<Complex> TransferFunction::of_impulse_at(std::span<const double> frequencies) const {
  if (!parts_.empty()) return sum_of_parts(frequencies, &TransferFunction::of_impulse_at);
  if (direct_ == nullptr) return at(frequencies);
  const double lowest = swept_band(plan_).lowest;
  std::vector<double> swept(frequencies.begin(), frequencies.end());
  for (double& frequency : swept) frequency = std::max(frequency, lowest);
  std::vector<Complex> values = from_scattered(
      swept, direct_->sweep().at(source_index_, trace_, swept, direct_->impulse_damping()));
  for (size_t i = 0; i < values.size(); ++i)
    if (frequencies[i] < lowest && moving_area_ == 0) values[i] = 0;
  return values;
}

}  // namespace tdbem
