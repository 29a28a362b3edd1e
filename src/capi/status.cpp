#include <tdbem/status.h>
#include <tdbem/version.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "support/safe_call.hpp"

namespace {

// A fixed buffer: reporting a lack of memory must not allocate, and a destructor would pin the
// library in a host that unloads it.
thread_local std::array<char, 2048> last_error{};

}  // namespace

const char* tdbem_status_string(tdbem_status status) {
  switch (status) {
    case TDBEM_SUCCESS: return "success";
    case TDBEM_ERROR_ARGUMENT: return "invalid argument";
    case TDBEM_ERROR_STATE: return "call out of order";
    case TDBEM_ERROR_MESH: return "invalid mesh";
    case TDBEM_ERROR_UNSUPPORTED: return "unsupported combination";
    case TDBEM_ERROR_MEMORY: return "out of memory";
    case TDBEM_ERROR_ACCURACY: return "tolerance not reached";
    case TDBEM_ERROR_NUMERICAL: return "numerical failure";
    case TDBEM_ERROR_CANCELLED: return "cancelled";
    case TDBEM_ERROR_CALLBACK: return "callback failed";
    case TDBEM_ERROR_FILE: return "file error";
    case TDBEM_ERROR_FORMAT: return "invalid file content";
    case TDBEM_ERROR_INTERNAL: return "internal error";
    default: return "unknown status";
  }
}

const char* tdbem_last_error() { return last_error.data(); }

tdbem_status tdbem_set_last_error(tdbem_status status, const char* message) {
  if (message == nullptr) message = tdbem_status_string(status);
  const size_t length = std::min(std::strlen(message), last_error.size() - 1);
  std::memmove(last_error.data(), message, length);
  last_error[length] = '\0';
  return status;
}

tdbem_status tdbem_get_version(int* major, int* minor, int* patch) {
  return tdbem::safe_call([&] {
    tdbem::required(major, "major");
    tdbem::required(minor, "minor");
    tdbem::required(patch, "patch") = TDBEM_VERSION_PATCH;
    *minor = TDBEM_VERSION_MINOR;
    *major = TDBEM_VERSION_MAJOR;
  });
}

const char* tdbem_version_string() { return TDBEM_VERSION_TEXT; }
