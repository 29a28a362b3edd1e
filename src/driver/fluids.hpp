#pragma once

#include "driver/report.hpp"
#include "driver/tasks.hpp"

// The options --mirror, --baffle and --fluid.
namespace tdbem::io::driver {

void set_mirrors(const Options& options, tdbem_problem problem);

/// Gives the problem on this mesh its fluids, and the mouths of its recesses.
void set_fluids(const Options& options, tdbem_mesh mesh, tdbem_problem problem);

/// The mesh as it is sunk into the baffle, with its mouths.
OwnedMesh sunk_mesh(const Job& job, tdbem_mesh mesh);

/// Limits the edges of the surfaces round slower fluids, for the top of the band.
void limit_edges_of_slow_fluids(const Options& options, tdbem_mesh mesh);

void describe_fluids(tdbem_problem problem, Report& report);

}  // namespace tdbem::io::driver
