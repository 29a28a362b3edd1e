#pragma once

#include <vector>

#include "formulation/discretisation.hpp"
#include "integration/integrands.hpp"

namespace tdbem {

/// What the sources give on the surface for step k, from t_k = k dt to t_(k+1). With u the incident
/// wave, f a prescribed pressure, n the element's normal, v a prescribed velocity along n, and ρ
/// the fluid's density:
enum class Datum {
  pressure,       ///< f - u at t_k.
  mean_pressure,  ///< The mean of f - u over the step.
  /// The mean of ∂u/∂n over the step, plus g = ρ (v(t_(k+1)) - v(t_k)) / dt. Where the back of a
  /// face stays at rest, g has the factor β⁻ / σ, with σ = β⁺ + β⁻ for the front and the back.
  mean_flux,
  flux_jump  ///< g / σ on such a face, and 0 on others.
};

/// At lag d, the sum over the taps of  weight (d + shift - r/h)₊^degree,  h being the step length.
struct Tap {
  int shift = 0;
  int degree = 0;
  double weight = 0;
};
using TimeKernel = std::vector<Tap>;

/// ∫ test(s - d) trial^(derivatives)(s - r/h) ds.
TimeKernel time_kernel(const std::vector<TruncatedPower>& test, const TimeFunction& trial,
                       int derivatives, double scale);

/// What a term does in space with the test function ψ(x), the trial function φ(y) and its kernel g.
enum class Coupling {
  values,      ///< ∬ ψ φ g / (4π r)
  normals,     ///< ∬ n_x·n_y ψ φ g / (4π r)
  curls,       ///< ∬ curl ψ · curl φ g / (4π r)
  dipole_y,    ///< ∬ φ ∂/∂n_y [g / (4π r)]
  dipole_x,    ///< ∬ ψ ∂/∂n_x [g / (4π r)]
  admittance,  ///< ∫ ψ φ g(0) 2 β⁺ β⁻ / σ
  impedance,   ///< ∫ ψ φ g(0) 2 / σ
  asymmetry  ///< ∫ ψ φ g(0) (β⁺ - β⁻) / σ, with the last factor 1 in the mouth of a recess
};

/// Whether it is an integral over one element, not over a pair.
constexpr bool is_local(Coupling coupling) { return coupling >= Coupling::admittance; }

/// A part of the block of A_d whose rows and columns belong to these components.
struct Term {
  int row = 0;
  int column = 0;
  Coupling coupling = Coupling::values;
  TimeKernel kernel;
};

/// At step k, the rows of a component get `weight` times the datum of step k + shift.
struct LoadTerm {
  int row = 0;
  Datum datum = Datum::pressure;
  int shift = 0;
  double weight = 0;
};

/// The equations Σ_d A_d q_(k-d) = f_k of a problem, as they are stored and marched. Every A_d is
/// symmetric, and A_0 is positive definite on the first component and negative on a second.
struct WeakForm {
  explicit WeakForm(const Discretisation& discretisation);

  /// In the frequency domain, Σ A_d exp(-i angle d) is this times the matrix of that frequency. The
  /// form then has neither local terms nor loads, which are known exactly at a frequency.
  static std::complex<double> symbol(double angle);

  std::vector<Term> terms;
  std::vector<LoadTerm> loads;
  Integrands integrands;

  /// Whether each equation is the sum of the Galerkin ones up to it, which saves an entry for each
  /// pair. The loads are then counted from their value at t = 0.
  bool summed = false;

  /// For each component, the factor that gives its rows the paper's sign.
  std::vector<double> paper_signs;

  int lowest_shift = 0;  ///< Of any tap.
  int highest_shift = 0;

  /// The lags at which a pair has entries. Beyond them the kernels' polynomials cancel.
  [[nodiscard]] int32_t first_lag(RadiusRange range) const { return range.first - highest_shift; }
  [[nodiscard]] int32_t last_lag(RadiusRange range) const { return range.last - lowest_shift - 1; }
};

}  // namespace tdbem
