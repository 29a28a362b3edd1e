#pragma once

#include <tdbem/io_run.h>

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <string_view>

#include "support/error.hpp"

// The words for the C API's constants, in files and on the command line. Each is at its value.
namespace tdbem::io {

using Names = std::span<const std::string_view>;

inline constexpr std::array<std::string_view, 3> boundary_names{"soft", "hard", "admittance"};
inline constexpr std::array<std::string_view, 3> space_names{"default", "p0", "p1"};
inline constexpr std::array<std::string_view, 4> time_names{"default", "box", "dg1", "hat"};
inline constexpr std::array<std::string_view, 2> side_names{"outside", "inside"};
inline constexpr std::array<std::string_view, 4> mirror_names{"none", "rigid", "soft", "baffle"};
inline constexpr std::array<std::string_view, 2> method_names{"auto", "pyramids"};
inline constexpr std::array<std::string_view, 2> storage_names{"packed", "suitesparse"};
inline constexpr std::array<std::string_view, 4> history_names{"exact", "fast", "fine", "auto"};
inline constexpr std::array<std::string_view, 3> solver_names{"marching", "direct", "auto"};
inline constexpr std::array<std::string_view, 2> field_names{"scattered", "total"};
inline constexpr std::array<std::string_view, 3> response_field_names{"scattered", "total",
                                                                      "head-related"};
inline constexpr std::array<std::string_view, 7> source_names{
    "uniform", "plane-wave", "point-source", "velocity", "piston", "mode", "vibration"};

inline std::string name_of(Names names, int value, const char* what) {
  if (value < 0 || value >= std::ssize(names))
    fail(TDBEM_ERROR_ARGUMENT, "there is no ", what, " ", value);
  return std::string(names[value]);
}

inline int value_of(Names names, std::string_view name) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) fail(TDBEM_ERROR_ARGUMENT, "'", name, "' is not a known setting");
  return static_cast<int>(found - names.begin());
}

}  // namespace tdbem::io
