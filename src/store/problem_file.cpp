#include "store/problem_file.hpp"

namespace tdbem::io {
namespace {

constexpr const char* inputs_attribute = "prepared_from";
constexpr const char* interior_attribute = "absorbing_interior";
constexpr const char* fluids_attribute = "has_fluids";

/// Calls `visit(dataset, array, width)` for each of a record's arrays.
template <class MaybeConstRecord, class Visit>
void for_each_array(MaybeConstRecord& record, bool has_fluids, const Visit& visit) {
  visit("/mesh/vertices", record.vertices, 3);
  visit("/mesh/corners", record.corners, 0);
  visit("/mesh/face_sizes", record.face_sizes, 0);
  visit("/mesh/groups", record.groups, 0);
  visit("/mesh/face_origins", record.face_origins, 0);
  visit("/mesh/named_groups", record.named_groups, 0);
  visit("/mesh/group_names", record.group_names, 0);
  visit("/settings/admittances", record.admittances, 0);
  if (record.preparation)
    for_each_array_of(*record.preparation,
                      [&](const char* name, auto& values) { visit(name, values, 0); });
  if (has_fluids) {
    visit("/settings/fluids", record.fluids, 2);
    visit("/settings/face_fluids", record.face_fluids, 0);
  }
  if (record.format_version < 2) return;
  visit("/settings/mirrors", record.mirrors, 3);
  visit("/settings/face_materials", record.face_materials, 0);
  visit("/settings/branch_counts", record.branch_counts, 0);
  visit("/settings/branches", record.branches, 3);
}

}  // namespace

int64_t problem_bytes(const ProblemRecord& record) {
  int64_t bytes = 8 * Hdf5Writer::dataset_overhead;
  for_each_array(
      record, !record.face_fluids.empty(), [&](const char*, const auto& values, int64_t) {
        bytes += Hdf5Writer::dataset_overhead + std::ssize(std::as_bytes(std::span(values)));
      });
  return bytes;
}

void write_problem(Hdf5Writer& file, const ProblemRecord& record) {
  for (const char* group : {"/mesh", "/settings"}) file.add_group(group);
  if (record.preparation) {
    file.add_group("/prepared");
    file.set("/", inputs_attribute, record.preparation->inputs);
  }
  for_each_problem_setting(
      [&](const char* name, auto member) { file.set("/settings", name, record.*member); });
  if (record.has_absorbing_interior) file.set<int64_t>("/settings", interior_attribute, 1);
  if (!record.face_fluids.empty()) file.set<int64_t>("/settings", fluids_attribute, 1);
  for_each_array(record, !record.face_fluids.empty(),
                 [&](const char* name, const auto& values, int64_t width) {
                   file.write(name, values, width);
                 });
}

bool has_preparation(const Hdf5Reader& file) { return file.has("/", inputs_attribute); }

ProblemRecord read_problem(const Hdf5Reader& file, int64_t version) {
  ProblemRecord record;
  record.format_version = version;
  record.has_absorbing_interior = file.has("/settings", interior_attribute);
  if (has_preparation(file))
    record.preparation.emplace().inputs = file.get<std::string>("/", inputs_attribute);
  for_each_problem_setting([&]<class Value>(const char* name, Value ProblemRecord::*member) {
    record.*member = file.get<Value>("/settings", name);
  });
  for_each_array(record, file.has("/settings", fluids_attribute),
                 [&]<class Element>(const char* name, std::vector<Element>& values, int64_t) {
                   values = file.read<Element>(name);
                 });
  return record;
}

}  // namespace tdbem::io
