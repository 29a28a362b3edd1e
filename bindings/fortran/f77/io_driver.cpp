// io_driver.h for FORTRAN 77.
#include <tdbem/io_driver.h>

#include "arguments.hpp"

using namespace tdbem::f77;

TDBEM_F77(tdbem_driver_create, tbvnew, tdbem_driver& driver, Status ierr) {
  ierr = tdbem_driver_create(&driver);
}

TDBEM_F77(tdbem_driver_destroy, tbvend, tdbem_driver& driver, Status ierr) {
  ierr = tdbem_driver_destroy(&driver);
}

TDBEM_F77(tdbem_driver_set_context, tbvctx, tdbem_driver& driver, tdbem_context& context,
          Status ierr) {
  ierr = tdbem_driver_set_context(driver, context);
}

TDBEM_F77(tdbem_driver_set_note_callback, tbvsno, tdbem_driver& driver, Warning* callback,
          Status ierr) {
  ierr = tdbem_driver_set_note_callback(driver, relay_warning, as_user(callback));
}

TDBEM_F77(tdbem_driver_set_option, tbvset, tdbem_driver& driver, const char* name,
          const char* value, Status ierr, size_t name_size, size_t value_size) {
  ierr = call(tdbem_driver_set_option, driver, Text(name, name_size), Text(value, value_size));
}

TDBEM_F77(tdbem_driver_add_option, tbvadd, tdbem_driver& driver, const char* name,
          const char* value, Status ierr, size_t name_size, size_t value_size) {
  ierr = call(tdbem_driver_add_option, driver, Text(name, name_size), Text(value, value_size));
}

TDBEM_F77(tdbem_driver_set_numbers, tbvnum, tdbem_driver& driver, const char* name,
          const double* values, Integer length, Status ierr, size_t size) {
  ierr = call(tdbem_driver_set_numbers, driver, Text(name, size), values, length);
}

TDBEM_F77(tdbem_driver_add_material, tbvmat, tdbem_driver& driver, const char* group, Integer kind,
          const double* values, Integer length, Status ierr, size_t size) {
  ierr = call(tdbem_driver_add_material, driver, Text(group, size), kind, values, length);
}

TDBEM_F77(tdbem_driver_get_option, tbvget, tdbem_driver& driver, const char* name, char* text,
          Status ierr, size_t name_size, size_t size) {
  ierr = call(tdbem_driver_get_option, driver, Text(name, name_size), TextOut(text, size),
              TextOut::length(size));
}

TDBEM_F77(tdbem_driver_set_mesh, tbvmsh, tdbem_driver& driver, tdbem_mesh& mesh, Status ierr) {
  ierr = tdbem_driver_set_mesh(driver, mesh);
}

TDBEM_F77(tdbem_driver_check, tbvchk, tdbem_driver& driver, Integer task, Status ierr) {
  ierr = tdbem_driver_check(driver, task);
}

TDBEM_F77(tdbem_driver_run, tbvrun, tdbem_driver& driver, Integer task, Status ierr) {
  ierr = tdbem_driver_run(driver, task);
}

TDBEM_F77(tdbem_driver_get_report_size, tbvgrs, tdbem_driver& driver, int& size, Status ierr) {
  ierr = call(tdbem_driver_get_report_size, driver, Out(size));
}

TDBEM_F77(tdbem_driver_get_report, tbvgrp, tdbem_driver& driver, char* text, Status ierr,
          size_t size) {
  ierr = call(tdbem_driver_get_report, driver, TextOut(text, size), TextOut::length(size));
}

TDBEM_F77(tdbem_driver_get_report_number, tbvgrn, tdbem_driver& driver, const char* key,
          double& number, Status ierr, size_t size) {
  ierr = call(tdbem_driver_get_report_number, driver, Text(key, size), &number);
}

TDBEM_F77(tdbem_driver_create_problem, tbvpro, tdbem_driver& driver, tdbem_problem& problem,
          Status ierr) {
  ierr = tdbem_driver_create_problem(driver, &problem);
}

TDBEM_F77(tdbem_driver_create_operator, tbvope, tdbem_driver& driver, tdbem_operator& op,
          Status ierr) {
  ierr = tdbem_driver_create_operator(driver, &op);
}

TDBEM_F77(tdbem_driver_take_response, tbvres, tdbem_driver& driver, tdbem_response& response,
          Status ierr) {
  ierr = tdbem_driver_take_response(driver, &response);
}
