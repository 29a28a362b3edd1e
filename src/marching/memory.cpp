#include "marching/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <limits>
#include <optional>
#include <string_view>

#include "marching/history_kernels.hpp"
#include "mesh/box_tree.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// Keeps the estimate of a million faces under a second. Beyond it, clusters are skipped evenly.
constexpr int64_t most_sampled_pairs = 1 << 21;

/// Sums over tiles.
struct TileSizes {
  double bytes = 0;
  double entries = 0;
  double near_runs = 0;
  double present_entries = 0;  ///< Those of A_0.

  void add(const Tile& tile, double weight) {
    bytes += weight * static_cast<double>(PackedTile::bytes_for(tile));
    entries += weight * static_cast<double>(tile.entries);
    for (const LagRun& run : tile.runs) {
      if (run.first <= near_lags) near_runs += weight;
      if (run.first <= 0) present_entries += weight;
    }
  }
};

/// A run's length is nearly a sum of one term for each of its elements, so one tile of each cluster
/// with a partner far along the list stands for all. Tiles on the diagonal differ, and count apart.
TileSizes sample_tiles(const Discretisation& discretisation, const std::vector<Cluster>& clusters,
                       const WeakForm& form) {
  TileAssembler assembler(discretisation, form, make_integrator(discretisation, form, {}), {});
  const int64_t count = std::ssize(clusters);
  const int64_t elements = std::ssize(discretisation.elements) / count + 1;
  const int64_t samples = std::clamp<int64_t>(most_sampled_pairs / (elements * elements), 1, count);
  const double weight = static_cast<double>(count) / static_cast<double>(samples);
  constexpr double golden_ratio = 0.6180339887498949;
  TileSizes sizes;
  for (int64_t sample = 0; sample < samples; ++sample) {
    const int64_t row = sample * count / samples;
    sizes.add(assembler.lay_out(clusters[row], clusters[row]), weight);
    if (count == 1) break;
    const auto others = static_cast<double>(count - 1);
    const double along = std::fmod(golden_ratio * static_cast<double>(sample + 1), 1);
    const int64_t column = (row + 1 + static_cast<int64_t>(along * others)) % count;
    sizes.add(assembler.lay_out(clusters[row], clusters[column]), weight * others / 2);
  }
  return sizes;
}

/// The entries of A_0 are sorted in a few copies, and CHOLMOD's factor is copied into panels. On a
/// surface the factor has about log₂(unknowns) entries for each of the matrix.
double factor_bytes(double entries, double unknowns) {
  constexpr double bytes_per_entry = 3 * sizeof(Entry);
  constexpr double bytes_per_factor_entry = 2 * sizeof(double) + sizeof(int64_t);
  const double fill = std::min(entries * std::log2(unknowns), unknowns * unknowns / 2);
  return bytes_per_entry * entries + bytes_per_factor_entry * fill;
}

std::string read_system_file(const std::string& path) {
  std::array<char, 4096> buffer{};
  std::FILE* file = std::fopen(path.c_str(), "re");
  if (file == nullptr) return {};
  const size_t length = std::fread(buffer.data(), 1, buffer.size(), file);
  std::fclose(file);
  return {buffer.data(), length};
}

/// The number that follows `key`, if there is one.
std::optional<int64_t> number_in(const std::string& path, std::string_view key = "") {
  const std::string content = read_system_file(path);
  size_t at = content.find(key);
  if (at != std::string::npos) at = content.find_first_not_of(" \t", at + key.size());
  int64_t number = 0;
  if (at == std::string::npos ||
      std::from_chars(&content[at], content.data() + content.size(), number).ec != std::errc())
    return std::nullopt;
  return number;
}

/// How one version of Linux's control groups names its files.
struct GroupFiles {
  const char* line;
  const char* root;
  const char* limit;
  const char* anonymous;
};

/// The least that this process's group, or one above it, has left. Cached files count as free.
int64_t free_in_control_group(const GroupFiles& files) {
  const std::string groups = read_system_file("/proc/self/cgroup");
  int64_t least = std::numeric_limits<int64_t>::max();
  size_t start = groups.find(files.line);
  if (start == std::string::npos) return least;
  start += std::string_view(files.line).size();
  for (std::string group = groups.substr(start, groups.find('\n', start) - start);;) {
    const std::string folder = files.root + group;
    if (const auto limit = number_in(folder + files.limit))
      least =
          std::min(least, *limit - number_in(folder + "/memory.stat", files.anonymous).value_or(0));
    const size_t slash = group.rfind('/');
    if (slash == std::string::npos) return least;
    group.resize(slash);
  }
}

int64_t free_on_machine() {
  const auto kibibytes = number_in("/proc/meminfo", "MemAvailable:");
  return std::min({kibibytes ? *kibibytes * 1024 : sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE),
                   free_in_control_group({"0::", "/sys/fs/cgroup", "/memory.max", "anon"}),
                   free_in_control_group({":memory:", "/sys/fs/cgroup/memory",
                                          "/memory.limit_in_bytes", "total_rss"})});
}

int64_t free_address_space() {
  constexpr int64_t unlimited = std::numeric_limits<int64_t>::max();
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur > unlimited) return unlimited;
  return static_cast<int64_t>(limit.rlim_cur) -
         number_in("/proc/self/status", "VmSize:").value_or(0) * 1024;
}

int64_t processes_on_machine(const Processes& processes) {
  if (processes.size() == 1) return 1;
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  const auto machine = static_cast<double>(std::hash<std::string_view>()(name.data()));
  return std::ranges::count(value_of_each_process(processes, machine), machine);
}

std::string byte_text(double bytes) {
  const bool large = bytes >= 1e9;
  const double units = bytes / (large ? 1e9 : 1e6);
  return text(units < 100 ? std::round(units * 100) / 100 : std::round(units),
              large ? " GB" : " MB");
}

}  // namespace

double estimate_bytes(const Discretisation& discretisation, const OperatorSettings& settings) {
  const Problem& problem = discretisation.problem;
  Box box;
  for (const Element& element : discretisation.elements) box.add(bounding_box(element.corners));
  const double lags = box.diagonal() / problem.step_length();

  // With so short a step, the sizes are those of a longer one in proportion.
  const double shortening = std::max(1.0, lags / Cluster::widest);
  std::optional<Discretisation> coarser;
  if (shortening > 1) {
    coarser = discretisation;
    coarser->problem.requested_time_step = box.diagonal() / Cluster::widest / problem.speed;
  }
  const Discretisation& sampled = coarser ? *coarser : discretisation;
  const std::vector<Cluster> clusters = make_clusters(sampled);
  const TileSizes sizes = sample_tiles(sampled, clusters, WeakForm(sampled));

  const auto unknowns = static_cast<double>(discretisation.unknowns());
  const auto threads = static_cast<double>(settings.context.threads());
  const auto tiles = static_cast<double>(clusters.size() * (clusters.size() + 1)) / 2;
  double shared = shortening * sizes.bytes;
  double own = shared / tiles * std::min(threads, tiles);
  own += factor_bytes(sizes.present_entries, unknowns);
  // The past, and blocks of loads and of each thread's sums.
  own += sizeof(double) * unknowns * (lags + block_steps.back() * (8 + 2 * threads));
  if (settings.storage == StorageKind::packed) {
    // The sums of the further rounds of shares, in the two levels that can afford them.
    if (threads > 1)
      own += std::min(shared / 25, sizeof(double) * unknowns * block_steps.back() * 3 * threads);
    shared += 2 * sizes.near_runs * (sizeof(NearLags) + sizeof(int32_t));
  } else {
    shared += shortening * sizes.entries * (sizeof(double) + sizeof(int64_t));
    own += sizeof(int64_t) * unknowns * lags;
  }
  return own + shared / static_cast<double>(settings.context.processes.size());
}

int64_t allowed_bytes(const OperatorSettings& settings) {
  const Processes& processes = settings.context.processes;
  const int64_t neighbours = processes_on_machine(processes);
  int64_t allowed = settings.memory_limit;
  processes.together([&] {
    if (allowed == 0) allowed = std::min(free_on_machine() / neighbours, free_address_space());
  });
  return std::max<int64_t>(allowed, 0);
}

void require_memory(double needed, int64_t allowed, const std::string& what, const char* advice) {
  if (!(needed <= static_cast<double>(allowed)))
    fail(TDBEM_ERROR_MEMORY, what, " needs an estimated ", byte_text(needed),
         " of memory, but this process may use ", byte_text(static_cast<double>(allowed)), ": ",
         advice);
}

}  // namespace tdbem
