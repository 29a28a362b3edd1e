#pragma once

#include "driver/out_directory.hpp"
#include "driver/tasks.hpp"

namespace tdbem::io::driver {

inline constexpr std::array radiation_file_names = {"impedance.csv", "power.csv",
                                                    "contributions.csv", "modal_velocities.csv"};

/// The rows of those files that the response has, for each frequency.
double radiation_rows(tdbem_response response);

/// Writes them, and adds the wet frequencies and the groups to the report.
void write_radiation(const Job& job, tdbem_response response, std::span<const SourceChoice> sources,
                     std::span<const double> frequencies, const OutDirectory& out, Report& report);

}  // namespace tdbem::io::driver
