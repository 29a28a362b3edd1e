// material.h for FORTRAN 77.
#include "arguments.hpp"

using namespace tdbem::f77;

TDBEM_F77(tdbem_material_create, tbanew, const double* branches, Integer branches_length,
          tdbem_material& material, Status ierr) {
  ierr = tdbem_material_create(branches, branches_length, &material);
}

TDBEM_F77(tdbem_material_create_impedance, tbaimp, tdbem_context& context,
          const double* frequencies, Integer frequencies_length, const double* impedances,
          Integer impedances_length, tdbem_material& material, Status ierr) {
  ierr = tdbem_material_create_impedance(context, frequencies, frequencies_length, impedances,
                                         impedances_length, &material);
}

TDBEM_F77(tdbem_material_create_absorption, tbaabs, tdbem_context& context,
          const double* frequencies, Integer frequencies_length, const double* coefficients,
          Integer coefficients_length, tdbem_material& material, Status ierr) {
  ierr = tdbem_material_create_absorption(context, frequencies, frequencies_length, coefficients,
                                          coefficients_length, &material);
}

TDBEM_F77(tdbem_material_destroy, tbaend, tdbem_material& material, Status ierr) {
  ierr = tdbem_material_destroy(&material);
}

TDBEM_F77(tdbem_material_get_branch_count, tbagbc, tdbem_material& material, int& count,
          Status ierr) {
  ierr = call(tdbem_material_get_branch_count, material, Out(count));
}

TDBEM_F77(tdbem_material_get_branches, tbagbr, tdbem_material& material, double* branches,
          Integer branches_length, Status ierr) {
  ierr = tdbem_material_get_branches(material, branches, branches_length);
}

TDBEM_F77(tdbem_material_get_fit_error, tbagfe, tdbem_material& material, double& error,
          Status ierr) {
  ierr = tdbem_material_get_fit_error(material, &error);
}

TDBEM_F77(tdbem_material_get_admittances, tbagad, tdbem_material& material,
          const double* frequencies, Integer frequencies_length, double* admittances,
          Integer admittances_length, Status ierr) {
  ierr = tdbem_material_get_admittances(material, frequencies, frequencies_length, admittances,
                                        admittances_length);
}

TDBEM_F77(tdbem_material_get_absorption, tbagab, tdbem_material& material,
          const double* frequencies, Integer frequencies_length, double* coefficients,
          Integer coefficients_length, Status ierr) {
  ierr = tdbem_material_get_absorption(material, frequencies, frequencies_length, coefficients,
                                       coefficients_length);
}
