#pragma once

#include "history/history.hpp"

namespace tdbem {

/// The matrices of a problem with mirrors, given those of its `unfolded` form.
std::unique_ptr<Storage> make_folded_storage(const Discretisation& part,
                                             std::unique_ptr<Storage> whole);

}  // namespace tdbem
