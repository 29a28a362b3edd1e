/* Status codes and error messages. */
#ifndef TDBEM_STATUS_H
#define TDBEM_STATUS_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define TDBEM_API __attribute__((visibility("default")))
#else
#define TDBEM_API
#endif

/** What a call returns. Later releases may add codes. */
typedef int tdbem_status;
enum {
  TDBEM_SUCCESS = 0,
  TDBEM_ERROR_ARGUMENT = 1,    /**< A null handle, a short array or a value out of range. */
  TDBEM_ERROR_STATE = 2,       /**< A call out of order. */
  TDBEM_ERROR_MESH = 3,        /**< A mesh that cannot be solved on. */
  TDBEM_ERROR_UNSUPPORTED = 4, /**< A combination of settings that has no meaning here. */
  TDBEM_ERROR_MEMORY = 5,      /**< An allocation failed, or would fail. */
  TDBEM_ERROR_ACCURACY = 6,    /**< The tolerance was not reached. */
  TDBEM_ERROR_NUMERICAL = 7,   /**< A factorisation or an iteration failed. */
  TDBEM_ERROR_CANCELLED = 8,   /**< The progress callback asked to stop. */
  TDBEM_ERROR_CALLBACK = 9,    /**< Another callback failed, or gave a value that is not finite. */
  TDBEM_ERROR_FILE = 10,       /**< A file cannot be opened, read or written. */
  TDBEM_ERROR_FORMAT = 11,     /**< A file's content is damaged, ambiguous or past a limit. */
  TDBEM_ERROR_INTERNAL = 12    /**< A fault in the library. */
};

/** A few words for a status. The text is static. */
TDBEM_API const char* tdbem_status_string(tdbem_status status);

/** Cause and place of this thread's last failure, in UTF-8; empty if there was none. The text is
 *  the library's, and lasts until this thread's next failure. */
TDBEM_API const char* tdbem_last_error(void);

/** Sets this thread's message and returns `status`, for libraries built on this one. */
TDBEM_API tdbem_status tdbem_set_last_error(tdbem_status status, const char* message);

#ifdef __cplusplus
}
#endif

#endif
