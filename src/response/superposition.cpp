#include "response/superposition.hpp"

#include <numbers>
#include <numeric>
#include <set>

#include "support/text.hpp"

namespace tdbem {
namespace {

/// In periods of the band's top. The work of an impulse response grows as the square of its length.
constexpr double longest_ringing_periods = 5000;
/// About 100 MB of modal velocities.
constexpr size_t most_kept_velocities = 6'000'000;

/// Between the frequencies of a harmonic motion they serve only to compare runs.
std::vector<Complex> own_weights(const LoadCase& load_case, double frequency) {
  if (!load_case.harmonic) return {1};
  const std::vector<double>& known = load_case.harmonic->shapes->frequencies();
  const auto nearest =
      std::ranges::min_element(known, {}, [&](double own) { return std::abs(own - frequency); });
  return load_case.harmonic->amplitudes[nearest - known.begin()];
}

/// A driver's piston moves only as a loaded source.
std::vector<Complex> prescribed_weights(const ResponseSettings& settings, int64_t load_case,
                                        double frequency) {
  const LoadCase& own = settings.cases[load_case];
  if (std::ranges::count(settings.cones, own.first, &DrivenCone::source) > 0) return {0};
  return own_weights(own, frequency);
}

/// The integral of the pressure of some weighted sources times a receiver's velocity.
Complex force_on(int64_t receiver, const ImpedanceMatrix& matrix, std::span<const int64_t> sources,
                 std::span<const Complex> weights) {
  Complex sum = 0;
  for (size_t i = 0; i < weights.size(); ++i) sum += weights[i] * matrix.at(sources[i], receiver);
  return sum;
}

}  // namespace

std::vector<int64_t> Superposition::sources_of(int64_t load_case) const {
  const LoadCase& own = plan_.settings.cases[load_case];
  std::vector<int64_t> sources(own.count());
  std::iota(sources.begin(), sources.end(), own.first);
  std::ranges::copy(plan_.settings.loaded_sources(), back_inserter(sources));
  return sources;
}

void Superposition::find_modal_velocities(std::span<const double> frequencies) const {
  const ResponseSettings& settings = plan_.settings;
  const std::vector<int64_t> loaded = settings.loaded_sources();
  if (modal_velocities_.size() * settings.cases.size() * loaded.size() > most_kept_velocities)
    modal_velocities_.clear();
  std::vector<double> missing;
  for (const double frequency : std::set(frequencies.begin(), frequencies.end()))
    if (!modal_velocities_.contains(on_grid(frequency))) missing.push_back(on_grid(frequency));
  for_each_impedance_matrix(
      plan_, solved_, missing, [&](size_t line, const ImpedanceMatrix& matrix) {
        std::vector<Complex> values;
        for (int64_t load_case = 0; load_case < std::ssize(settings.cases); ++load_case) {
          const std::vector<int64_t> sources = sources_of(load_case);
          const std::vector<Complex> weights =
              prescribed_weights(settings, load_case, missing[line]);
          for (const int64_t source : loaded)
            values.push_back(
                force_on(plan_.receivers.forces().index_of(source), matrix, sources, weights));
        }
        solve_for_loaded_velocities(plan_, missing[line], matrix, values);
        modal_velocities_[missing[line]] = std::move(values);
      });
}

Superposition::Weights Superposition::weights(int64_t load_case,
                                              std::span<const double> frequencies) const {
  Weights all;
  for (const double frequency : frequencies)
    all.push_back(prescribed_weights(plan_.settings, load_case, frequency));
  const int64_t modes = std::ssize(plan_.settings.loaded_sources());
  if (modes == 0) return all;
  const std::scoped_lock lock(mutex_);
  find_modal_velocities(frequencies);
  for (size_t line = 0; line < all.size(); ++line)
    std::copy_n(modal_velocities_.at(on_grid(frequencies[line])).begin() + load_case * modes, modes,
                back_inserter(all[line]));
  return all;
}

Superposition::Matrices Superposition::matrices_at(std::span<const double> frequencies) const {
  const std::scoped_lock lock(mutex_);
  if (last_matrices_.second && std::ranges::equal(last_matrices_.first, frequencies))
    return last_matrices_.second;
  const auto matrices = std::make_shared<std::vector<ImpedanceMatrix>>();
  for_each_impedance_matrix(plan_, solved_, frequencies, [&](size_t, ImpedanceMatrix matrix) {
    matrices->push_back(std::move(matrix));
  });
  last_matrices_ = {{frequencies.begin(), frequencies.end()}, matrices};
  return matrices;
}

std::vector<Complex> Superposition::impedances(int64_t load_case,
                                               std::span<const double> frequencies) const {
  const Matrices matrices = matrices_at(frequencies);
  const std::vector<int64_t> sources = sources_of(load_case);
  const Weights of_sources = weights(load_case, frequencies);
  std::vector<Complex> values;
  for (const LoadCase& receiving : plan_.settings.cases) {
    const int64_t receiver = plan_.receivers.forces().index_of(receiving.first);
    if (receiver < 0)
      values.resize(values.size() + frequencies.size(), {std::nan(""), std::nan("")});
    for (size_t line = 0; receiver >= 0 && line < frequencies.size(); ++line) {
      Complex& sum = values.emplace_back();
      for (int64_t shape = 0; const Complex& weight : own_weights(receiving, frequencies[line]))
        sum += std::conj(weight) *
               force_on(receiver + shape++, (*matrices)[line], sources, of_sources[line]);
    }
  }
  return values;
}

std::vector<double> Superposition::input_power(int64_t load_case,
                                               std::span<const double> frequencies) const {
  const Matrices matrices = matrices_at(frequencies);
  const std::vector<int64_t> sources = sources_of(load_case);
  std::vector<double> powers;
  for (const std::vector<Complex>& own : weights(load_case, frequencies)) {
    Complex sum = 0;
    for (size_t i = 0; i < sources.size(); ++i)
      sum += std::conj(own[i]) * force_on(plan_.receivers.forces().index_of(sources[i]),
                                          (*matrices)[powers.size()], sources, own);
    // A room without losses takes none, and rounding has either sign.
    powers.push_back(std::max(sum.real() / 2, 0.0));
  }
  return powers;
}

std::vector<double> Superposition::square_integrals(int64_t load_case,
                                                    std::span<const double> frequencies) const {
  const ForceReceivers& forces = plan_.receivers.forces();
  const std::vector<int64_t> sources = sources_of(load_case);
  const Weights all = weights(load_case, frequencies);
  std::vector<double> integrals(all.size());
  for (size_t i = 0; i < sources.size(); ++i) {
    const WallVelocity& one = forces.velocity(forces.index_of(sources[i]));
    for (size_t j = 0; j <= i; ++j) {
      const double product =
          i == j ? one.square_integral
                 : 2 * product_integral(*plan_.discretisation, one,
                                        forces.velocity(forces.index_of(sources[j])));
      for (size_t line = 0; line < all.size(); ++line)
        integrals[line] += product * (all[line][i] * std::conj(all[line][j])).real();
    }
  }
  return integrals;
}

const std::vector<Resonance>& Superposition::wet_modes() const {
  const std::scoped_lock lock(mutex_);
  return wet_modes_ ? *wet_modes_ : wet_modes_.emplace(find_wet_modes(plan_, solved_));
}

double Superposition::ringing_time() const {
  double longest = 0;
  // What rings below the band is filtered away.
  for (const DrivenCone& cone : plan_.settings.cones)
    longest =
        std::max(longest, -std::log(negligible_tail) / 2 /
                              std::max(cone.transducer.decay_rate(), plan_.settings.band.lowest));
  for (const Resonance& mode : wet_modes())
    longest =
        std::fmax(longest, -std::log(negligible_tail) / (4 * std::numbers::pi * mode.half_width));
  return std::min(longest, longest_ringing_periods / plan_.settings.band.highest);
}

bool Superposition::rings_too_long() const {
  return ringing_time() >= longest_ringing_periods / plan_.settings.band.highest;
}

}  // namespace tdbem
