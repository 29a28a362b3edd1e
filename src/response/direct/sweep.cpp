#include "response/direct/sweep.hpp"

#include <numbers>

#include "formulation/surface_distance.hpp"
#include "response/impulse_response.hpp"

namespace tdbem {
namespace {

/// The impulse responses' high-pass leaves a thousandth this far below the band. A head's have
/// none, and are taken to be constant below this share of the top.
constexpr double impulse_bottom_share = 0.25;
constexpr double hrir_bottom_share = 0.005;
/// Beside the band, the tolerance grows by up to this factor.
constexpr double greatest_relaxation = 30;

/// A part spans at most this ratio, over which a response may change a thousandfold.
constexpr double widest_part_ratio = 32;
/// A part begins with the first number of samples, and the second for each half wave that the
/// surface gains across it, up to the third.
constexpr double fewest_first_samples = 5;
constexpr double first_samples_per_half_wave = 0.7;
constexpr double most_first_samples = 32;
/// A part with more is split. It grows by a pair for each so many that it has.
constexpr int64_t most_samples_of_part = 72;
constexpr int64_t samples_per_new_pair = 12;
/// A round ends with so many.
constexpr int64_t samples_of_full_round = 16;
constexpr int64_t most_samples_of_sweep = 5000;

/// For all sources together, and for each.
constexpr int64_t sketch_length = 192;
constexpr int64_t least_sketch_length = 8;

/// Of the field close to a source. The tolerance times this is above the rounding of a solve.
constexpr double least_resolved_share = 1e-7;

bool by_frequency(const SharedSample& one, const SharedSample& other) {
  return one->frequency < other->frequency;
}

}  // namespace

FrequencyBand swept_band(const Plan& plan) {
  const FrequencyBand band = plan.settings.band;
  if (plan.settings.probes.empty()) return band;
  const double bottom = impulse_bottom_share * band.lowest;
  const bool is_head = plan.settings.quantity == Quantity::head_related;
  return {is_head ? std::min(bottom, hrir_bottom_share * band.highest) : bottom,
          top_of_impulse(band)};
}

std::vector<std::vector<double>> first_frequencies(const Plan& plan) {
  const auto [lowest, highest] = swept_band(plan);
  const double crossing = static_cast<double>(plan.round_trip) * plan.problem().time_step() / 2;
  const double samples_per_hertz = 2 * first_samples_per_half_wave * crossing;
  const double widest = (most_first_samples - fewest_first_samples) / samples_per_hertz;
  std::vector<std::vector<double>> parts;
  for (double high = highest; high > lowest;) {
    const double by_width = (high - lowest) / std::ceil((high - lowest) / widest);
    const double by_ratio = std::ceil(std::log(high / lowest) / std::log(widest_part_ratio));
    double low = on_grid(std::max(high - by_width, high * std::pow(lowest / high, 1 / by_ratio)));
    if (low - lowest < 0.01 * std::min(high - low, lowest)) low = lowest;
    const auto count = std::llround(fewest_first_samples + samples_per_hertz * (high - low));
    std::vector<double> nodes = {low};
    for (int64_t j = 1; j + 1 < count; ++j) {
      const double angle =
          std::numbers::pi * static_cast<double>(j) / static_cast<double>(count - 1);
      // Rounded, so that processes whose cosines differ still agree.
      const double share = on_grid((1 - std::cos(angle)) / 2);
      nodes.push_back(low + share * (high - low));
    }
    nodes.push_back(high);
    parts.insert(parts.begin(), std::move(nodes));
    high = low;
  }
  return parts;
}

Sweep::Sweep(const Plan& plan)
    : plan_(plan),
      sketch_length_(std::max(sketch_length / std::ssize(plan.sources), least_sketch_length)),
      first_frequencies_(first_frequencies(plan)) {
  for (int64_t source = 0; source < std::ssize(plan.sources); ++source) {
    const int64_t row = source * row_length();
    for (const ReceiverKind kind : {ReceiverKind::probe, ReceiverKind::direction,
                                    ReceiverKind::polar, ReceiverKind::sphere, ReceiverKind::force})
      if (const auto [first, count] = plan.receivers.traces_of(kind); count > 0)
        groups_.push_back(
            {{row + first, count}, least_resolved_share * plan.field_close_by(source, kind)});
    groups_.push_back({{row + plan.receivers.width(), sketch_length_},
                       least_resolved_share * plan.field_close_by(source, ReceiverKind::surface),
                       true});
  }
}

size_t Sweep::parts_begun() const {
  const double reached = stretches_.empty() ? 0 : stretches_.back().part.high();
  return std::ranges::count_if(first_frequencies_,
                               [&](const auto& nodes) { return nodes.back() <= reached; });
}

int64_t Sweep::sample_count() const {
  int64_t count = stretches_.empty() ? std::ssize(table_) : 1;
  for (const Stretch& stretch : stretches_) count += std::ssize(stretch.part.samples()) - 1;
  return count;
}

bool Sweep::is_finished() const {
  return !table_.empty() || (parts_begun() == first_frequencies_.size() &&
                             (std::ranges::all_of(stretches_, &Stretch::is_settled) ||
                              sample_count() >= most_samples_of_sweep));
}

bool Sweep::has_given_up() const {
  return is_finished() && !std::ranges::all_of(stretches_, &Stretch::is_settled);
}

double Sweep::tolerance_at(double frequency) const {
  const auto [lowest, highest] = plan_.settings.band;
  const double beyond = std::max(lowest / frequency, frequency / highest);
  const bool is_heard = frequency < lowest && plan_.settings.quantity == Quantity::head_related;
  constexpr double steepness = 4;
  return plan_.settings.interpolation_error *
         (is_heard ? 1 : std::clamp(std::pow(beyond, steepness), 1.0, greatest_relaxation));
}

std::vector<double> Sweep::next_frequencies(int64_t processes) const {
  std::vector<double> frequencies;
  if (const size_t begun = parts_begun(); begun < first_frequencies_.size()) {
    frequencies = first_frequencies_[begun];
    if (begun > 0) frequencies.erase(frequencies.begin());
    return frequencies;
  }
  const int64_t open = std::ranges::count(stretches_, false, &Stretch::is_settled);
  for (const auto& [part, is_settled] : stretches_) {
    if (is_settled || std::ssize(frequencies) >= std::max(samples_of_full_round, processes))
      continue;
    const int64_t count = std::max(2 * (1 + std::ssize(part.samples()) / samples_per_new_pair / 2),
                                   (processes + open - 1) / open);
    std::ranges::copy(part.least_certain(count, std::bind_front(&Sweep::tolerance_at, this)),
                      back_inserter(frequencies));
  }
  return frequencies;
}

double Sweep::delay_of(int64_t source, int64_t trace) const {
  const auto [receiver, index] = plan_.receivers.place_of(trace);
  const std::optional<Traces>& traces = receiver.of(source);
  const LagBounds lags = traces ? traces->own_lags[index] : LagBounds{};
  return plan_.sources[source].mean_delay +
         static_cast<double>(lags.first + lags.last) / 2 * plan_.problem().time_step();
}

SharedSample Sweep::sample_of(double frequency, std::span<const Complex> values,
                              std::span<const Complex> densities) const {
  const int64_t sources = std::ssize(plan_.sources);
  const int64_t width = plan_.receivers.width();
  const int64_t unknowns = std::ssize(densities) / sources;
  const auto advance = [&](double delay) {
    return std::polar(1.0, 2 * std::numbers::pi * frequency * delay);
  };
  SweepSample sample{frequency, std::vector<Complex>(sources * row_length())};
  for (int64_t source = 0; source < sources; ++source) {
    const auto row = std::span(sample.values).subspan(source * row_length(), row_length());
    for (int64_t trace = 0; trace < width; ++trace)
      row[trace] = values[source * width + trace] * advance(delay_of(source, trace));
    const Complex turn = advance(plan_.sources[source].mean_delay);
    for (int64_t i = source * unknowns; i < (source + 1) * unknowns; ++i)
      add_to_sketch(i, turn * densities[i], row.subspan(width));
  }
  return std::make_shared<const SweepSample>(std::move(sample));
}

void Sweep::commit(std::vector<Stretch> stretches) {
  std::vector<Resonance> resonances;
  const bool is_last = std::ranges::all_of(stretches, &Stretch::is_settled) ||
                       sample_count() + samples_of_full_round >= most_samples_of_sweep / 2;
  for (size_t i = 0; is_last && i < stretches.size(); ++i)
    std::ranges::copy(stretches[i].part.resonances(), back_inserter(resonances));
  stretches_ = std::move(stretches);
  last_interpolation_.reset();
  held_.clear();
  resonances_ = std::move(resonances);
}

// A part is settled once it has foretold a whole round of samples, at its least certain places.
void Sweep::add(std::span<const SharedSample> samples) {
  if (parts_begun() < first_frequencies_.size()) {
    std::vector<Stretch> stretches = stretches_;
    std::vector<SharedSample> own(samples.begin(), samples.end());
    if (!stretches.empty()) own.insert(own.begin(), stretches.back().part.samples().back());
    stretches.push_back({{std::move(own), groups_}});
    return commit(std::move(stretches));
  }
  std::vector<Stretch> stretches;
  for (const Stretch& old : stretches_) {
    std::vector<SharedSample> own = old.part.samples();
    bool is_settled = true;
    for (const SharedSample& sample : samples) {
      if (!(sample->frequency > old.part.low() && sample->frequency < old.part.high())) continue;
      is_settled = is_settled && old.part.error_at(*sample) <= tolerance_at(sample->frequency);
      own.push_back(sample);
    }
    std::ranges::sort(own, by_frequency);
    if (own.size() == old.part.samples().size()) {
      // If there were no frequencies at all, the samples are too close to leave any room.
      stretches.push_back({old.part, old.is_settled || samples.empty()});
    } else if (is_settled || std::ssize(own) <= most_samples_of_part) {
      stretches.push_back({{std::move(own), groups_}, is_settled});
    } else {
      const auto middle = own.begin() + std::ssize(own) / 2;
      stretches.push_back({{{own.begin(), middle + 1}, groups_}});
      stretches.push_back({{{middle, own.end()}, groups_}});
    }
  }
  commit(std::move(stretches));
}

void Sweep::tabulate(std::vector<SharedSample> samples) {
  std::ranges::sort(samples, by_frequency);
  table_ = std::move(samples);
}

std::shared_ptr<const Sweep::Interpolation> Sweep::interpolation_at(
    std::span<const double> frequencies, double damping) const {
  if (const std::scoped_lock lock(mutex_);
      last_interpolation_ && last_interpolation_->damping == damping &&
      std::ranges::equal(last_interpolation_->frequencies, frequencies))
    return last_interpolation_;
  Interpolation fresh{{frequencies.begin(), frequencies.end()}, damping};
  fresh.factors.reserve(frequencies.size());
  for (const double frequency : frequencies) {
    const auto stretch = std::lower_bound(
        stretches_.begin(), stretches_.end() - 1, frequency,
        [](const Stretch& own, double wanted) { return own.part.high() < wanted; });
    fresh.factors.emplace_back(
        &stretch->part, stretch->part.factors_at({frequency, -damping / (2 * std::numbers::pi)}));
  }
  const std::scoped_lock lock(mutex_);
  return last_interpolation_ = std::make_shared<const Interpolation>(std::move(fresh));
}

std::vector<Complex> Sweep::at(int64_t source, int64_t trace, std::span<const double> frequencies,
                               double damping) const {
  constexpr double two_pi = 2 * std::numbers::pi;
  const int64_t place = source * row_length() + trace;
  const double delay = delay_of(source, trace);
  std::vector<Complex> values;
  values.reserve(frequencies.size());
  // The many frequencies of an impulse response would take too much memory at once.
  if (constexpr size_t most_at_once = 1 << 14; frequencies.size() > most_at_once) {
    for (size_t first = 0; first < frequencies.size(); first += most_at_once)
      std::ranges::copy(
          at(source, trace,
             frequencies.subspan(first, std::min(most_at_once, frequencies.size() - first)),
             damping),
          back_inserter(values));
    return values;
  }
  const auto interpolation = table_.empty() ? interpolation_at(frequencies, damping) : nullptr;
  for (const double frequency : frequencies) {
    const Complex turn = std::polar(1.0, -two_pi * frequency * delay);
    if (!table_.empty()) {
      const auto sample = std::ranges::lower_bound(
          table_, frequency, {}, [](const SharedSample& own) { return own->frequency; });
      if (sample == table_.end() || (*sample)->frequency != frequency)
        fail(TDBEM_ERROR_STATE, "the surface was not given at the frequency ", frequency);
      values.push_back(turn * (*sample)->values[place]);
      continue;
    }
    const auto& [part, factors] = interpolation->factors[values.size()];
    values.push_back(turn * part->value_with(factors, place));
  }
  return values;
}

void Sweep::write(const std::function<void(std::span<const double>)>& write) const {
  const auto write_sample = [&](const SharedSample& sample) {
    write(std::array{sample->frequency});
    write({reinterpret_cast<const double*>(sample->values.data()), 2 * sample->values.size()});
  };
  write(std::array{static_cast<double>(sketch_length_), static_cast<double>(stretches_.size())});
  for (const Stretch& stretch : stretches_) {
    const auto own =
        std::span(stretch.part.samples()).subspan(&stretch == stretches_.data() ? 0 : 1);
    write(std::array{stretch.is_settled ? 1.0 : 0.0, static_cast<double>(own.size())});
    std::ranges::for_each(own, write_sample);
  }
  if (!held_.empty()) write(std::array{static_cast<double>(held_.size())});
  std::ranges::for_each(held_, write_sample);
}

void Sweep::read(StateReader& reader) {
  StateReader::require(reader.count(sketch_length) == sketch_length_);
  const int64_t length = std::ssize(plan_.sources) * row_length();
  const auto read_sample = [&] {
    SweepSample sample{reader.number(), std::vector<Complex>(length)};
    std::ranges::copy(reader.view(length, 2), real_numbers_of(sample.values).begin());
    return std::make_shared<const SweepSample>(std::move(sample));
  };
  std::vector<Stretch> stretches;
  for (int64_t left = reader.length(); left > 0; --left) {
    const bool is_settled = reader.count(1) == 1;
    std::vector<SharedSample> own;
    if (!stretches.empty()) own.push_back(stretches.back().part.samples().back());
    for (int64_t count = reader.count(most_samples_of_sweep); count > 0; --count) {
      SharedSample sample = read_sample();
      StateReader::require(own.empty() ? sample->frequency == first_frequencies_[0][0]
                                       : sample->frequency > own.back()->frequency);
      own.push_back(std::move(sample));
    }
    StateReader::require(own.size() > 1);
    stretches.push_back({{std::move(own), groups_}, is_settled});
  }
  StateReader::require(stretches.empty() ||
                       std::ranges::any_of(first_frequencies_, [&](const auto& nodes) {
                         return nodes.back() == stretches.back().part.high();
                       }));
  std::vector<SharedSample> held;
  if (!reader.is_at_end()) {
    held.resize(reader.length());
    StateReader::require(!held.empty());
    std::ranges::generate(held, read_sample);
  }
  reader.require_end();
  commit(std::move(stretches));
  hold(std::move(held));
}

}  // namespace tdbem
