#pragma once

#include <vector>

#include "driver/prepared_problem.hpp"

namespace tdbem::io::driver {

/// As the user gave them.
struct Targets {
  std::vector<double> probes;
  std::vector<double> directions;
};

/// The response that the options describe, as yet without a plan. It does not communicate.
struct AskedResponse {
  AskedResponse(const Job& job, const PreparedProblem& prepared);

  OwnedResponse response;
  std::vector<SourceChoice> sources;  ///< With one for each direction of a grid, and for each mode.
  Targets targets;
};

/// For the response's present run, with the options' settings.
OwnedOperator operator_of_response(const Job& job, tdbem_response response);

/// A velocity or a piston moves these groups. A structure counts as a velocity.
void add_source(tdbem_response response, const SourceChoice& source,
                const std::vector<int64_t>& groups);

/// Sets the probes, the directions and the backscatter.
Targets set_targets(const Job& job, tdbem_response response);

/// Adds its band, sources and targets.
void describe_response(tdbem_response response, std::span<const SourceChoice> sources,
                       const Targets& targets, Report& report);

/// The word for the solver of its present run.
std::string solver_of(tdbem_response response);

}  // namespace tdbem::io::driver
