#pragma once

#include "driver/out_directory.hpp"
#include "driver/tasks.hpp"

namespace tdbem::io::driver {

/// Adds a piston that has a --driver.
void add_transducer(const Job& job, const SourceChoice& source, const std::vector<int64_t>& groups,
                    tdbem_response response);

bool is_loudspeaker_file(const std::string& name);

/// The rows of those files that the response has, for each frequency.
double loudspeaker_rows(const Options& options, tdbem_response response);

/// Writes the drivers' tables and the polar planes, as far as the options ask for them.
void write_loudspeaker(const Job& job, tdbem_response response,
                       std::span<const SourceChoice> sources, std::span<const double> frequencies,
                       const OutDirectory& out, Report& report);

}  // namespace tdbem::io::driver
