#include "support/simd_target.hpp"

#include <hwy/targets.h>

#include <array>
#include <cstdlib>
#include <string>

#include "support/context.hpp"
#include "support/text.hpp"

namespace tdbem {
namespace {

/// Highway gives its better targets the lower bits.
int64_t best_of(int64_t targets) { return targets & -targets; }

int64_t usable_targets() { return hwy::SupportedTargets() & HWY_TARGETS; }

/// Highway's names are in capitals.
std::string in_capitals(std::string name) {
  std::erase(name, ' ');
  for (char& c : name)
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  return name;
}

/// Gives the warning for a request that cannot be met, or else nothing.
std::string apply_requested_target() {
  const char* requested = std::getenv("TDBEM_SIMD_TARGET");  // NOLINT(concurrency-mt-unsafe)
  if (requested == nullptr || *requested == '\0') return "";
  std::string names;
  for (int64_t rest = usable_targets(); rest != 0; rest &= rest - 1) {
    const char* const name = hwy::TargetName(best_of(rest));
    if (in_capitals(requested) == in_capitals(name)) {
      hwy::DisableTargets(best_of(rest) - 1);
      return "";
    }
    names += text(names.empty() ? "" : ", ", name);
  }
  return text("TDBEM_SIMD_TARGET is '", requested,
              "', which this build and processor do not offer, so ",
              hwy::TargetName(best_of(usable_targets())), " is used; choose one of ", names);
}

/// It is a plain array, so that a host's handlers at exit can still use it.
const char* unmet_request() {
  static const auto warning = [] {
    std::array<char, 512> letters{};
    try {
      apply_requested_target().copy(letters.data(), letters.size() - 1);
    } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch)
      // tdbem_simd_target cannot fail, and the default target is as right as any.
    }
    return letters;
  }();
  return warning.data();
}

}  // namespace

void check_simd_request(const Context& context) {
  if (*unmet_request() != '\0') context.warn(unmet_request());
}

const char* simd_target() {
  unmet_request();
  const int64_t targets = usable_targets();
  hwy::GetChosenTarget().Update(targets);
  return hwy::TargetName(best_of(targets));
}

}  // namespace tdbem
