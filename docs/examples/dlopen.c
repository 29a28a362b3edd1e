/* Loads the library at run time, as a host loads a plug-in, and integrates 1 / (4 pi r) over all
 * pairs of points of a unit square.
 *
 *   cc dlopen.c $(pkg-config --cflags tdbem) -ldl -o dlopen && ./dlopen [LIBRARY]
 */
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <tdbem/tdbem.h>

static void* library;

static void stop(const char* message) {
  fprintf(stderr, "%s\n", message);
  exit(EXIT_FAILURE);
}

static void* symbol(const char* name) {
  void* address = dlsym(library, name);
  if (address == NULL) stop(dlerror());
  return address;
}

/* The function of this name in the loaded library, with the type that the header gives it. */
#define LOADED(name) (__extension__(__typeof__(&(name))) symbol(#name))

static void check(tdbem_status status) {
  if (status != TDBEM_SUCCESS) stop(LOADED(tdbem_last_error)());
}

int main(int argc, char** argv) {
  library = dlopen(argc > 1 ? argv[1] : "libtdbem.so.1", RTLD_NOW | RTLD_LOCAL);
  if (library == NULL) stop(dlerror());

  int major, minor, patch;
  check(LOADED(tdbem_get_version)(&major, &minor, &patch));
  if (major != TDBEM_VERSION_MAJOR || minor < TDBEM_VERSION_MINOR)
    stop("the library's version does not serve this program");

  const double square[12] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0};
  tdbem_decomposition pair;
  double integral;
  check(LOADED(tdbem_decomposition_create)(square, 12, square, 12, INFINITY, &pair));
  check(LOADED(tdbem_decomposition_set_tolerance)(pair, 1e-10));
  check(LOADED(tdbem_decomposition_integrate)(pair, -1, &integral));
  check(LOADED(tdbem_decomposition_destroy)(&pair));
  printf("integral %.12f\n", integral);

  return dlclose(library) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
