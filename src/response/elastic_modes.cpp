#include "response/elastic_modes.hpp"

#include <numbers>

#include "linalg/dense_symmetric.hpp"

namespace tdbem {
namespace {

/// An added mass changes slowly, so this grid brackets each resonance, and the chords then converge
/// to about 1e-8.
constexpr int lines_for_wet_modes = 64;
constexpr int chords_for_wet_modes = 3;

/// Of the part of a cone that the mesh has, with the air in a box that it lacks.
Complex cone_impedance(const Plan& plan, size_t index, double frequency) {
  const Transducer& transducer = plan.settings.cones[index].transducer;
  const Cone& cone = plan.cones[index];
  Complex impedance = transducer.mechanical_impedance(frequency);
  if (const double volume = transducer.get(TDBEM_TRANSDUCER_VB); volume > 0)
    impedance += plan.problem().fluid_density * std::pow(plan.problem().speed * cone.area, 2) /
                 Complex(0, 2 * std::numbers::pi * frequency * volume);
  return impedance / cone.parts;
}

/// Ω² - ω² + iω (2ζΩ + Z), which gives the forces of modal displacements. It has the first `size`
/// of the loaded sources.
std::vector<Complex> dynamic_stiffness(const Plan& plan, double frequency,
                                       const ImpedanceMatrix& impedances, size_t size) {
  const std::vector<ElasticMode>& modes = plan.settings.elastic_modes;
  const std::vector<int64_t> sources = plan.settings.loaded_sources();
  const ForceReceivers& forces = plan.receivers.forces();
  const Complex s(0, 2 * std::numbers::pi * frequency);
  std::vector<Complex> matrix;
  for (const int64_t row : std::span(sources).first(size))
    for (const int64_t column : std::span(sources).first(size))
      matrix.push_back(s / 2.0 *
                       (impedances.at(row, forces.index_of(column)) +
                        impedances.at(column, forces.index_of(row))));
  for (size_t i = 0; i < size; ++i) {
    Complex& diagonal = matrix[i * (size + 1)];
    if (i >= modes.size()) {
      diagonal += s * cone_impedance(plan, i - modes.size(), frequency);
      continue;
    }
    const double own = 2 * std::numbers::pi * modes[i].frequency;
    diagonal += own * own + s * (s + 2 * modes[i].damping_ratio * own);
  }
  return matrix;
}

/// The eigenvalues of its real part, rising, each with its vector's share of the imaginary part.
std::vector<Complex> stiffness_eigenvalues(const Plan& plan, double frequency,
                                           const ImpedanceMatrix& impedances) {
  const int64_t size = std::ssize(plan.settings.elastic_modes);
  const std::vector<Complex> matrix = dynamic_stiffness(plan, frequency, impedances, size);
  std::vector<double> vectors;
  vectors.reserve(matrix.size());
  for (const Complex& entry : matrix) vectors.push_back(entry.real());
  const std::vector<double> values = diagonalise(vectors, size);
  std::vector<Complex> result;
  for (int64_t k = 0; k < size; ++k) {
    double loss = 0;
    for (int64_t i = 0; i < size; ++i)
      for (int64_t j = 0; j < size; ++j)
        loss += vectors[k * size + i] * matrix[i * size + j].imag() * vectors[k * size + j];
    result.emplace_back(values[k], loss);
  }
  return result;
}

/// Two frequencies at which one eigenvalue is positive and negative.
struct Bracket {
  size_t mode = 0;
  std::array<double, 2> frequencies{};
  std::array<Complex, 2> values{};
  double slope = 0;  ///< Over the first bracket, since a narrow one's would be rounding.

  [[nodiscard]] double share() const { return values[0].real() / (values[0] - values[1]).real(); }
  [[nodiscard]] double root() const {
    return std::sqrt(std::lerp(std::pow(frequencies[0], 2), std::pow(frequencies[1], 2), share()));
  }
};

}  // namespace

void solve_for_loaded_velocities(const Plan& plan, double frequency,
                                 const ImpedanceMatrix& impedances, std::span<Complex> forces) {
  const ResponseSettings& settings = plan.settings;
  const int64_t size = std::ssize(settings.loaded_sources());
  const std::vector<Complex> entries = dynamic_stiffness(plan, frequency, impedances, size);
  for (size_t i = 0; i < settings.cones.size(); ++i) {
    const DrivenCone& cone = settings.cones[i];
    const auto own =
        std::ranges::find(settings.cases, cone.source, &LoadCase::first) - settings.cases.begin();
    forces[own * size + settings.elastic_modes.size() + i] -=
        cone.voltage * cone.transducer.get(TDBEM_TRANSDUCER_BL) /
        cone.transducer.blocked_impedance(frequency) / plan.cones[i].parts;
  }
  const BlasThreads blas(1);
  DenseSymmetric matrix;
  matrix.reset(size, [] {});
  for (int64_t i = 0; i < size; ++i)
    for (int64_t j = 0; j < size; ++j) matrix.add_pair(i, j, entries[i * size + j] / 2.0);
  matrix.factor([] {});
  matrix.solve(forces);
  for (Complex& value : forces) value *= Complex(0, -2 * std::numbers::pi * frequency);
}

std::vector<Resonance> find_wet_modes(const Plan& plan, const SolvedFunction& solved) {
  const size_t count = plan.settings.elastic_modes.size();
  if (count == 0) return {};
  const BlasThreads blas(1);
  const auto eigenvalues_at = [&](const std::vector<double>& frequencies) {
    std::vector<std::vector<Complex>> values;
    for_each_impedance_matrix(
        plan, solved, frequencies, [&](size_t line, const ImpedanceMatrix& matrix) {
          values.push_back(stiffness_eigenvalues(plan, frequencies[line], matrix));
        });
    return values;
  };
  std::vector<double> grid(lines_for_wet_modes);
  for (int line = 0; line < lines_for_wet_modes; ++line)
    grid[line] = std::lerp(plan.settings.band.lowest, plan.settings.band.highest,
                           line / (lines_for_wet_modes - 1.0));
  const std::vector<std::vector<Complex>> on_grid = eigenvalues_at(grid);
  std::vector<Bracket> brackets;
  for (size_t mode = 0; mode < count; ++mode) {
    const size_t line =
        std::ranges::find_if(on_grid, [&](const auto& values) { return values[mode].real() < 0; }) -
        on_grid.begin();
    if (line == 0 || line == grid.size()) continue;
    const std::array values = {on_grid[line - 1][mode], on_grid[line][mode]};
    brackets.push_back({mode,
                        {grid[line - 1], grid[line]},
                        values,
                        (values[0] - values[1]).real() / (grid[line] - grid[line - 1])});
  }
  std::vector<Resonance> modes(count, {std::nan(""), std::nan(""), 1});
  for (int chord = 0; chord < chords_for_wet_modes; ++chord) {
    std::vector<double> roots;
    std::ranges::transform(brackets, back_inserter(roots), &Bracket::root);
    const std::vector<std::vector<Complex>> at_roots = eigenvalues_at(roots);
    for (size_t i = 0; i < brackets.size(); ++i) {
      Bracket& bracket = brackets[i];
      const Complex value = at_roots[i][bracket.mode];
      const size_t side = value.real() < 0 ? 1 : 0;
      bracket.frequencies[side] = roots[i];
      bracket.values[side] = value;
      modes[bracket.mode] = {bracket.root(), std::max(value.imag(), 0.0) / bracket.slope, 1};
    }
  }
  return modes;
}

}  // namespace tdbem
