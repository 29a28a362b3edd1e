#pragma once

#include "store/problem_file.hpp"

// The layout of response.h5, as docs/reference/run-file.md has it.
namespace tdbem::io {

/// Returns when the file is on the disk. Until then an earlier one stays as it was.
void write_response_file(const std::string& path, ProblemRecord problem, const std::string& history,
                         tdbem_response response);

SavedProblem read_problem_of_response(const std::string& path);

/// The numbers of tdbem_response_get_state.
std::vector<double> read_response_state(const std::string& path);

}  // namespace tdbem::io
