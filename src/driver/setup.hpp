#pragma once

#include "driver/out_directory.hpp"
#include "driver/prepared_problem.hpp"

// From options to the library's objects, and back to reports.
namespace tdbem::io::driver {

/// The least box round xyz[n][3].
struct Bounds {
  explicit Bounds(const std::vector<double>& xyz);

  std::vector<double> low;
  std::vector<double> high;
};

/// The library would refuse it too, but only when it reads the probes or assembles.
void check_step(tdbem_mesh mesh, tdbem_problem problem);

/// An operator that is not yet assembled.
OwnedOperator create_operator(const Job& job, tdbem_problem problem);
void configure_operator(const Job& job, tdbem_operator op);

/// Those of --steps or --duration, or 0.
int64_t steps_asked(const Options& options, double time_step);
int64_t steps_in(double duration, double time_step);

/// Settles the operator's history, with a note if the user left it open and should know. All
/// processes call it together.
tdbem_history choose_history(const Job& job, tdbem_operator op);

void describe_problem(tdbem_problem problem, Report& report);
void describe_integration(const Options& options, double tolerance, Report& report);
void describe_warnings(const Job& job, Report& report);

/// Of the largest process. All call it together.
int64_t peak_memory_bytes(const Job& job);

/// The settings of an operator, which need not be assembled.
Report describe_operator(const Job& job, tdbem_problem problem, tdbem_operator op);

/// Assembles the operator on all processes, and reports on it and on them.
Report assemble_operator(const Job& job, tdbem_problem problem, tdbem_operator op);

}  // namespace tdbem::io::driver
