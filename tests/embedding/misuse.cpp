#include "misuse.hpp"

#include <filesystem>
#include <fstream>
#include <limits>
#include <map>
#include <set>
#include <string>

#include "testing.h"

namespace embedding {
namespace {

using Names = std::vector<std::string>;

bool is_built(const std::string& header) {
#ifndef TDBEM_TEST_IO
  if (header.starts_with("io")) return false;
#endif
#ifndef TDBEM_TEST_MPI
  if (header == "mpi.h") return false;
#endif
  return header.ends_with(".h");
}

std::string name_before(const std::string& text, size_t end) {
  const size_t start = text.find_last_of(" *", end) + 1;
  return text.substr(start, end - start);
}

/// Each function that the headers declare, with the names of its parameters.
std::map<std::string, Names> read_headers() {
  std::map<std::string, Names> functions;
  for (const auto& header : std::filesystem::directory_iterator(TDBEM_TEST_HEADERS)) {
    if (!is_built(header.path().filename())) continue;
    std::string text;
    std::getline(std::ifstream(header.path()), text, '\0');
    for (size_t at = 0; (at = text.find("\nTDBEM_API", at)) != std::string::npos;) {
      at = text.find('(', at);
      Names& parameters = functions[name_before(text, at)];
      while (text[at] != ')') {
        at = text.find_first_of(",)", at + 1);
        parameters.push_back(name_before(text, at));
      }
    }
  }
  return functions;
}

const std::map<std::string, Names>& declared() {
  static const std::map<std::string, Names> functions = read_headers();
  return functions;
}

std::set<std::string> tested;

template <class Value>
std::vector<Argument> with_values(Argument argument, std::initializer_list<Value> values) {
  std::vector<Argument> arguments;
  for (const Value value : values) {
    argument.set(value);
    arguments.push_back(argument);
  }
  return arguments;
}

std::vector<Argument> bad_values(const Argument& valid, const std::string& name) {
  using Integer = std::numeric_limits<int64_t>;
  using Real = std::numeric_limits<double>;
  if (name.ends_with("_length"))
    return with_values<int64_t>(valid, {-1, valid.lenient ? -2 : valid.as<int64_t>() - 1});
  if (valid.lenient && valid.kind == Argument::Kind::real)
    return with_values(valid, {Real::quiet_NaN()});
  if (valid.lenient || name == "user") return {};
  switch (valid.kind) {
    case Argument::Kind::pointer: return with_values<void*>(valid, {nullptr});
    case Argument::Kind::enumerator: return with_values(valid, {-1, 1000});
    case Argument::Kind::integer: return with_values(valid, {Integer::min(), Integer::max()});
    default: return with_values(valid, {Real::quiet_NaN(), Real::infinity(), -Real::infinity()});
  }
}

}  // namespace

void spoil_arguments(const char* name, const Invoke& invoke, const std::vector<Argument>& valid) {
  const Names& parameters = declared().at(name);
  assert_int_equal(parameters.size(), valid.size());
  for (size_t index = 0; index < valid.size(); ++index) {
    for (const Argument& bad : bad_values(valid[index], parameters[index])) {
      std::vector<Argument> arguments = valid;
      arguments[index] = bad;
      tdbem_set_last_error(TDBEM_SUCCESS, "");
      const tdbem_status status = invoke(arguments.data());
      if (status != TDBEM_ERROR_ARGUMENT || *tdbem_last_error() == '\0')
        fail_test("%s with `%s` as %#lx: %s (%s)", name, parameters[index].c_str(), bad.bits,
                  tdbem_status_string(status), tdbem_last_error());
    }
  }
  check_status(invoke(valid.data()), TDBEM_SUCCESS, "", name, 0);
  mark_tested(name);
}

void mark_tested(const char* name) { tested.insert(name); }

void no_function_is_left_out(void**) {
  std::string missing;
  for (const auto& [name, parameters] : declared())
    if (!tested.contains(name)) missing += name + " ";
  assert_string_equal(missing.c_str(), "");
  assert_int_equal(tested.size(), declared().size());
  print_message("%zu functions\n", tested.size());
}

}  // namespace embedding
