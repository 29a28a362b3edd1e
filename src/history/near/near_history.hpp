#pragma once

#include "history/history.hpp"
#include "history/near/row_blocks.hpp"

namespace tdbem {

/// Keeps the row blocks, and applies them to several steps and sources at once. Of the matrices
/// themselves it gives only A_0.
std::unique_ptr<Storage> make_near_storage(RowBlocks blocks, int64_t unknowns);

}  // namespace tdbem
