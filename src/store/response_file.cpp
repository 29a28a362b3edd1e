#include "store/response_file.hpp"

#include <algorithm>

#include "client/getters.hpp"
#include "support/error.hpp"

namespace tdbem::io {
namespace {

/// The state of version 2 has layouts that release 1.1.0 cannot read.
constexpr int64_t latest_response_version = 2;
constexpr const char* response_format_name = "tdbem response";

/// A response always has the datasets of mirrors and materials.
constexpr int64_t version_of_problem = 2;

constexpr int64_t numbers_at_once = 1 << 17;

}  // namespace

void write_response_file(const std::string& path, ProblemRecord problem, const std::string& history,
                         tdbem_response response) {
  const int64_t size = count_of(response, TDBEM_RESPONSE_STATE_SIZE);
  problem.format_version = version_of_problem;
  Hdf5Writer file(
      path, problem_bytes(problem) + size * int64_t{sizeof(double)} + Hdf5Writer::dataset_overhead);
  file.set("/", "format", std::string(response_format_name));
  file.set("/", "format_version", latest_response_version);
  file.set("/", "history", history);
  write_problem(file, problem);
  file.begin_rows("/state", size, 0);
  std::vector<double> part;
  for (int64_t first = 0; first < size; first += numbers_at_once) {
    part.resize(std::min(numbers_at_once, size - first));
    check(tdbem_response_get_state_part(response, first, part.data(), std::ssize(part)));
    file.append(part);
  }
  file.end_rows();
  file.close();
  file.commit();
}

SavedProblem read_problem_of_response(const std::string& path) {
  const Hdf5Reader file(path);
  if (!file.has("/", "format") || file.get<std::string>("/", "format") != response_format_name)
    file.refuse("it is not a response of tdbem");
  if (const auto version = file.get<int64_t>("/", "format_version");
      version < 1 || version > latest_response_version)
    fail(TDBEM_ERROR_FORMAT, path, " has format version ", version,
         ", which needs a later release");
  SavedProblem saved{file.get<std::string>("/", "history"), {}};
  if (has_preparation(file)) saved.problem = read_problem(file, version_of_problem);
  return saved;
}

std::vector<double> read_response_state(const std::string& path) {
  return Hdf5Reader(path).read<double>("/state");
}

}  // namespace tdbem::io
