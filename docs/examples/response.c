/* The target strength of a rigid sphere with a radius of 1 m, in air, from one run. Each line has a
 * frequency in Hz and the level in dB.
 *
 *   cc response.c $(pkg-config --cflags --libs tdbem) -lm -o response
 */
#include <math.h>
#include <stdio.h>
#include <tdbem/tdbem.h>

int main(void) {
  const double direction[] = {0, 0, 1}, frequencies[] = {30, 45, 60, 75};
  double echo[4][2];
  tdbem_mesh mesh = NULL;
  tdbem_problem problem = NULL;
  tdbem_response response = NULL;
  const int failed = tdbem_mesh_create_sphere(2, &mesh) || tdbem_problem_create(mesh, &problem) ||
                     tdbem_problem_set_speed(problem, 343) ||
                     tdbem_problem_set_boundary(problem, TDBEM_BOUNDARY_HARD) ||
                     tdbem_response_create(problem, 20, 80, &response) ||
                     tdbem_response_add_plane_wave(response, direction, 3) ||
                     tdbem_response_set_backscatter(response, 1) ||
                     tdbem_response_solve(response) ||
                     tdbem_response_evaluate_far(response, 0, frequencies, 4, &echo[0][0], 8);
  if (failed) fprintf(stderr, "%s\n", tdbem_last_error());
  for (int i = 0; i < 4 && !failed; ++i)
    printf("%g %.2f\n", frequencies[i], 20 * log10(hypot(echo[i][0], echo[i][1])));
  tdbem_response_destroy(&response);
  tdbem_problem_destroy(&problem);
  tdbem_mesh_destroy(&mesh);
  return failed;
}
