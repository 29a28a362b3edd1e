/* Walls whose admittance depends on frequency. */
#ifndef TDBEM_MATERIAL_H
#define TDBEM_MATERIAL_H

#include <tdbem/context.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A locally reacting wall. Relative to the fluid's, its admittance at the frequency f is a sum
 *  over branches of 1 / (m s + r + k / s), with s = 2 pi i f. No m, r or k is negative, so it is
 *  passive and cannot make a run grow. It does not change once it is created. */
typedef struct tdbem_material_s* tdbem_material;

/** Fits a material to impedances[rows][2], the real and imaginary parts of Z / (rho c) at
 *  frequencies[rows], in 1/T. A mass has a positive imaginary part. A negative real part is
 *  refused, and the context is warned of a fit that errs by more than 0.05. */
TDBEM_API tdbem_status tdbem_material_create_impedance(
    tdbem_context context, const double* frequencies, int64_t frequencies_length,
    const double* impedances, int64_t impedances_length, tdbem_material* material);

/** Fits a material to absorption coefficients[rows] for random incidence, as data sheets give
 *  them. They keep their first and last values beyond the table. A negative one is refused, and
 *  the context is warned of a fit that errs by more than 0.03. */
TDBEM_API tdbem_status tdbem_material_create_absorption(
    tdbem_context context, const double* frequencies, int64_t frequencies_length,
    const double* coefficients, int64_t coefficients_length, tdbem_material* material);

/** Creates a material from branches[n][3]: m in T, a positive r, and k in 1/T. With no branch it is
 *  hard. */
TDBEM_API tdbem_status tdbem_material_create(const double* branches, int64_t branches_length,
                                             tdbem_material* material);

/** Destroys the material. */
TDBEM_API tdbem_status tdbem_material_destroy(tdbem_material* material);

/** Gives the number of branches. */
TDBEM_API tdbem_status tdbem_material_get_branch_count(tdbem_material material, int64_t* count);

/** Copies out branches[n][3], as tdbem_material_create takes them. */
TDBEM_API tdbem_status tdbem_material_get_branches(tdbem_material material, double* branches,
                                                   int64_t branches_length);

/** Gives the fit's greatest error over the table's rows: that of the absorption coefficient, or for
 *  an impedance that of the reflection coefficient at normal incidence. It is 0 without a table. */
TDBEM_API tdbem_status tdbem_material_get_fit_error(tdbem_material material, double* error);

/** Gives admittances[n][2], the real and imaginary parts at frequencies[n]. */
TDBEM_API tdbem_status tdbem_material_get_admittances(tdbem_material material,
                                                      const double* frequencies,
                                                      int64_t frequencies_length,
                                                      double* admittances,
                                                      int64_t admittances_length);

/** Gives the absorption coefficients[n] for random incidence at frequencies[n]. */
TDBEM_API tdbem_status tdbem_material_get_absorption(tdbem_material material,
                                                     const double* frequencies,
                                                     int64_t frequencies_length,
                                                     double* coefficients,
                                                     int64_t coefficients_length);

#ifdef __cplusplus
}
#endif

#endif
