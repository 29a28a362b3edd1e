#include <tdbem/io_read.h>

#include <algorithm>
#include <set>

#include "client/getters.hpp"
#include "formats/sound/samples.hpp"
#include "formats/tables/driver_sheet.hpp"
#include "formats/tables/material_tables.hpp"
#include "formats/tables/points.hpp"
#include "formats/tables/reader.hpp"
#include "formats/text/limits.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;
using namespace tdbem::io;

struct tdbem_table_s : Table {};

Table tdbem::io::read_table_file(const std::string& path, tdbem_table_kind kind,
                                 TableSettings settings) {
  if (kind == TDBEM_TABLE_POINTS || kind == TDBEM_TABLE_DIRECTIONS) {
    // A grid of Mesh2HRTF may be given by its folder.
    const InputFile file(is_regular_file(path + "/Nodes.txt") ? path + "/Nodes.txt" : path);
    return parse_points(file, kind == TDBEM_TABLE_DIRECTIONS, settings);
  }
  if (kind == TDBEM_TABLE_IMPEDANCE || kind == TDBEM_TABLE_ABSORPTION) {
    const std::string name = path.substr(0, path.rfind(':'));
    settings.needs_material = !is_regular_file(path) && is_regular_file(name);
    if (settings.needs_material) settings.material = path.substr(name.size() + 1);
    return parse_material_table(InputFile(settings.needs_material ? name : path),
                                kind == TDBEM_TABLE_IMPEDANCE, settings);
  }
  if (kind == TDBEM_TABLE_FREQUENCIES) return parse_frequencies(InputFile(path), settings);
  if (kind == TDBEM_TABLE_ADMITTANCES) return parse_admittances(InputFile(path), settings);
  if (kind != TDBEM_TABLE_SAMPLES) fail(TDBEM_ERROR_ARGUMENT, kind, " is not a tdbem_table_kind");
  const Samples samples = parse_samples(InputFile(path), settings);
  Table table{2};
  for (size_t i = 0; i < samples.times.size(); ++i)
    table.values.insert(table.values.end(), {samples.times[i], samples.values[i]});
  return table;
}

std::vector<double> tdbem::io::values_of_faces(tdbem_mesh mesh, const std::vector<double>& values,
                                               const std::string& path) {
  const std::vector<int64_t> origins = face_origins_of(mesh);
  const int64_t faces = origins.empty() ? 0 : std::ranges::max(origins) + 1;
  if (std::ssize(values) != faces && std::ssize(values) != count_of(mesh, TDBEM_MESH_GIVEN_FACES))
    fail(TDBEM_ERROR_FORMAT, as_utf8(path), ": there are ", values.size(),
         " values, but the mesh has ", faces, " faces",
         faces == std::ssize(origins) ? "" : " before repair, up to the last that it kept");
  std::vector<double> result(origins.size());
  std::ranges::transform(origins, result.begin(), [&](int64_t i) { return values[i]; });
  return result;
}

TableSettings tdbem::io::table_settings(tdbem_context context, bool si, int64_t channel) {
  constexpr size_t most_warnings = 20;
  const auto warn = [context, given = std::set<std::string>()](const std::string& message) mutable {
    if (given.size() < most_warnings && given.insert(message).second)
      check(tdbem_context_warn(context, message.c_str()));
  };
  return {si, channel, warn};
}

tdbem_status tdbem_table_read(const char* path, int64_t columns, tdbem_table* table) {
  return safe_call([&] {
    required(table, "table");
    if (columns < 0 || static_cast<size_t>(columns) > limits::columns)
      fail(TDBEM_ERROR_ARGUMENT, "the number of columns must be from 0 (any) to ", limits::columns,
           ", not ", columns);
    required(path, "path");
    *table = new tdbem_table_s{
        columns == 3   ? read_table_file(path, TDBEM_TABLE_POINTS, {.knows_quantity = false})
        : columns == 2 ? parse_time_series(InputFile(path))
                       : parse_table(InputFile(path), static_cast<size_t>(columns))};
  });
}

tdbem_status tdbem_transducer_read(const char* path, tdbem_transducer* transducer) {
  return safe_call([&] {
    required(transducer, "transducer");
    const InputFile file(&required(path, "path"));
    auto made = Owned<tdbem_transducer, tdbem_transducer_destroy>::from(tdbem_transducer_create);
    for (const auto& [what, value] : parse_driver_sheet(file))
      if (tdbem_transducer_set_parameter(made, what, value) != TDBEM_SUCCESS)
        file.refuse(tdbem_last_error());
    *transducer = made.release();
  });
}

tdbem_status tdbem_table_destroy(tdbem_table* table) { return destroy_handle(table, "table"); }

tdbem_status tdbem_table_get_shape(tdbem_table table, int64_t* rows, int64_t* columns) {
  return safe_call([&] {
    const tdbem_table_s& source = required(table, "table");
    required(rows, "rows");
    required(columns, "columns") = static_cast<int64_t>(source.columns);
    *rows = static_cast<int64_t>(source.values.size() / source.columns);
  });
}

tdbem_status tdbem_table_get_values(tdbem_table table, double* values, int64_t values_length) {
  return safe_call([&] {
    const std::vector<double>& source = required(table, "table").values;
    std::ranges::copy(source,
                      output_array(values, values_length, "values", std::ssize(source)).begin());
  });
}

tdbem_status tdbem_mesh_read_face_values(tdbem_mesh mesh, const char* path, double* values,
                                         int64_t values_length) {
  return safe_call([&] {
    const int64_t faces = count_of(mesh, TDBEM_MESH_FACES);
    const std::span<double> result = output_array(values, values_length, "values", faces);
    const Table table = parse_table(InputFile(&required(path, "path")), 1);
    std::ranges::copy(values_of_faces(mesh, table.values, path), result.begin());
  });
}

tdbem_status tdbem_table_reader_create(tdbem_table_reader* reader) {
  return safe_call([&] {
    required(reader, "reader");
    *reader = new tdbem_table_reader_s;
  });
}

tdbem_status tdbem_table_reader_destroy(tdbem_table_reader* reader) {
  return destroy_handle(reader, "reader");
}

tdbem_status tdbem_table_reader_set_context(tdbem_table_reader reader, tdbem_context context) {
  return safe_call([&] {
    required(reader, "reader").context = OwnedContext::from(tdbem_context_create_copy, context);
  });
}

tdbem_status tdbem_table_reader_set_si(tdbem_table_reader reader, int si) {
  return safe_call([&] {
    if (si != 0 && si != 1) fail(TDBEM_ERROR_ARGUMENT, "`si` must be 0 or 1, not ", si);
    required(reader, "reader").si = si == 1;
  });
}

tdbem_status tdbem_table_reader_get_si(tdbem_table_reader reader, int* si) {
  return safe_call([&] { required(si, "si") = required(reader, "reader").si ? 1 : 0; });
}

tdbem_status tdbem_table_reader_set_channel(tdbem_table_reader reader, int64_t channel) {
  return safe_call([&] {
    if (channel < 0 || static_cast<size_t>(channel) > limits::columns)
      fail(TDBEM_ERROR_ARGUMENT, "the channel must be from 0 (none) to ", limits::columns, ", not ",
           channel);
    required(reader, "reader").channel = channel;
  });
}

tdbem_status tdbem_table_reader_get_channel(tdbem_table_reader reader, int64_t* channel) {
  return safe_call([&] { required(channel, "channel") = required(reader, "reader").channel; });
}

tdbem_status tdbem_table_reader_read(tdbem_table_reader reader, const char* path,
                                     tdbem_table_kind kind, tdbem_table* table) {
  return safe_call([&] {
    required(reader, "reader");
    required(table, "table");
    const TableSettings settings = table_settings(reader->context, reader->si, reader->channel);
    *table = new tdbem_table_s{read_table_file(&required(path, "path"), kind, settings)};
  });
}
