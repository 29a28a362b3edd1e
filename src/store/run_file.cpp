#include "store/run_file.hpp"

#include "client/getters.hpp"

namespace tdbem::io {
namespace {

constexpr int64_t newest_format_version = 3;
constexpr const char* format_name = "tdbem run";

template <class Element>
void read_into(const Hdf5Reader& file, const std::string& name, std::vector<Element>& values) {
  values = file.read<Element>(name);
}

SourceRecord read_source(const Hdf5Reader& file, const std::string& group) {
  SourceRecord source;
  source.kind = file.get<std::string>(group, "kind");
  source.signal.kind = file.get<std::string>(group, "signal");
  for_each_source_array(
      [&](const char* name, auto& values) { read_into(file, text(group, "/", name), values); },
      source);
  if (source.has_structure())
    for_each_structure_setting(
        [&]<class Value>(const char* name, Value& value) { value = file.get<Value>(group, name); },
        source.structure);
  return source;
}

/// Refuses a record that was edited into one that the library does not take.
void check_record(const Hdf5Reader& file, const Record& record) {
  try {
    if (count_of(create_problem(record), TDBEM_PROBLEM_UNKNOWNS) != record.unknowns)
      fail(TDBEM_ERROR_ARGUMENT, "its number of unknowns does not fit its mesh");
    for (const SourceRecord& source : record.sources) create_source(source);
  } catch (const Error& error) {
    if (error.status() == TDBEM_ERROR_MEMORY) throw;
    file.refuse(error.what());
  }
}

// Release 1.0.0 had only the exact history, and did not name it.
std::string read_history(const Hdf5Reader& file) {
  if (!file.has("/settings", "history")) return "exact";
  auto history = file.get<std::string>("/settings", "history");
  if (history != "exact" && history != "fast" && history != "fine")
    file.refuse(text("its history is '", history, "'"));
  return history;
}

}  // namespace

int64_t record_bytes(const Record& record) {
  int64_t bytes = problem_bytes(record);
  const auto add = [&](const auto& values) {
    bytes += Hdf5Writer::dataset_overhead + std::ssize(std::as_bytes(std::span(values)));
  };
  for (const SourceRecord& source : record.sources)
    for_each_source_array([&](const char*, const auto& values) { add(values); }, source);
  return bytes;
}

void write_record(Hdf5Writer& file, const Record& record, const RunState& state) {
  file.set<std::string>("/", "format", format_name);
  file.set("/", "format_version", record.format_version);
  file.set<std::string>("/", "written_by", text("tdbem ", tdbem_version_string()));
  file.set("/", "id", state.id);
  file.set("/", "steps", state.finished_steps);
  write_problem(file, record);
  for_each_operator_setting(
      [&](const char* name, auto member) { file.set("/settings", name, record.*member); });
  file.add_group("/sources");
  file.set<int64_t>("/sources", "count", std::ssize(record.sources));
  for (size_t index = 0; index < record.sources.size(); ++index) {
    const SourceRecord& source = record.sources[index];
    const std::string group = text("/sources/", index);
    file.add_group(group);
    file.set(group, "kind", source.kind);
    file.set(group, "signal", source.signal.kind);
    for_each_source_array(
        [&](const char* name, const auto& values) { file.write(text(group, "/", name), values); },
        source);
    if (source.has_structure())
      for_each_structure_setting(
          [&](const char* name, auto value) { file.set(group, name, value); }, source.structure);
  }
}

RunState read_state(const Hdf5Reader& file, const std::string& path) {
  const auto version = file.get<int64_t>("/", "format_version");
  if (version > newest_format_version)
    fail(TDBEM_ERROR_FORMAT, path, " has format version ", version, ", which is newer than the ",
         newest_format_version, " that tdbem ", tdbem_version_string(),
         " reads: use a later release");
  if (version < 1) file.refuse(text("its format version is ", version));
  if (file.get<std::string>("/", "format") != format_name) file.refuse("it holds no tdbem run");
  return {file.get<int64_t>("/", "id"), file.get<int64_t>("/", "steps")};
}

Record read_record(const Hdf5Reader& file) {
  Record record;
  static_cast<ProblemRecord&>(record) =
      read_problem(file, file.get<int64_t>("/", "format_version"));
  for_each_operator_setting([&]<class Value>(const char* name, Value Record::*member) {
    if (name != std::string_view("history")) record.*member = file.get<Value>("/settings", name);
  });
  record.history = read_history(file);
  const auto sources = file.get<int64_t>("/sources", "count");
  for (int64_t index = 0; index < sources; ++index)
    record.sources.push_back(read_source(file, text("/sources/", index)));
  check_record(file, record);
  return record;
}

SavedProblem read_problem_of_run(const std::string& path) {
  const Hdf5Reader file(path);
  read_state(file, path);
  return {read_history(file), read_problem(file, file.get<int64_t>("/", "format_version"))};
}

}  // namespace tdbem::io
