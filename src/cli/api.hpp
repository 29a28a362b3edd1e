#pragma once

#include "io/run/getters.hpp"
#include "io/run/names.hpp"

// The command sees the libraries through their C APIs and these inline wrappers alone.
namespace tdbem::cli {

using namespace saved;

using OwnedOperator = Owned<tdbem_operator, tdbem_operator_destroy>;
using OwnedRun = Owned<tdbem_run, tdbem_run_destroy>;

/// Ends the command with exit status 2.
template <class... Parts>
[[noreturn]] void wrong_call(const Parts&... parts) {
  fail(TDBEM_ERROR_ARGUMENT, parts...);
}

/// Runs `work` on values that came from a file: a bad one is the file's fault, not the call's.
template <class Work>
auto blaming_file(const std::string& path, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    if (error.status() != TDBEM_ERROR_ARGUMENT) throw;
    fail(TDBEM_ERROR_FORMAT, path, ": ", error.what());
  }
}

}  // namespace tdbem::cli
