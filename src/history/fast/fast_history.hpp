#pragma once

#include "history/fast/parameters.hpp"
#include "history/history.hpp"

namespace tdbem {

/// Throws TDBEM_ERROR_UNSUPPORTED unless the problem has its wall's default elements.
void require_fast_elements(const Problem& problem);
bool has_fast_elements(const Problem& problem);

/// Assembles this process's share. All processes call it together.
std::unique_ptr<Storage> assemble_fast_storage(const Discretisation& discretisation,
                                               const WeakForm& form, FastAccuracy level,
                                               double shortest_wavelength, const Accuracy& accuracy,
                                               const Context& context, AssemblyCounts& counts);

}  // namespace tdbem
