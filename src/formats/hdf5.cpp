#include "formats/hdf5.hpp"

#include <fcntl.h>
#include <hdf5.h>
#include <unistd.h>

#include <bit>
#include <cerrno>
#include <cstdlib>
#include <mutex>
#include <system_error>
#include <utility>

#include "support/safe_call.hpp"

namespace tdbem::io {
namespace {

static_assert(std::is_same_v<hid_t, int64_t>, "HDF5 1.10 or later is needed");
static_assert(std::endian::native == std::endian::little, "checksums are of little-endian bytes");

constexpr const char* checksum_name = "crc32";

/// Holds HDF5 for this thread and silences it, and then gives the host its error handler back.
class Hdf5Lock {
 public:
  Hdf5Lock() : lock_(mutex) {
    H5Eget_auto2(H5E_DEFAULT, &handler_, &handler_data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  ~Hdf5Lock() { H5Eset_auto2(H5E_DEFAULT, handler_, handler_data_); }

 private:
  static inline std::recursive_mutex mutex;
  std::lock_guard<std::recursive_mutex> lock_;
  H5E_auto2_t handler_ = nullptr;
  void* handler_data_ = nullptr;
};

/// HDF5 1.10 leaks a block whose checksum fails, and at exit complains of it at length, unless its
/// printing is off by then. Handlers run in reverse order, so this one comes before HDF5's own.
void silence_at_exit() {
  static std::once_flag once;
  std::call_once(once, [] { std::atexit([] { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); }); });
}

template <class Element>
hid_t type_of() {
  if (std::is_same_v<Element, double>) return H5T_NATIVE_DOUBLE;
  return std::is_same_v<Element, int64_t> ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT8;
}

hid_t create_text_type(size_t bytes) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, bytes);
  return type;
}

hid_t create_access_list() {
  const hid_t list = H5Pcreate(H5P_FILE_ACCESS);
  // The format of HDF5 1.8 is the oldest with checksums on its own structure.
  H5Pset_libver_bounds(list, H5F_LIBVER_V18, H5F_LIBVER_V18);
  // Without this buffer a write fails where it is made, not in a close that cannot recover.
  H5Pset_sieve_buf_size(list, 0);
  // Files are never changed in place, and cluster file systems often have no locks.
  H5Pset_file_locking(list, false, true);
  return list;
}

/// H5Dread or H5Dwrite on some rows of a dataset.
template <class Transfer, class Value>
herr_t transfer_rows(Transfer transfer, hid_t dataset, int64_t first, int64_t width,
                     std::span<Value> values) {
  if (values.empty()) return 0;
  const std::array<hsize_t, 2> start{static_cast<hsize_t>(first), 0};
  const std::array<hsize_t, 2> count{values.size() / width, static_cast<hsize_t>(width)};
  const Hdf5Object in_memory(H5Screate_simple(2, count.data(), nullptr));
  const Hdf5Object in_file(H5Dget_space(dataset));
  if (H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr) <
      0)
    return -1;
  return transfer(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values.data());
}

herr_t write_attribute(hid_t object, const char* name, hid_t type, const void* value) {
  const Hdf5Object scalar(H5Screate(H5S_SCALAR));
  const Hdf5Object attribute(H5Acreate2(object, name, type, scalar, H5P_DEFAULT, H5P_DEFAULT));
  return H5Awrite(attribute, type, value);
}

herr_t write_checksum(hid_t dataset, int64_t sum) {
  return write_attribute(dataset, checksum_name, H5T_NATIVE_INT64, &sum);
}

}  // namespace

bool Hdf5Object::close() {
  if (id_ < 0) return true;
  const Hdf5Lock lock;
  return H5Idec_ref(std::exchange(id_, -1)) >= 0;
}

void with_hdf5(const std::function<void()>& work) {
  const Hdf5Lock lock;
  work();
}

Hdf5Writer::Hdf5Writer(const std::string& path, int64_t bytes) : path_(path), output_(path) {
  reserve(output_, path, bytes);
  const Hdf5Lock lock;
  const Hdf5Object access(create_access_list());
  file_.emplace(
      checked(H5Fcreate(output_.partial_path().c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access)));
}

Hdf5Writer::~Hdf5Writer() {
  // An abandoned file is emptied, so that HDF5 finds room for what it writes on closing.
  if (file_) static_cast<void>(ftruncate(output_.descriptor(), 0) == 0);
}

int64_t Hdf5Writer::checked(int64_t result) const {
  if (result >= 0) return result;
  fail(TDBEM_ERROR_FILE, "cannot write ", path_, ": ", std::generic_category().message(errno));
}

void Hdf5Writer::add_group(const std::string& name) {
  const Hdf5Lock lock;
  const Hdf5Object group(
      checked(H5Gcreate2(*file_, name.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)));
}

template <class Value>
void Hdf5Writer::set(const std::string& object, const char* name, const Value& value) {
  const Hdf5Lock lock;
  const Hdf5Object owner(checked(H5Oopen(*file_, object.c_str(), H5P_DEFAULT)));
  if constexpr (std::is_same_v<Value, std::string>) {
    const Hdf5Object type(create_text_type(value.size() + 1));
    checked(write_attribute(owner, name, type, value.c_str()));
  } else {
    checked(write_attribute(owner, name, type_of<Value>(), &value));
  }
}

int64_t Hdf5Writer::create_dataset(const std::string& name, int64_t type, int64_t rows,
                                   int64_t width) {
  const std::array<hsize_t, 2> shape{static_cast<hsize_t>(rows), static_cast<hsize_t>(width)};
  const Hdf5Object space(H5Screate_simple(width > 0 ? 2 : 1, shape.data(), nullptr));
  return checked(
      H5Dcreate2(*file_, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
}

template <class Element>
void Hdf5Writer::write(const std::string& name, const std::vector<Element>& values, int64_t width) {
  const Hdf5Lock lock;
  const hid_t type = type_of<Element>();
  const int64_t rows = std::ssize(values) / std::max<int64_t>(width, 1);
  Hdf5Object dataset(create_dataset(name, type, rows, width));
  if (rows > 0) checked(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  checked(write_checksum(dataset, checksum(std::as_bytes(std::span(values)))));
  checked(dataset.close() ? 0 : -1);
}

void Hdf5Writer::begin_rows(const std::string& name, int64_t rows, int64_t width) {
  const Hdf5Lock lock;
  rows_.emplace(create_dataset(name, H5T_NATIVE_DOUBLE, rows, width));
  width_ = std::max<int64_t>(width, 1);
  rows_written_ = 0;
  rows_checksum_ = 0;
}

void Hdf5Writer::append(std::span<const double> values) {
  const Hdf5Lock lock;
  checked(transfer_rows(H5Dwrite, *rows_, rows_written_, width_, values));
  rows_written_ += std::ssize(values) / width_;
  rows_checksum_ = checksum(std::as_bytes(values), rows_checksum_);
}

void Hdf5Writer::end_rows() {
  const Hdf5Lock lock;
  checked(write_checksum(*rows_, rows_checksum_));
  checked(rows_->close() ? 0 : -1);
#ifdef SYNC_FILE_RANGE_WRITE
  // The disk can take these while the rest is computed, which shortens the wait in `commit`.
  sync_file_range(output_.descriptor(), 0, 0, SYNC_FILE_RANGE_WRITE);
#endif
}

void Hdf5Writer::close() {
  const Hdf5Lock lock;
  checked(H5Fflush(*file_, H5F_SCOPE_LOCAL));
  checked(file_->close() ? 0 : -1);
  file_.reset();
}

Hdf5Reader::Hdf5Reader(const std::string& path)
    : path_(path), bytes_(Descriptor(path, O_RDONLY).size()) {
  const Hdf5Lock lock;
  const Hdf5Object access(H5Pcreate(H5P_FILE_ACCESS));
  // HDF5 shares a file that one driver opens twice, and then insists on equal settings. Hosts use
  // the default driver, so with another they and we are independent. With no flags, the
  // logging driver is a copy of the default.
  H5Pset_fapl_log(access, nullptr, 0, 0);
  H5Pset_file_locking(access, false, true);
  errno = 0;
  file_.emplace(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
  if (*file_ >= 0) return;
  const int cause = errno;
  // HDF5_USE_FILE_LOCKING overrides our setting.
  for (const int of_system : {EWOULDBLOCK, ENOLCK, EMFILE, ENFILE, ENOMEM, EIO, ESTALE})
    if (cause == of_system)
      fail(TDBEM_ERROR_FILE, "cannot open ", path, ": ",
           cause == EWOULDBLOCK ? "another program has it open for writing"
                                : std::generic_category().message(cause));
  refuse("it is cut short, or is no HDF5 file");
}

void Hdf5Reader::refuse(const std::string& reason) const {
  silence_at_exit();
  fail(TDBEM_ERROR_FORMAT, path_, " is damaged: ", reason);
}

int64_t Hdf5Reader::checked(int64_t result, const std::string& name) const {
  if (result < 0) refuse(text(name, " is missing or unreadable"));
  return result;
}

bool Hdf5Reader::has(const std::string& object, const char* attribute) const {
  const Hdf5Lock lock;
  return checked(H5Aexists_by_name(*file_, object.c_str(), attribute, H5P_DEFAULT), object) > 0;
}

template <class Value>
Value Hdf5Reader::get(const std::string& object, const char* name) const {
  const Hdf5Lock lock;
  const std::string what = text("the attribute ", name, " of ", object);
  const Hdf5Object attribute(
      checked(H5Aopen_by_name(*file_, object.c_str(), name, H5P_DEFAULT, H5P_DEFAULT), what));
  const Hdf5Object space(H5Aget_space(attribute));
  if (H5Sget_simple_extent_npoints(space) != 1) refuse(what + " is not a single value");
  if constexpr (std::is_same_v<Value, std::string>) {
    std::array<char, 256> word{};
    const Hdf5Object type(create_text_type(word.size() - 1));
    checked(H5Aread(attribute, type, word.data()), what);
    return word.data();
  } else {
    Value value{};
    checked(H5Aread(attribute, type_of<Value>(), &value), what);
    return value;
  }
}

int64_t Hdf5Reader::count_values(int64_t dataset, const std::string& name,
                                 int64_t element_bytes) const {
  // Far above what h5repack's compression makes of a run.
  constexpr int64_t greatest_compression = 64;
  const Hdf5Object space(H5Dget_space(dataset));
  const int64_t count = checked(H5Sget_simple_extent_npoints(space), name);
  if (count > bytes_ / element_bytes * greatest_compression)
    refuse(text(name, " promises ", count, " values, more than the file holds"));
  return count;
}

template <class Element>
std::vector<Element> Hdf5Reader::read(const std::string& name) const {
  std::vector<Element> values = read_foreign<Element>(name, SIZE_MAX);
  verify(name, checksum(std::as_bytes(std::span(values))));
  return values;
}

template <class Element>
std::vector<Element> Hdf5Reader::read_foreign(const std::string& name, size_t limit) const {
  const Hdf5Lock lock;
  const Hdf5Object dataset(checked(H5Dopen2(*file_, name.c_str(), H5P_DEFAULT), name));
  const Hdf5Object stored(H5Dget_type(dataset));
  const hid_t type = sizeof(Element) == 1 ? hid_t{stored} : type_of<Element>();
  const auto bytes = static_cast<int64_t>(H5Tget_size(type));
  if (bytes == 0 || H5Tdetect_class(type, H5T_VLEN) != 0 || H5Tis_variable_str(type) != 0)
    refuse(name + " has values of no fixed length");
  const size_t count = count_values(dataset, name, bytes) * bytes / sizeof(Element);
  if (count > limit)
    fail(TDBEM_ERROR_FORMAT, path_, ": the length of ", name, " is past the limit of ", limit);
  std::vector<Element> values(count);
  if (count > 0)
    checked(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()), name);
  return values;
}

std::vector<std::string> Hdf5Reader::list(const std::string& group) const {
  const Hdf5Lock lock;
  std::vector<std::string> names;
  const Hdf5Object opened(H5Gopen2(*file_, group.c_str(), H5P_DEFAULT));
  if (opened < 0) return names;
  const auto add = [](hid_t, const char* name, const H5L_info_t*, void* all) {
    return safe_call([&] { static_cast<std::vector<std::string>*>(all)->emplace_back(name); }) ==
                   TDBEM_SUCCESS
               ? 0
               : -1;
  };
  checked(H5Literate(opened, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names), group);
  return names;
}

int64_t Hdf5Reader::count_rows(const std::string& name, int64_t width) const {
  const Hdf5Lock lock;
  const Hdf5Object dataset(checked(H5Dopen2(*file_, name.c_str(), H5P_DEFAULT), name));
  const Hdf5Object space(H5Dget_space(dataset));
  std::array<hsize_t, H5S_MAX_RANK> shape{};
  if (H5Sget_simple_extent_dims(space, shape.data(), nullptr) != 2 ||
      shape[1] != static_cast<hsize_t>(width))
    refuse(text(name, " does not have rows of ", width, " values"));
  return count_values(dataset, name, sizeof(double)) / width;
}

void Hdf5Reader::read_rows(const std::string& name, int64_t first, int64_t width,
                           std::span<double> values) const {
  const Hdf5Lock lock;
  const Hdf5Object dataset(checked(H5Dopen2(*file_, name.c_str(), H5P_DEFAULT), name));
  checked(transfer_rows(H5Dread, dataset, first, width, values), name);
}

void Hdf5Reader::verify(const std::string& name, uint32_t sum) const {
  if (get<int64_t>(name, checksum_name) != sum) refuse(name + " does not match its checksum");
}

template void Hdf5Writer::set(const std::string&, const char*, const double&);
template void Hdf5Writer::set(const std::string&, const char*, const int64_t&);
template void Hdf5Writer::set(const std::string&, const char*, const std::string&);
template void Hdf5Writer::write(const std::string&, const std::vector<double>&, int64_t);
template void Hdf5Writer::write(const std::string&, const std::vector<int64_t>&, int64_t);
template void Hdf5Writer::write(const std::string&, const std::vector<char>&, int64_t);
template double Hdf5Reader::get(const std::string&, const char*) const;
template int64_t Hdf5Reader::get(const std::string&, const char*) const;
template std::string Hdf5Reader::get(const std::string&, const char*) const;
template std::vector<double> Hdf5Reader::read(const std::string&) const;
template std::vector<int64_t> Hdf5Reader::read(const std::string&) const;
template std::vector<char> Hdf5Reader::read(const std::string&) const;
template std::vector<double> Hdf5Reader::read_foreign(const std::string&, size_t) const;
template std::vector<int64_t> Hdf5Reader::read_foreign(const std::string&, size_t) const;
template std::vector<char> Hdf5Reader::read_foreign(const std::string&, size_t) const;

}  // namespace tdbem::io
