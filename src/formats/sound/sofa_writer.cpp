#include "formats/sound/sofa_writer.hpp"

#include <netcdf.h>
#include <tdbem/version.h>

#include <cmath>
#include <ctime>
#include <map>
#include <numbers>
#include <utility>

#include "formats/hdf5.hpp"
#include "support/shared_library.hpp"

namespace tdbem::io {
namespace {

/// netCDF brings some forty libraries with it, which no other task should wait for.
struct NetcdfLibrary : SharedLibrary {
  NetcdfLibrary() : SharedLibrary(TDBEM_NETCDF_SONAME) {}

  TDBEM_LOADED_FUNCTION(nc_create);
  TDBEM_LOADED_FUNCTION(nc_def_dim);
  TDBEM_LOADED_FUNCTION(nc_def_var);
  TDBEM_LOADED_FUNCTION(nc_def_var_deflate);
  TDBEM_LOADED_FUNCTION(nc_put_att_text);
  TDBEM_LOADED_FUNCTION(nc_put_var_double);
  TDBEM_LOADED_FUNCTION(nc_close);
  TDBEM_LOADED_FUNCTION(nc_strerror);
};

const NetcdfLibrary& netcdf() {
  static const NetcdfLibrary library;
  return library;
}

using Attributes = std::vector<std::pair<const char*, std::string>>;

/// A netCDF-4 file whose dimensions are named by single letters.
class NetcdfFile {
 public:
  NetcdfFile(const OutputFile& output, std::string path) : path_(std::move(path)) {
    require(netcdf().nc_create(output.partial_path().c_str(), NC_NETCDF4 | NC_CLOBBER, &file_));
  }
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;
  ~NetcdfFile() {
    if (file_ >= 0) library_.nc_close(file_);
  }

  void add_dimension(char name, size_t length) {
    require(library_.nc_def_dim(file_, std::string(1, name).c_str(), length, &dimensions_[name]));
  }

  void describe(int variable, const Attributes& attributes) const {
    for (const auto& [name, value] : attributes)
      require(library_.nc_put_att_text(file_, variable, name, value.size(), value.c_str()));
  }

  void add_variable(const char* name, std::string_view shape, const std::vector<double>& values,
                    const Attributes& attributes = {}) {
    std::vector<int> dimensions;
    for (const char letter : shape) dimensions.push_back(dimensions_.at(letter));
    int variable = 0;
    require(library_.nc_def_var(file_, name, NC_DOUBLE, static_cast<int>(shape.size()),
                                dimensions.data(), &variable));
    // libmysofa reads only data that is shuffled and compressed, as SOFA's own toolbox writes it.
    require(library_.nc_def_var_deflate(file_, variable, 1, 1, 1));
    describe(variable, attributes);
    require(library_.nc_put_var_double(file_, variable, values.data()));
  }

  void close() { require(library_.nc_close(std::exchange(file_, -1))); }

 private:
  void require(int status) const {
    if (status != NC_NOERR)
      fail(TDBEM_ERROR_FILE, "cannot write ", path_, ": ", library_.nc_strerror(status));
  }

  const NetcdfLibrary& library_ = netcdf();
  std::string path_;
  int file_ = -1;
  std::map<char, int> dimensions_;
};

std::string present_date() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> buffer{};
  std::strftime(buffer.data(), buffer.size(), "%Y-%m-%d %H:%M:%S", gmtime_r(&now, &parts));
  return buffer.data();
}

Attributes global_attributes(const HeadImpulseResponses& responses) {
  const std::string date = present_date();
  return {{"Conventions", "SOFA"},
          {"Version", "2.1"},
          {"SOFAConventions", "SimpleFreeFieldHRIR"},
          {"SOFAConventionsVersion", "1.0"},
          {"APIName", "tdbem"},
          {"APIVersion", tdbem_version_string()},
          {"AuthorContact", "unknown"},
          {"Organization", "unknown"},
          {"License", "No license provided, ask the author for permission"},
          {"DataType", "FIR"},
          {"RoomType", "free field"},
          {"DateCreated", date},
          {"DateModified", date},
          {"Title", text("HRTF of ", responses.title)},
          {"DatabaseName", "tdbem"},
          {"ListenerShortName", responses.title.empty() ? "mesh" : responses.title},
          {"Comment", responses.comment}};
}

/// Azimuth from 0 to 360 and elevation, in degrees, and distance.
std::vector<double> spherical(const std::vector<double>& xyz) {
  constexpr double degrees = 180 / std::numbers::pi;
  std::vector<double> positions;
  for (size_t first = 0; first < xyz.size(); first += 3) {
    const double across = std::hypot(xyz[first], xyz[first + 1]);
    positions.insert(
        positions.end(),
        {std::fmod(degrees * std::atan2(xyz[first + 1], xyz[first]) + 360, 360),
         degrees * std::atan2(xyz[first + 2], across), std::hypot(across, xyz[first + 2])});
  }
  return positions;
}

}  // namespace

void require_sofa_writer() { netcdf(); }

void write_sofa(const std::string& path, const HeadImpulseResponses& responses) {
  const size_t positions = responses.positions.size() / 3;
  const auto& [left, right] = responses.ears;
  const size_t samples = std::max(left.size(), right.size()) / positions;
  const double half = responses.ear_distance / 2;  // Readers want the ears on the y axis.
  const size_t ears = left.empty() || right.empty() ? 1 : 2;
  std::vector<double> receivers = {0, left.empty() ? -half : half, 0, 0, -half, 0};
  receivers.resize(3 * ears);
  std::vector<double> data;
  for (size_t position = 0; position < positions; ++position)
    for (const std::vector<double>& ear : responses.ears)
      for (size_t sample = 0; sample < samples && !ear.empty(); ++sample)
        data.push_back(ear[sample * positions + position]);

  OutputFile output(path);
  constexpr int64_t overhead = 1 << 17;
  reserve(output, path, 2 * std::ssize(std::as_bytes(std::span(data))) + overhead);
  with_hdf5([&] {
    NetcdfFile file(output, path);
    file.describe(NC_GLOBAL, global_attributes(responses));
    for (const auto& [name, length] : std::map<char, size_t>{
             {'I', 1}, {'C', 3}, {'R', ears}, {'E', 1}, {'N', samples}, {'M', positions}})
      file.add_dimension(name, length);
    const Attributes cartesian = {{"Type", "cartesian"}, {"Units", "metre"}};
    file.add_variable("ListenerPosition", "IC", {0, 0, 0}, cartesian);
    file.add_variable("ReceiverPosition", "RCI", receivers, cartesian);
    file.add_variable("SourcePosition", "MC", spherical(responses.positions),
                      {{"Type", "spherical"}, {"Units", "degree, degree, metre"}});
    file.add_variable("EmitterPosition", "ECI", {0, 0, 0}, cartesian);
    file.add_variable("ListenerUp", "IC", {0, 0, 1});
    file.add_variable("ListenerView", "IC", {1, 0, 0}, cartesian);
    file.add_variable("Data.IR", "MRN", data);
    file.add_variable("Data.SamplingRate", "I", {responses.rate}, {{"Units", "hertz"}});
    file.add_variable("Data.Delay", "IR", std::vector<double>(ears));
    file.close();
  });
  output.finish();
}

}  // namespace tdbem::io
