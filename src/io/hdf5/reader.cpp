#include "io/hdf5/reader.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <bluecap/error.hpp>

#include "io/hdf5/writer.hpp"

namespace bluecap::hdf5 {
namespace {

constexpr double most_compression = 1100;  // just above what deflate can reach

std::string read_text(Id attribute, Id type) {
  if (check(H5Tis_variable_str(type)) == 0) {
    std::string text(H5Tget_size(type), '\0');
    check(H5Aread(attribute, type, text.data()));
    return text.substr(0, text.find('\0'));
  }
  char* characters = nullptr;
  check(H5Aread(attribute, type, &characters));
  const std::unique_ptr<char, herr_t (*)(void*)> owner(characters, H5free_memory);
  return characters == nullptr ? "" : characters;
}

Value read_value(Id attribute) {
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) return {};
  const Handle type = H5Aget_type(attribute);
  const auto read = [&](auto value, Id as) {
    check(H5Aread(attribute, as, &value));
    return value;
  };
  switch (H5Tget_class(type)) {
    case H5T_INTEGER:
      return read(std::int64_t(), H5T_NATIVE_INT64);
    case H5T_FLOAT:
      return read(double(), H5T_NATIVE_DOUBLE);
    case H5T_ENUM:
      return H5Tget_size(type) == 1 ? Value(read(std::int8_t(), type) != 0) : Value();
    case H5T_STRING:
      return read_text(attribute, type);
    default:
      return {};
  }
}

template <class Info>
herr_t add_name(hid_t /*object*/, const char* name, const Info* /*info*/, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

}  // namespace

Extents extents_of(Id dataset) {
  const Handle space = H5Dget_space(dataset);
  std::vector<hsize_t> sizes(check(H5Sget_simple_extent_ndims(space)));
  check(H5Sget_simple_extent_dims(space, sizes.data(), nullptr));
  return {sizes.begin(), sizes.end()};
}

Reader::Reader(Path path) : path_(std::move(path)) {
  read_file(path_, 0, 0);  // a missing or unreadable file gets its usual message
  attempt("this is not an HDF5 file, or it is damaged or truncated",
          [&] { file_ = H5Fopen(path_.c_str(), H5F_ACC_RDONLY, file_access()); });
  const Record root = attributes("/");
  const Value& stored = lookup(root, "format_version");
  if (lookup(root, "format") == Value("bluecap") && stored != Value(format_version)) {
    throw InputError(
        fmt::format("{}: its format_version is {}, and this bluecap reads version {}; use a newer release",
                    path_.string(), excerpt(to_text(stored)), format_version));
  }
}

void Reader::attempt(std::string_view what, const std::function<void()>& work) const {
  try {
    work();
  } catch (const Error& error) {
    throw InputError(fmt::format("{}: {} ({})", path_.string(), what, error.what()));
  }
}

bool Reader::has(const std::string& name) const { return H5Lexists(file_, name.c_str(), H5P_DEFAULT) > 0; }

std::vector<std::string> Reader::top_level() const {
  std::vector<std::string> names;
  attempt("the file is damaged",
          [&] { check(H5Literate(file_, H5_INDEX_NAME, H5_ITER_INC, nullptr, add_name, &names)); });
  return names;
}

Record Reader::attributes(const std::string& object) const {
  Record record;
  attempt(fmt::format("the attributes of {} are missing or damaged", object), [&] {
    const Handle source = H5Oopen(file_, object.c_str(), H5P_DEFAULT);
    std::vector<std::string> names;
    check(H5Aiterate2(source, H5_INDEX_NAME, H5_ITER_INC, nullptr, add_name, &names));
    for (const std::string& name : names) {
      record.emplace_back(name, read_value(Handle(H5Aopen(source, name.c_str(), H5P_DEFAULT))));
    }
  });
  return record;
}

Extents Reader::extents(const std::string& name) const {
  Extents sizes;
  attempt(fmt::format("the dataset {} is missing or damaged", name), [&] {
    sizes = extents_of(Handle(H5Dopen2(file_, name.c_str(), H5P_DEFAULT)));
    if (sizes.empty()) throw Error("it is a single value");
    double elements = 1;
    for (const std::int64_t size : sizes) elements *= static_cast<double>(static_cast<std::uint64_t>(size));
    if (elements > most_compression * static_cast<double>(std::filesystem::file_size(path_))) {
      throw Error(fmt::format("it claims the shape [{}], which the file is too small to hold",
                              fmt::join(sizes, ", ")));
    }
  });
  return sizes;
}

void Reader::read(const std::string& name, Element element, Range elements, void* values) const {
  if (elements.size() == 0) return;
  attempt(fmt::format("the dataset {} is missing or damaged", name), [&] {
    const Handle dataset = H5Dopen2(file_, name.c_str(), H5P_DEFAULT);
    check(H5Dread(dataset, native_type(element), select({elements.size()}, {0, elements.size()}),
                  select(extents_of(dataset), elements), H5P_DEFAULT, values));
  });
}

}  // namespace bluecap::hdf5
