#pragma once

#include <tdbem/status.h>

#include <stdexcept>
#include <string>

#include "support/text.hpp"

namespace tdbem {

/// A failure whose message is meant for the user: it names the cause and the place.
class Error : public std::runtime_error {
 public:
  Error(tdbem_status status, const std::string& message)
      : std::runtime_error(message), status_(status) {}

  [[nodiscard]] tdbem_status status() const { return status_; }

 private:
  tdbem_status status_;
};

/// Throws an Error whose message is `text(parts...)`.
template <class... Parts>
[[noreturn]] void fail(tdbem_status status, const Parts&... parts) {
  throw Error(status, text(parts...));
}

/// Calls `report(status, message)` for the exception being handled. It allocates nothing.
template <class Report>
auto report_current_exception(const Report& report) noexcept {
  try {
    throw;
  } catch (const Error& error) {
    return report(error.status(), error.what());
  } catch (const std::bad_alloc&) {
    return report(TDBEM_ERROR_MEMORY, "out of memory");
  } catch (const std::length_error&) {
    return report(TDBEM_ERROR_MEMORY, "out of memory: an array would be too long");
  } catch (const std::exception& error) {
    return report(TDBEM_ERROR_INTERNAL, error.what());
  } catch (...) {
    return report(TDBEM_ERROR_INTERNAL, "unknown exception");
  }
}

}  // namespace tdbem
