#include <tdbem/io_vibration.h>

#include <algorithm>
#include <memory>

#include "formats/meshes/reader.hpp"

using namespace tdbem;
using namespace tdbem::io;

struct tdbem_vibration_s : Vibration {
  OwnedContext context;
};

namespace {

template <class Values, class Element>
void copy_whole(const Values& values, Element* data, int64_t length, const char* name) {
  std::ranges::copy(values, output_array(data, length, name, std::ssize(values)).begin());
}

void copy_with_null(const std::string& text, char* data, int64_t length, const char* name) {
  copy_whole(std::span(text.c_str(), text.size() + 1), data, length, name);
}

void copy_frames(const Vibration& vibration, const std::vector<std::vector<Vec3>>& frames,
                 double* values, int64_t length) {
  const int64_t nodes = std::ssize(vibration.surface.node_numbers);
  auto out = output_array(values, length, "values", 3 * nodes * std::ssize(frames)).begin();
  for (const std::vector<Vec3>& frame : frames) {
    if (frame.empty()) out = std::fill_n(out, 3 * nodes, 0.0);
    for (const Vec3& v : frame) out = std::ranges::copy(std::array{v.x, v.y, v.z}, out).out;
  }
}

int64_t vibration_count(const Vibration& vibration, tdbem_vibration_count what) {
  switch (what) {
    case TDBEM_VIBRATION_FRAMES: return std::ssize(vibration.names);
    case TDBEM_VIBRATION_NODES: return std::ssize(vibration.surface.node_numbers);
    case TDBEM_VIBRATION_COMPLEX_FRAMES:
      return std::ranges::count_if(vibration.imaginary, [](auto& part) { return !part.empty(); });
    case TDBEM_VIBRATION_NAME_LENGTH:
      return std::ssize(*std::ranges::max_element(vibration.names, {}, std::ranges::size)) + 1;
    default: fail(TDBEM_ERROR_ARGUMENT, what, " is not a tdbem_vibration_count");
  }
}

}  // namespace

tdbem_status tdbem_mesh_reader_set_analysis(tdbem_mesh_reader reader, tdbem_analysis analysis) {
  return safe_call([&] {
    required(reader, "reader").frames.analysis =
        setting(analysis, Analysis::other, "tdbem_analysis");
  });
}

tdbem_status tdbem_mesh_reader_get_analysis(tdbem_mesh_reader reader, tdbem_analysis* analysis) {
  return safe_call([&] {
    required(analysis, "analysis") = static_cast<int>(required(reader, "reader").frames.analysis);
  });
}

tdbem_status tdbem_mesh_reader_set_load_case(tdbem_mesh_reader reader, int64_t load_case) {
  return safe_call([&] {
    if (load_case < 0) fail(TDBEM_ERROR_ARGUMENT, "`load_case` is negative: ", load_case);
    required(reader, "reader").frames.load_case = load_case;
  });
}

tdbem_status tdbem_mesh_reader_get_load_case(tdbem_mesh_reader reader, int64_t* load_case) {
  return safe_call(
      [&] { required(load_case, "load_case") = required(reader, "reader").frames.load_case; });
}

tdbem_status tdbem_mesh_reader_set_deck(tdbem_mesh_reader reader, const char* path) {
  return safe_call([&] { required(reader, "reader").deck = &required(path, "path"); });
}

tdbem_status tdbem_mesh_reader_get_deck(tdbem_mesh_reader reader, char* path, int64_t path_length) {
  return safe_call(
      [&] { copy_with_null(required(reader, "reader").deck, path, path_length, "path"); });
}

tdbem_status tdbem_mesh_reader_read_vibration(tdbem_mesh_reader reader, const char* path,
                                              tdbem_vibration* vibration) {
  return safe_call([&] {
    required(reader, "reader");
    required(vibration, "vibration");
    Vibration read = vibration_of(read_model(*reader, &required(path, "path"), Content::results),
                                  reader->groups, reader->frames);
    for (const std::string& note : read.surface.notes) warn(reader->context, note);
    auto context = OwnedContext::from(tdbem_context_create_copy, reader->context);
    *vibration = new tdbem_vibration_s{std::move(read), std::move(context)};
  });
}

tdbem_status tdbem_vibration_destroy(tdbem_vibration* vibration) {
  return destroy_handle(vibration, "vibration");
}

tdbem_status tdbem_vibration_create_mesh(tdbem_vibration vibration, tdbem_mesh* mesh) {
  return safe_call([&] {
    required(mesh, "mesh");
    OwnedMesh made = mesh_of(required(vibration, "vibration").surface);
    check(tdbem_mesh_set_context(made, vibration->context));
    *mesh = made.release();
  });
}

tdbem_status tdbem_vibration_get_count(tdbem_vibration vibration, tdbem_vibration_count what,
                                       int64_t* count) {
  return safe_call(
      [&] { required(count, "count") = vibration_count(required(vibration, "vibration"), what); });
}

tdbem_status tdbem_vibration_get_analysis(tdbem_vibration vibration, tdbem_analysis* analysis) {
  return safe_call([&] {
    required(analysis, "analysis") = static_cast<int>(required(vibration, "vibration").analysis);
  });
}

tdbem_status tdbem_vibration_get_quantity(tdbem_vibration vibration, int* derivative) {
  return safe_call([&] {
    required(derivative, "derivative") =
        static_cast<int>(required(vibration, "vibration").quantity);
  });
}

tdbem_status tdbem_vibration_get_abscissae(tdbem_vibration vibration, double* values,
                                           int64_t values_length) {
  return safe_call([&] {
    copy_whole(required(vibration, "vibration").abscissae, values, values_length, "values");
  });
}

tdbem_status tdbem_vibration_get_values(tdbem_vibration vibration, double* values,
                                        int64_t values_length) {
  return safe_call([&] {
    const Vibration& from = required(vibration, "vibration");
    copy_frames(from, from.real, values, values_length);
  });
}

tdbem_status tdbem_vibration_get_imaginary_values(tdbem_vibration vibration, double* values,
                                                  int64_t values_length) {
  return safe_call([&] {
    const Vibration& from = required(vibration, "vibration");
    copy_frames(from, from.imaginary, values, values_length);
  });
}

tdbem_status tdbem_vibration_get_modal_masses(tdbem_vibration vibration, double* values,
                                              int64_t values_length) {
  return safe_call([&] {
    copy_whole(required(vibration, "vibration").modal_masses, values, values_length, "values");
  });
}

tdbem_status tdbem_vibration_get_node_numbers(tdbem_vibration vibration, int64_t* numbers,
                                              int64_t numbers_length) {
  return safe_call([&] {
    copy_whole(required(vibration, "vibration").surface.node_numbers, numbers, numbers_length,
               "numbers");
  });
}

tdbem_status tdbem_vibration_get_name(tdbem_vibration vibration, int64_t frame, char* name,
                                      int64_t name_length) {
  return safe_call([&] {
    const std::vector<std::string>& names = required(vibration, "vibration").names;
    if (frame < 0 || frame >= std::ssize(names))
      fail(TDBEM_ERROR_ARGUMENT, "`frame` is out of range: there are ", names.size(), " frames");
    copy_with_null(names[frame], name, name_length, "name");
  });
}
