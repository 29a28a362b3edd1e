#pragma once

// What the core and the driver both say of fluids and recesses.
namespace tdbem {

/// The name of the group of faces that tdbem_problem_create_sunk adds.
inline constexpr const char* mouth_group_name = "recess_mouth";

inline constexpr const char* exact_in_place_of_fast =
    "took the exact history, since the fast one drifts in a long run with several fluids or a "
    "recess; only a response that ends by itself can have it";

}  // namespace tdbem
