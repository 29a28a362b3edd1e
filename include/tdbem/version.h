/* The version of the headers, and of the library that was loaded. */
#ifndef TDBEM_VERSION_H
#define TDBEM_VERSION_H

#include <tdbem/status.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TDBEM_VERSION_MAJOR 1
#define TDBEM_VERSION_MINOR 1
#define TDBEM_VERSION_PATCH 0

/** The library's version. It serves programs built with this major and no later minor version. */
TDBEM_API tdbem_status tdbem_get_version(int* major, int* minor, int* patch);

/** The same as static text, such as "1.1.0". */
TDBEM_API const char* tdbem_version_string(void);

#ifdef __cplusplus
}
#endif

#endif
