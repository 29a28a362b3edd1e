#pragma once

#include <vector>

#include "assembly/discretisation.hpp"
#include "integration/integrands.hpp"

namespace tdbem {

/// What the sources give on the surface for step k, from t_k = k dt to t_(k+1). With u the incident
/// wave, f a prescribed pressure, n the element's normal, v a prescribed velocity along n, and ρ
/// the fluid's density:
enum class Datum {
  pressure,       ///< f - u at t_k.
  mean_pressure,  ///< The mean of f - u over the step.
  mean_flux       ///< The mean of ∂u/∂n over the step, plus ρ (v(t_(k+1)) - v(t_k)) / dt.
};

}  // namespace tdbem
