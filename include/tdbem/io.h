/* libtdbem_io: meshes, signals and tables from files, traces and saved runs to files, and the
 * driver. */
#ifndef TDBEM_IO_H
#define TDBEM_IO_H

#include <tdbem/io_driver.h>
#include <tdbem/io_read.h>
#include <tdbem/io_run.h>
#include <tdbem/io_vibration.h>
#include <tdbem/tdbem.h>

#endif
