#include <tdbem/coupling.h>

#include <algorithm>
#include <numeric>

#include "capi/context.hpp"
#include "capi/operator.hpp"
#include "capi/source.hpp"
#include "coupling/coupled_fluid.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;

struct tdbem_coupling_s {
  explicit tdbem_coupling_s(const std::shared_ptr<const Operator>& op)
      : context(op->settings.context), fluid(op, context.threads()), velocities(faces()) {}

  [[nodiscard]] int64_t faces() const { return std::ssize(fluid.surface().faces()); }
  [[nodiscard]] int64_t vertices() const { return fluid.surface().vertex_count(); }

  Context context;
  CoupledFluid fluid;
  std::vector<double> velocities;  ///< Of the faces, when the caller gives those of the vertices.
};

namespace {

/// Runs `work`, which does not communicate, so that a failure on one process is one on all.
template <class Work>
void on_all_processes(tdbem_coupling coupling, const Work& work) {
  required(coupling, "coupling").context.processes.collectively(std::cref(work));
}

/// A finite input with `width` numbers for each of `count` faces or vertices.
std::span<const double> motion_array(const double* data, int64_t length, const char* name,
                                     int64_t count, int64_t width) {
  const std::span<const double> values = sized_input_array(data, length, name, count * width);
  const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
  if (bad != values.end())
    fail(TDBEM_ERROR_ARGUMENT, "`", name, "` is not finite at ", width == 1 ? "face " : "vertex ",
         (bad - values.begin()) / width);
  return values;
}

std::span<const double> normal_velocities(tdbem_coupling_s& coupling, const double* vectors,
                                          int64_t length, const char* name) {
  coupling.fluid.surface().find_normal_velocities(
      motion_array(vectors, length, name, coupling.vertices(), 3), coupling.velocities);
  return coupling.velocities;
}

}  // namespace

tdbem_status tdbem_coupling_create(tdbem_operator op, tdbem_coupling* coupling) {
  return safe_call([&] {
    const Processes& processes = required(op, "op").settings.context.processes;
    processes.collectively([&] {
      required(coupling, "coupling");
      check_for_coupling(*op->discretisation);
    });
    if (!op->assembled) assemble(op);
    std::unique_ptr<tdbem_coupling_s> created;
    processes.collectively([&] { created = std::make_unique<tdbem_coupling_s>(op->assembled); });
    *coupling = created.release();
  });
}

tdbem_status tdbem_coupling_destroy(tdbem_coupling* coupling) {
  return destroy_handle(coupling, "coupling");
}

tdbem_status tdbem_coupling_set_context(tdbem_coupling coupling, tdbem_context context) {
  return safe_call([&] {
    on_all_processes(coupling, [&] {
      coupling->fluid.set_threads(required(context, "context").context.threads());
      coupling->context = context->context;
      coupling->context.processes = coupling->fluid.op().settings.context.processes;
    });
  });
}

tdbem_status tdbem_coupling_add_source(tdbem_coupling coupling, tdbem_source source) {
  return safe_call([&] {
    on_all_processes(coupling, [&] {
      coupling->fluid.add_wave(coupling->context, required(source, "source").source);
    });
  });
}

tdbem_status tdbem_coupling_get_normals(tdbem_coupling coupling, double* normals,
                                        int64_t normals_length) {
  return safe_call([&] {
    const int64_t faces = required(coupling, "coupling").faces();
    auto next = output_array(normals, normals_length, "normals", 3 * faces).begin();
    for (const WettedSurface::Face& face : coupling->fluid.surface().faces())
      for (const double part : {face.normal.x, face.normal.y, face.normal.z}) *next++ = part;
  });
}

tdbem_status tdbem_coupling_try_faces(tdbem_coupling coupling, const double* velocities,
                                      int64_t velocities_length, double* pressures,
                                      int64_t pressures_length) {
  return safe_call([&] {
    std::span<const double> given;
    on_all_processes(coupling, [&] {
      given = motion_array(velocities, velocities_length, "velocities", coupling->faces(), 1);
      output_array(pressures, pressures_length, "pressures", coupling->faces());
    });
    std::ranges::copy(coupling->fluid.try_step(coupling->context, given), pressures);
  });
}

tdbem_status tdbem_coupling_try_vertices(tdbem_coupling coupling, const double* velocities,
                                         int64_t velocities_length, double* forces,
                                         int64_t forces_length) {
  return safe_call([&] {
    std::span<const double> given;
    std::span<double> output;
    on_all_processes(coupling, [&] {
      given = normal_velocities(*coupling, velocities, velocities_length, "velocities");
      output = output_array(forces, forces_length, "forces", 3 * coupling->vertices());
    });
    CoupledFluid& fluid = coupling->fluid;
    fluid.surface().find_forces(fluid.try_step(coupling->context, given), -1, output);
  });
}

tdbem_status tdbem_coupling_accept(tdbem_coupling coupling) {
  return safe_call([&] { required(coupling, "coupling").fluid.accept(); });
}

tdbem_status tdbem_coupling_get_step_count(tdbem_coupling coupling, int64_t* steps) {
  return safe_call([&] { required(steps, "steps") = required(coupling, "coupling").fluid.step(); });
}

tdbem_status tdbem_coupling_get_density(tdbem_coupling coupling, double* density,
                                        int64_t density_length) {
  return safe_call([&] {
    const std::span<const double> accepted = required(coupling, "coupling").fluid.density();
    std::ranges::copy(
        accepted, output_array(density, density_length, "density", std::ssize(accepted)).begin());
  });
}

tdbem_status tdbem_coupling_apply_face_impedance(tdbem_coupling coupling, const double* velocities,
                                                 int64_t velocities_length, double* pressures,
                                                 int64_t pressures_length) {
  return safe_call([&] {
    const int64_t faces = required(coupling, "coupling").faces();
    const auto given = motion_array(velocities, velocities_length, "velocities", faces, 1);
    output_array(pressures, pressures_length, "pressures", faces);
    std::ranges::copy(coupling->fluid.apply_impedance(given), pressures);
  });
}

tdbem_status tdbem_coupling_apply_vertex_impedance(tdbem_coupling coupling,
                                                   const double* velocities,
                                                   int64_t velocities_length, double* forces,
                                                   int64_t forces_length) {
  return safe_call([&] {
    CoupledFluid& fluid = required(coupling, "coupling").fluid;
    const auto given = normal_velocities(*coupling, velocities, velocities_length, "velocities");
    const auto output = output_array(forces, forces_length, "forces", 3 * coupling->vertices());
    fluid.surface().find_forces(fluid.apply_impedance(given), 1, output);
  });
}

tdbem_status tdbem_coupling_project_impedance(tdbem_coupling coupling, int64_t count,
                                              const double* shapes, int64_t shapes_length,
                                              double* matrix, int64_t matrix_length) {
  return safe_call([&] {
    CoupledFluid& fluid = required(coupling, "coupling").fluid;
    const int64_t width = 3 * coupling->vertices();
    const std::span<const double> all = input_array(shapes, shapes_length, "shapes");
    if (count != shapes_length / width || shapes_length % width != 0)
      fail(TDBEM_ERROR_ARGUMENT, "`shapes` has length ", shapes_length, ", which is not ", count,
           " shapes of 3 numbers for each of ", coupling->vertices(), " vertices");
    if (count > 0 && matrix_length / count < count)
      fail(TDBEM_ERROR_ARGUMENT, "`matrix` has length ", matrix_length, " but needs ", count,
           " rows and columns");
    const auto output = output_array(matrix, matrix_length, "matrix", count * count);
    for (int64_t shape = 0; shape < count; ++shape)
      motion_array(&all[shape * width], width, text("shapes[", shape, "]").c_str(), width / 3, 3);
    std::vector<double> forces(width);
    for (int64_t row = 0; row < count; ++row) {
      fluid.surface().find_normal_velocities(all.subspan(row * width, width), coupling->velocities);
      fluid.surface().find_forces(fluid.apply_impedance(coupling->velocities), 1, forces);
      for (int64_t column = 0; column <= row; ++column)
        output[row * count + column] = output[column * count + row] =
            std::inner_product(forces.begin(), forces.end(), &all[column * width], 0.0);
    }
  });
}
