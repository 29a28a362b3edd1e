#include "driver/out_directory.hpp"

#include <unistd.h>

#include <cerrno>
#include <filesystem>

#include "formats/disk.hpp"

namespace tdbem::io::driver {

namespace files = std::filesystem;

OutDirectory::~OutDirectory() {
  if (created_) rmdir(path_.c_str());
}

void OutDirectory::create() {
  std::error_code problem;
  created_ = files::create_directories(path_, problem);
  if (problem)
    fail(TDBEM_ERROR_FILE, "cannot create the directory ", path_, ": ", problem.message());
  if (access(path_.c_str(), W_OK | X_OK) != 0)
    fail(TDBEM_ERROR_FILE, "cannot write to ", path_, ": ", std::generic_category().message(errno));
}

std::vector<std::string> OutDirectory::names() const {
  std::vector<std::string> found;
  for (const files::directory_entry& entry : files::directory_iterator(path_))
    found.push_back(entry.path().filename());
  return found;
}

double OutDirectory::free_bytes() const {
  std::error_code unknown;  // It then gives the greatest number.
  return static_cast<double>(files::space(path_, unknown).available);
}

double OutDirectory::used_bytes() const {
  double total = 0;
  for (const files::directory_entry& entry : files::directory_iterator(path_)) {
    std::error_code no_file;
    const auto size = static_cast<double>(entry.file_size(no_file));
    if (!no_file) total += size;
  }
  return total;
}

void OutDirectory::require_none(const std::vector<std::string>& names, const char* advice) const {
  for (const std::string& name : names)
    if (file_exists(path_of(name)))
      fail(TDBEM_ERROR_FILE, path_of(name), " already exists: choose another --out, or pass ",
           advice);
}

void OutDirectory::require_no_input(const std::vector<std::string>& names,
                                    const Options& options) const {
  std::error_code missing;
  std::vector<std::string> inputs = {options.probes.path, options.far_field.path,
                                     options.signal.path, options.face_admittances.path,
                                     options.frequencies.path};
  for (const TransducerChoice& driver : options.transducers) inputs.push_back(driver.path);
  for (const WallChoice& wall : options.walls) inputs.push_back(wall.material.path);
  for (const SourceChoice& source : options.sources)
    inputs.insert(inputs.end(), {source.directions.path, source.path});
  for (const std::string& input : inputs)
    for (const std::string& name : names)
      if (!input.empty() && files::equivalent(input, path_of(name), missing))
        fail(TDBEM_ERROR_ARGUMENT, "the input ", input, " has the name of a result in ", path_,
             ": rename it, or choose another --out");
}

void OutDirectory::remove(const std::vector<std::string>& names) const {
  for (const std::string& name : names) remove_file(path_of(name));
}

}  // namespace tdbem::io::driver
