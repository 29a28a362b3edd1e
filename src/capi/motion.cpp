#include "capi/motion.hpp"

#include "capi/mesh.hpp"
#include "capi/points.hpp"
#include "capi/response.hpp"
#include "capi/signal.hpp"
#include "capi/source.hpp"

using namespace tdbem;

namespace {

/// From vectors[frames][vertices][3][parts], with a field for each part of each frame.
std::vector<Shapes::Field> fields_of(const Mesh& mesh, const double* vectors, int64_t length,
                                     int64_t parts) {
  const int64_t vertices = mesh.vertex_count();
  const auto values =
      input_array(vectors, length, "vectors", std::max<int64_t>(3 * parts * vertices, 1));
  if (values.empty() || vertices == 0) fail(TDBEM_ERROR_ARGUMENT, "`vectors` is empty");
  std::vector<Shapes::Field> fields(length / (3 * vertices), Shapes::Field(vertices));
  for (int64_t field = 0; field < std::ssize(fields); ++field) {
    for (int64_t vertex = 0; vertex < vertices; ++vertex) {
      const double* const x =
          &values[3 * parts * (field / parts * vertices + vertex) + field % parts];
      fields[field][vertex] = {x[0], x[parts], x[2 * parts]};
      if (!std::isfinite(norm(fields[field][vertex])))
        fail(TDBEM_ERROR_ARGUMENT, "in frame ", field / parts + 1, ", the vector at ",
             mesh.vertices[vertex], " is not finite");
    }
  }
  return fields;
}

/// One for each frame, none of them negative.
std::vector<double> abscissae_of(const double* data, int64_t length, const char* name,
                                 size_t frames, bool must_rise) {
  const auto values = sized_input_array(data, length, name, static_cast<int64_t>(frames));
  for (size_t i = 0; i < frames; ++i) {
    if (!(values[i] >= 0 && std::isfinite(values[i])))
      fail(TDBEM_ERROR_ARGUMENT, "the ", name,
           " must be finite and not negative, but that of frame ", i + 1, " is ", values[i]);
    if (must_rise && i > 0 && values[i] <= values[i - 1])
      fail(TDBEM_ERROR_ARGUMENT, "the ", name, " must rise, but frame ", i + 1, " has ", values[i],
           " after ", values[i - 1]);
  }
  return {values.begin(), values.end()};
}

Derivative derivative_of(tdbem_derivative derivative) {
  return setting(derivative, Derivative::acceleration, "tdbem_derivative");
}

tdbem_motion new_motion(Motion motion) {
  return new tdbem_motion_s{std::make_shared<const Motion>(std::move(motion))};
}

tdbem_source new_source(Source source) {
  return new tdbem_source_s{std::make_shared<const Source>(std::move(source))};
}

}  // namespace

SurfaceSignal tdbem::piston_of(SharedSignal signal, const double* direction,
                               int64_t direction_length, const int64_t* groups,
                               int64_t groups_length) {
  const auto chosen = input_array(groups, groups_length, "groups");
  return {TDBEM_QUANTITY_VELOCITY,
          std::move(signal),
          {chosen.begin(), chosen.end()},
          unit_direction(vector_of(direction, direction_length, "direction"),
                         "the direction of a piston")};
}

tdbem_status tdbem_motion_create_modes(tdbem_mesh mesh, const double* frequencies,
                                       int64_t frequencies_length, const double* vectors,
                                       int64_t vectors_length, tdbem_motion* motion) {
  return safe_call([&] {
    required(motion, "motion");
    const Mesh& surface = *required(mesh, "mesh").mesh;
    std::vector<Shapes::Field> fields = fields_of(surface, vectors, vectors_length, 1);
    std::vector<double> natural = abscissae_of(frequencies, frequencies_length, "frequencies",
                                               frequencies_length == 0 ? 0 : fields.size(), false);
    *motion = new_motion({Motion::Kind::modes,
                          std::make_shared<const Shapes>(surface, surface.crease_angle,
                                                         std::move(fields), std::move(natural))});
  });
}

tdbem_status tdbem_motion_create_transient(tdbem_mesh mesh, tdbem_derivative derivative,
                                           const double* times, int64_t times_length,
                                           const double* vectors, int64_t vectors_length,
                                           tdbem_motion* motion) {
  return safe_call([&] {
    required(motion, "motion");
    const Mesh& surface = *required(mesh, "mesh").mesh;
    std::vector<Shapes::Field> frames = fields_of(surface, vectors, vectors_length, 1);
    if (frames.size() < 2) fail(TDBEM_ERROR_ARGUMENT, "a transient motion needs at least 2 frames");
    std::vector<double> rising = abscissae_of(times, times_length, "times", frames.size(), true);
    *motion = new_motion(
        transient_motion(surface, derivative_of(derivative), std::move(rising), std::move(frames)));
  });
}

tdbem_status tdbem_motion_create_harmonic(tdbem_mesh mesh, tdbem_derivative derivative,
                                          const double* frequencies, int64_t frequencies_length,
                                          const double* vectors, int64_t vectors_length,
                                          tdbem_motion* motion) {
  return safe_call([&] {
    required(motion, "motion");
    const Mesh& surface = *required(mesh, "mesh").mesh;
    std::vector<Shapes::Field> parts = fields_of(surface, vectors, vectors_length, 2);
    std::vector<double> rising =
        abscissae_of(frequencies, frequencies_length, "frequencies", parts.size() / 2, true);
    positive(rising[0], "first frequency");
    *motion = new_motion(
        harmonic_motion(surface, derivative_of(derivative), std::move(rising), std::move(parts)));
  });
}

tdbem_status tdbem_motion_destroy(tdbem_motion* motion) { return destroy_handle(motion, "motion"); }

tdbem_status tdbem_motion_set_crease_angle(tdbem_motion motion, double degrees) {
  return safe_call([&] {
    Motion changed = *required(motion, "motion").motion;
    const Shapes& old = *changed.shapes;
    changed.shapes = std::make_shared<const Shapes>(old.surface(), checked_crease_angle(degrees),
                                                    old.fields(), old.frequencies());
    motion->motion = std::make_shared<const Motion>(std::move(changed));
  });
}

tdbem_status tdbem_motion_get_crease_angle(tdbem_motion motion, double* degrees) {
  return safe_call([&] {
    required(degrees, "degrees") =
        required(motion, "motion").motion->shapes->surface().crease_angle;
  });
}

tdbem_status tdbem_motion_get_shape_count(tdbem_motion motion, int64_t* count) {
  return safe_call(
      [&] { required(count, "count") = required(motion, "motion").motion->shape_count(); });
}

tdbem_status tdbem_source_create_piston(tdbem_signal signal, const double* direction,
                                        int64_t direction_length, const int64_t* groups,
                                        int64_t groups_length, tdbem_source* source) {
  return safe_call([&] {
    required(source, "source");
    *source = new_source(piston_of(required(signal, "signal").signal, direction, direction_length,
                                   groups, groups_length));
  });
}

tdbem_status tdbem_source_create_mode(tdbem_signal signal, tdbem_motion motion, int64_t mode,
                                      tdbem_source* source) {
  return safe_call([&] {
    required(source, "source");
    const Motion& modes = modes_of(motion);
    if (mode < 0 || mode >= modes.shape_count())
      fail(TDBEM_ERROR_ARGUMENT, "there is no mode ", mode, " among ", modes.shape_count());
    *source = new_source(modes.source_of(mode, required(signal, "signal").signal));
  });
}

tdbem_status tdbem_source_create_transient(tdbem_motion motion, tdbem_source* source) {
  return safe_call([&] {
    required(source, "source");
    const Motion& given = *required(motion, "motion").motion;
    if (given.kind != Motion::Kind::transient)
      fail(TDBEM_ERROR_ARGUMENT, "`motion` is not transient");
    TransientMotion sum{{}, given.doubt};
    for (int64_t shape = 0; shape < given.shape_count(); ++shape)
      sum.parts.push_back(given.source_of(shape, given.signals[shape]));
    *source = new_source(std::move(sum));
  });
}

tdbem_status tdbem_response_add_piston(tdbem_response response, const double* direction,
                                       int64_t direction_length, const int64_t* groups,
                                       int64_t groups_length) {
  return change_response(response, [&] {
    add_load_case(response->settings,
                  piston_of({}, direction, direction_length, groups, groups_length));
  });
}

tdbem_status tdbem_response_add_motion(tdbem_response response, tdbem_motion motion) {
  return change_response(response, [&] {
    const Motion& given = *required(motion, "motion").motion;
    if (given.kind == Motion::Kind::transient)
      fail(TDBEM_ERROR_ARGUMENT,
           "a response takes modes or a harmonic motion, not a transient one");
    ResponseSettings settings = response->settings;
    if (given.kind == Motion::Kind::harmonic)
      settings.cases.push_back({std::ssize(settings.sources), motion->motion});
    for (int64_t shape = 0; shape < given.shape_count(); ++shape) {
      if (given.kind == Motion::Kind::modes)
        settings.cases.push_back({std::ssize(settings.sources)});
      settings.sources.emplace_back(given.source_of(shape, {}));
    }
    response->settings = std::move(settings);
  });
}
