#pragma once

#include <cstdint>
#include <string>

#include "support/processes.hpp"

namespace tdbem {

/// What the machine and this process's control groups have free, by the files below `root`.
int64_t free_on_machine(const std::string& root = "");

/// The user's limit, or if that is 0, this process's part of what its machine, its control group
/// and its address space have free. All processes ask together.
int64_t allowed_bytes(const Processes& processes, int64_t users_limit);

/// Throws TDBEM_ERROR_MEMORY, with both figures and the advice, if `what` does not fit.
void require_memory(double needed, int64_t allowed, const std::string& what, const char* advice);

/// Gives the system back the pages of the many small arrays that have been freed, which large ones
/// would not reuse.
void release_free_memory();

}  // namespace tdbem
