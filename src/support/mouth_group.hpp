#pragma once

namespace tdbem {

/// The name of the group of faces that tdbem_problem_create_sunk adds, and the driver looks for.
inline constexpr const char* mouth_group_name = "recess_mouth";

}  // namespace tdbem
