#include "cli/out_directory.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>

#include "support/error.hpp"

namespace tdbem::cli {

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
    fail(TDBEM_ERROR_FILE, "cannot write to ", path_, ": ", std::strerror(errno));
}

bool OutDirectory::has(const std::string& name) const {
  std::error_code ignored;
  return files::exists(files::symlink_status(path_of(name), ignored));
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

void OutDirectory::require_none(const std::vector<std::string>& names, const char* advice) const {
  for (const std::string& name : names)
    if (has(name))
      fail(TDBEM_ERROR_FILE, path_of(name), " already exists: choose another --out, or pass ",
           advice);
}

void OutDirectory::require_no_input(const std::vector<std::string>& names,
                                    const Options& options) const {
  std::error_code missing;
  for (const std::string& input : {options.results.probes, options.results.far_field,
                                   options.source.signal, options.problem.admittance_file})
    for (const std::string& name : names)
      if (!input.empty() && files::equivalent(input, path_of(name), missing))
        fail(TDBEM_ERROR_ARGUMENT, "the input ", input, " has the name of a result in ", path_,
             ": rename it, or choose another --out");
}

void OutDirectory::remove(const std::vector<std::string>& names) const {
  for (const std::string& name : names)
    if (unlink(path_of(name).c_str()) != 0 && errno != ENOENT)
      fail(TDBEM_ERROR_FILE, "cannot remove ", path_of(name), ": ", std::strerror(errno));
}

void OutDirectory::write(const std::string& name, const std::string& content) const {
  const std::string path = path_of(name);
  const std::string partial = path + ".partial";
  if (std::FILE* const file = std::fopen(partial.c_str(), "w")) {
    const bool written = std::fputs(content.c_str(), file) >= 0;
    if (std::fclose(file) == 0 && written && std::rename(partial.c_str(), path.c_str()) == 0)
      return;
  }
  const int cause = errno;
  unlink(partial.c_str());
  fail(TDBEM_ERROR_FILE, "cannot write ", path, ": ", std::strerror(cause));
}

}  // namespace tdbem::cli
