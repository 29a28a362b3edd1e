#include "response/loudspeaker/transducer.hpp"

#include <algorithm>
#include <numbers>
#include <vector>

#include "support/error.hpp"

namespace tdbem {
namespace {

enum Symbol : uint8_t { re, le, bl, mmd, cms, rms, mms, fs, qes, qms, qts, vas, sd, vb, symbols };

struct ParameterRange {
  const char* name;
  const char* unit;
  double greatest;  ///< Well beyond the largest drivers, but below the numbers in makers' units.
};

constexpr std::array<ParameterRange, symbols> parameter_ranges{{{"Re", " ohm", 1e4},
                                                                {"Le", " H", 0.03},
                                                                {"Bl", " N/A", 500},
                                                                {"Mmd", " kg", 3},
                                                                {"Cms", " m/N", 0.05},
                                                                {"Rms", " N s/m", 500},
                                                                {"Mms", " kg", 3},
                                                                {"Fs", " Hz", 1e5},
                                                                {"Qes", "", 1e3},
                                                                {"Qms", "", 1e4},
                                                                {"Qts", "", 1e3},
                                                                {"Vas", " m^3", 3},
                                                                {"Sd", " m^2", 1},
                                                                {"Vb", " m^3", 3}}};

/// Of the air in which makers measure.
constexpr double standard_density = 1.2;
constexpr double standard_speed = 343;

/// Makers round their figures and take them from different samples, so they often differ by the
/// first share. The second is a slip or a wrong unit.
constexpr double usual_mismatch = 0.07;
constexpr double greatest_mismatch = 0.25;

/// Its factor times the powers of some parameters is 1. The first has the power -1.
struct PowerLaw {
  double factor;
  std::vector<std::pair<Symbol, double>> powers;
};

const std::vector<PowerLaw>& power_laws() {
  constexpr double two_pi = 2 * std::numbers::pi;
  static const std::vector<PowerLaw> laws = {
      {1 / two_pi, {{fs, -1}, {mms, -0.5}, {cms, -0.5}}},
      {two_pi, {{qms, -1}, {fs, 1}, {mms, 1}, {rms, -1}}},
      {two_pi, {{qes, -1}, {fs, 1}, {mms, 1}, {re, 1}, {bl, -2}}},
      {standard_density * standard_speed * standard_speed, {{vas, -1}, {sd, 2}, {cms, 1}}}};
  return laws;
}

using Parameters = std::array<std::optional<double>, symbols>;

/// Of the factor and the powers of those that are known.
double product_of(const PowerLaw& law, const Parameters& known) {
  double product = law.factor;
  for (const auto& [symbol, power] : law.powers)
    product *= std::pow(known[symbol].value_or(1), power);
  return product;
}

int64_t unknowns_of(const PowerLaw& law, const Parameters& known) {
  return std::ranges::count_if(law.powers, [&](const auto& term) { return !known[term.first]; });
}

/// Both sides of a disc in free air, which equals one side of it in a baffle.
double air_mass(double area) {
  return 8.0 / 3 * standard_density * std::pow(area / std::numbers::pi, 1.5);
}

/// Gives whether it has found one more.
bool derive_one(Parameters& known) {
  for (const PowerLaw& law : power_laws()) {
    if (unknowns_of(law, known) != 1) continue;
    const auto term =
        std::ranges::find_if(law.powers, [&](const auto& own) { return !known[own.first]; });
    known[term->first] = std::pow(product_of(law, known), -1 / term->second);
    return true;
  }
  // What is unknown is NaN here, and so is all that needs it.
  const auto of = [&](Symbol symbol) { return known[symbol].value_or(std::nan("")); };
  const std::array<std::pair<Symbol, double>, 5> sums{{{qts, 1 / (1 / of(qes) + 1 / of(qms))},
                                                       {qes, 1 / (1 / of(qts) - 1 / of(qms))},
                                                       {qms, 1 / (1 / of(qts) - 1 / of(qes))},
                                                       {mmd, of(mms) - air_mass(of(sd))},
                                                       {mms, of(mmd) + air_mass(of(sd))}}};
  for (const auto& [symbol, value] : sums) {
    if (known[symbol] || std::isnan(value)) continue;
    known[symbol] = value;
    return true;
  }
  return false;
}

std::string names_of(const std::vector<Symbol>& list) {
  std::string names;
  for (size_t i = 0; i < list.size(); ++i)
    names += text(i == 0                ? ""
                  : i + 1 < list.size() ? ", "
                                        : " and ",
                  parameter_ranges[list[i]].name);
  return names;
}

void check_agreement(Symbol symbol, double stated, double derived,
                     const std::vector<Symbol>& others, const Context& context) {
  const double mismatch = std::abs(std::log(derived / stated));
  if (mismatch <= usual_mismatch) return;
  const ParameterRange& range = parameter_ranges[symbol];
  const std::string words = text(range.name, " is ", three_digits(stated), range.unit, ", but ",
                                 names_of(others), " give ", three_digits(derived), range.unit);
  if (!(mismatch <= greatest_mismatch))
    fail(TDBEM_ERROR_ARGUMENT, "the driver's parameters contradict each other: ", words);
  context.warn(text("the driver's parameters differ: ", words,
                    "; Re, Bl, the mass, Cms and Rms count if they are given"));
}

}  // namespace

void Transducer::set(tdbem_transducer_parameter what, double value) {
  const ParameterRange& range = parameter_ranges.at(what);
  const bool may_be_zero = what == le || what == rms;
  if (!(value > 0 || (may_be_zero && value == 0)))
    fail(TDBEM_ERROR_ARGUMENT, range.name, " must be positive, not ", value);
  if (value > range.greatest)
    fail(TDBEM_ERROR_ARGUMENT, range.name, " is ", value, range.unit,
         ", which no driver has: check its unit");
  given_[what] = value;
  known_ = given_;
  if (!known_[le]) known_[le] = 0;
  while (derive_one(known_)) {
  }
}

double Transducer::get(tdbem_transducer_parameter what) const {
  return known_.at(what).value_or(std::nan(""));
}

void Transducer::check(const Context& context) const {
  if (get(mmd) <= 0 || get(mmd) > get(mms) * (1 + usual_mismatch))
    fail(TDBEM_ERROR_ARGUMENT, "the driver's parameters contradict each other: Mmd would be ",
         three_digits(get(mmd)), " kg beside an Mms of ", three_digits(get(mms)),
         " kg; check the units of the masses, Vas and Sd");
  if (get(qes) < 0 || get(qms) < 0 || std::isinf(get(qes)))
    fail(TDBEM_ERROR_ARGUMENT,
         "the driver's parameters contradict each other: Qts must be less than Qes and Qms");
  std::vector<Symbol> missing;
  for (const Symbol symbol : {re, bl, mmd, cms, rms})
    if (!known_[symbol]) missing.push_back(symbol);
  if (!missing.empty()) {
    std::vector<Symbol> of_sheet;
    for (const Symbol symbol : {re, fs, qes, qms, vas, sd})
      if (!known_[symbol]) of_sheet.push_back(symbol);
    fail(TDBEM_ERROR_ARGUMENT, "the driver's parameters are incomplete: they lack ",
         names_of(missing), missing == of_sheet ? "" : text(", or else ", names_of(of_sheet)));
  }
  for (const PowerLaw& law : power_laws()) {
    const Symbol first = law.powers[0].first;
    if (unknowns_of(law, known_) > 0 || std::isinf(get(first))) continue;
    std::vector<Symbol> others;
    for (const auto& term : std::span(law.powers).subspan(1)) others.push_back(term.first);
    check_agreement(first, get(first), get(first) * product_of(law, known_), others, context);
  }
  if (given_[qts] && known_[qes] && known_[qms])
    check_agreement(qts, get(qts), 1 / (1 / get(qes) + 1 / get(qms)), {qes, qms}, context);
}

std::complex<double> Transducer::blocked_impedance(double frequency) const {
  return {get(re), 2 * std::numbers::pi * frequency * get(le)};
}

std::complex<double> Transducer::mechanical_impedance(double frequency) const {
  const double omega = 2 * std::numbers::pi * frequency;
  return std::complex(get(rms), omega * get(mmd) - 1 / (omega * get(cms))) +
         get(bl) * get(bl) / blocked_impedance(frequency);
}

double Transducer::decay_rate() const {
  const double resistance = get(rms) + get(bl) * get(bl) / get(re);
  return std::min(resistance / (2 * get(mmd)), 1 / (get(cms) * resistance));
}

}  // namespace tdbem
