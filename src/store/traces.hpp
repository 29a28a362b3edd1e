#pragma once

#include <span>
#include <string>

#include "client/getters.hpp"

// The whole traces of a run, for the commands and for programs alike.
namespace tdbem::io {

/// See tdbem_field_declare_source.
void declare_sources(tdbem_run run, tdbem_field field);

/// Makes probes give this part of the run's field.
void select_part(tdbem_run run, tdbem_field_part part, tdbem_field probes);

/// How many of the `wanted` first samples the stored steps give. It warns if they are not all, and
/// fails if there is none.
int64_t samples_available(tdbem_context context, tdbem_run run, tdbem_field field, int64_t wanted,
                          const std::string& name);

void evaluate_probes(tdbem_context context, tdbem_run run, std::span<const double> xyz,
                     tdbem_field_part part, double* values, int64_t length);
void evaluate_far_field(tdbem_context context, tdbem_run run, std::span<const double> directions,
                        double* values, int64_t length);

}  // namespace tdbem::io
