#pragma once

#include "history/history.hpp"

namespace tdbem {

/// The matrices of a problem with subdomains, as the sum of theirs. There is a storage for each.
std::unique_ptr<Storage> make_sum_of_storages(const Discretisation& whole,
                                              std::vector<std::unique_ptr<Storage>> storages);

}  // namespace tdbem
