#pragma once

#include <cstdint>
#include <string>

#include "marching/operator.hpp"

namespace tdbem {

/// What this process needs to assemble and to march, from a sample of the tiles. It is quick for a
/// problem of any size, and does not communicate.
double estimate_bytes(const Discretisation& discretisation, const OperatorSettings& settings);

/// The user's limit, or else this process's part of what its machine, its control group and its
/// address space have free. All processes ask together.
int64_t allowed_bytes(const OperatorSettings& settings);

/// Throws TDBEM_ERROR_MEMORY, with both figures and the advice, if `what` does not fit.
void require_memory(double needed, int64_t allowed, const std::string& what, const char* advice);

}  // namespace tdbem
