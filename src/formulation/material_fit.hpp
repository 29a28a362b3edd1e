#pragma once

#include <span>

#include "formulation/material.hpp"
#include "support/context.hpp"

// Passive models of measured walls. Each refuses a table that no passive wall has, naming the row,
// and warns of a poor fit.
namespace tdbem {

/// The error is the greatest of the reflection coefficient at normal incidence.
Material fit_impedance(std::span<const double> frequencies,
                       std::span<const std::complex<double>> impedances, const Context& context);

/// The error is the greatest of the coefficient. Beyond the table, it keeps its last values.
Material fit_absorption(std::span<const double> frequencies, std::span<const double> coefficients,
                        const Context& context);

}  // namespace tdbem
