// decomposition.h for FORTRAN 77.
#include "arguments.hpp"

using namespace tdbem::f77;
using Pair = tdbem_decomposition&;

TDBEM_F77(tdbem_decomposition_create, tbdnew, const double* x, Integer x_length, const double* y,
          Integer y_length, Real radius, Pair pair, Status ierr) {
  ierr = tdbem_decomposition_create(x, x_length, y, y_length, radius, &pair);
}

TDBEM_F77(tdbem_decomposition_destroy, tbdend, Pair pair, Status ierr) {
  ierr = tdbem_decomposition_destroy(&pair);
}

TDBEM_F77(tdbem_decomposition_get_distances, tbdgdi, Pair pair, double& least, double& greatest,
          Status ierr) {
  ierr = tdbem_decomposition_get_distances(pair, &least, &greatest);
}

TDBEM_F77(tdbem_decomposition_get_hull_count, tbdghc, Pair pair, int& hulls, Status ierr) {
  ierr = call(tdbem_decomposition_get_hull_count, pair, Out(hulls));
}

TDBEM_F77(tdbem_decomposition_get_hull_type, tbdght, Pair pair, Integer hull, int& type,
          Status ierr) {
  ierr = tdbem_decomposition_get_hull_type(pair, from_one(hull), &type);
}

TDBEM_F77(tdbem_decomposition_get_hull_size, tbdghs, Pair pair, Integer hull, int& apices,
          int& x_corners, int& y_corners, Status ierr) {
  ierr = call(tdbem_decomposition_get_hull_size, pair, from_one(hull), Out(apices), Out(x_corners),
              Out(y_corners));
}

TDBEM_F77(tdbem_decomposition_get_hull_apices, tbdgha, Pair pair, Integer hull, double* apices,
          Integer length, Status ierr) {
  ierr = tdbem_decomposition_get_hull_apices(pair, from_one(hull), apices, length);
}

TDBEM_F77(tdbem_decomposition_get_hull_base, tbdghb, Pair pair, Integer hull, double* x,
          Integer x_length, double* y, Integer y_length, Status ierr) {
  ierr = tdbem_decomposition_get_hull_base(pair, from_one(hull), x, x_length, y, y_length);
}

TDBEM_F77(tdbem_decomposition_set_tolerance, tbdsto, Pair pair, Real tolerance, Status ierr) {
  ierr = tdbem_decomposition_set_tolerance(pair, tolerance);
}

TDBEM_F77(tdbem_decomposition_set_method, tbdsme, Pair pair, Integer method, Status ierr) {
  ierr = tdbem_decomposition_set_method(pair, method);
}

TDBEM_F77(tdbem_decomposition_set_order, tbdsor, Pair pair, Integer order, Status ierr) {
  ierr = tdbem_decomposition_set_order(pair, order);
}

TDBEM_F77(tdbem_decomposition_set_weight, tbdswe, Pair pair, const double* coefficients,
          Integer coefficients_length, const int* exponents, Integer exponents_length,
          Status ierr) {
  ierr = call(tdbem_decomposition_set_weight, pair, coefficients, coefficients_length,
              In(exponents, exponents_length), exponents_length);
}

TDBEM_F77(tdbem_decomposition_integrate, tbdint, Pair pair, Integer power, double& integral,
          Status ierr) {
  ierr = tdbem_decomposition_integrate(pair, power, &integral);
}

TDBEM_F77(tdbem_decomposition_integrate_hulls, tbdinh, Pair pair, Integer power, double* integrals,
          Integer length, Status ierr) {
  ierr = tdbem_decomposition_integrate_hulls(pair, power, integrals, length);
}

TDBEM_F77(tdbem_decomposition_get_rule_size, tbdgrs, Pair pair, Integer hull, int& points,
          Status ierr) {
  ierr = call(tdbem_decomposition_get_rule_size, pair, from_one(hull), Out(points));
}

TDBEM_F77(tdbem_decomposition_get_rule, tbdgru, Pair pair, Integer hull, double* x,
          Integer x_length, double* y, Integer y_length, double* weights, Integer weights_length,
          Status ierr) {
  ierr = tdbem_decomposition_get_rule(pair, from_one(hull), x, x_length, y, y_length, weights,
                                      weights_length);
}
