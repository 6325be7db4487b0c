#include "io/hdf5/writer.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <bluecap/error.hpp>
#include <fstream>
#include <limits>

#include "io/hdf5/reader.hpp"
#include "parallel/rendezvous.hpp"

namespace bluecap {

std::string version() { return BLUECAP_VERSION; }

namespace hdf5 {
namespace {

constexpr std::int64_t metadata_room = 16 << 10;  // for the file, and for each object
constexpr std::int64_t bytes_at_once = 1 << 30;   // MPI counts are int
constexpr double patience = 5;  // seconds for which a rank that has failed waits for the others

void set_attribute(Id object, const std::string& name, const Value& value) {
  const auto write = [&](Id type, const void* data) {
    const Handle attribute =
        H5Acreate2(object, name.c_str(), type, Handle(H5Screate(H5S_SCALAR)), H5P_DEFAULT, H5P_DEFAULT);
    check(H5Awrite(attribute, type, data));
  };
  if (const auto* whole = std::get_if<std::int64_t>(&value)) write(H5T_NATIVE_INT64, whole);
  if (const auto* real = std::get_if<double>(&value)) write(H5T_NATIVE_DOUBLE, real);
  if (const auto* flag = std::get_if<bool>(&value)) {  // as h5py stores one
    const Handle type = H5Tenum_create(H5T_NATIVE_INT8);
    for (const std::int8_t member : {0, 1})
      check(H5Tenum_insert(type, member == 0 ? "FALSE" : "TRUE", &member));
    write(type, flag);
  }
  if (const auto* text = std::get_if<std::string>(&value)) {
    const Handle type = H5Tcopy(H5T_C_S1);
    check(H5Tset_size(type, H5T_VARIABLE));
    check(H5Tset_cset(type, H5T_CSET_UTF8));
    const char* const characters = text->c_str();
    write(type, &characters);
  }
}

}  // namespace

Writer::Writer(Team team, const Path& path, OutputFile::Writers writers) : Writer(std::move(team)) {
  path_ = path;
  Bytes name;
  team_.on_root([&] {
    output_.emplace(path, writers).reserve(metadata_room);
    append_all<char>(name, output_->temporary().native());
  });
  team_.broadcast(name);
  Path temporary = std::string(reinterpret_cast<const char*>(name.data()), name.size());
  // Before the collective call, in which a rank that could not see the file would leave the others waiting.
  attempt([&] {
    if (team_.size() == 1) return;
    temporary = shared_path_.emplace(temporary).path();
    if (!std::fstream(temporary))
      throw Error(fmt::format("rank {} cannot open it; all hosts must share its folder", team_.rank()));
  });
  attempt([&] {
    const Handle access = file_access();
    if (team_.size() > 1) check(H5Pset_fapl_mpio(access, team_.handle(), MPI_INFO_NULL));
    file_ = H5Fcreate(temporary.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access);
  });
  set_attributes("/", {{"format", "bluecap"}, {"format_version", format_version}, {"version", version()}});
}

Writer::Writer(Team team) : team_(std::move(team)), rescue_(team_.split(0)) {}

/// To close the file is collective. So a rank that is alone here leaves it open, and goes on to report its
/// error.
Writer::~Writer() {
  if (file_ >= 0 && !all_arrive(rescue_, patience)) H5Iinc_ref(file_);
}

/// HDF5's own collective calls may be in `work`: every rank makes the same ones. A rank that fails in one may
/// leave the others waiting there, and then throws alone.
void Writer::attempt(const std::function<void()>& work) const {
  std::exception_ptr failure;
  try {
    work();
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  try {
    if (!all_arrive(team_, failure ? patience : std::numeric_limits<double>::infinity()))
      std::rethrow_exception(failure);
    team_.together([&] {
      if (failure) std::rethrow_exception(failure);
    });
  } catch (const Error& error) {
    throw Error(fmt::format("cannot write {}: {}", path_.string(), error.what()));
  }
}

/// MPI-IO may hang on a full disk, or report success, so space is claimed before every write.
void Writer::reserve(std::int64_t more) {
  reserved_ += more + metadata_room;
  team_.on_root([&] { output_->reserve(reserved_); });
}

void Writer::set_attributes(const std::string& object, const Record& attributes) {
  std::int64_t size = 0;
  for (const auto& [name, value] : attributes) size += 256 + std::ssize(to_text(value));
  reserve(size);
  attempt([&] {
    const Handle target = H5Oopen(file_, object.c_str(), H5P_DEFAULT);
    for (const auto& [name, value] : attributes) {
      if (check(H5Aexists(target, name.c_str())) == 0) set_attribute(target, name, value);
    }
  });
}

void Writer::create(const std::string& name, const Extents& extents, Element element,
                    std::int64_t element_size) {
  std::int64_t size = element_size;
  for (const std::int64_t extent : extents) size *= extent;
  reserve(size);
  attempt([&] {
    const Handle links = H5Pcreate(H5P_LINK_CREATE);
    check(H5Pset_create_intermediate_group(links, 1));
    const Handle creation = H5Pcreate(H5P_DATASET_CREATE);
    check(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
    check(H5Pset_obj_track_times(creation, false));
    Handle(H5Dcreate2(file_, name.c_str(), native_type(element), select(extents, {}), links, creation,
                      H5P_DEFAULT))
        .close();
  });
}

void Writer::write(const std::string& name, Element element, std::int64_t element_size, std::int64_t first,
                   std::span<const std::byte> bytes) {
  while (team_.any(!bytes.empty())) {
    const auto piece = bytes.first(std::min<std::size_t>(bytes.size(), bytes_at_once));
    const std::int64_t count = std::ssize(piece) / element_size;
    attempt([&] {
      Handle dataset = H5Dopen2(file_, name.c_str(), H5P_DEFAULT);
      const Handle transfer = H5Pcreate(H5P_DATASET_XFER);
      if (team_.size() > 1) check(H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE));
      check(H5Dwrite(dataset, native_type(element), select({count + 1}, {0, count}),
                     select(extents_of(dataset), {first, first + count}), transfer,
                     piece.empty() ? static_cast<const void*>(&count) : piece.data()));
      dataset.close();
    });
    first += count;
    bytes = bytes.subspan(piece.size());
  }
}

void Writer::absorb(const Path& other) {
  const Reader source(other);
  set_attributes("/", source.attributes("/"));
  reserve(static_cast<std::int64_t>(std::filesystem::file_size(other)));
  attempt([&] {
    for (const std::string& name : source.top_level()) {
      if (check(H5Lexists(file_, name.c_str(), H5P_DEFAULT)) > 0) continue;
      check(H5Ocopy(source.id(), name.c_str(), file_, name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
    }
  });
}

void Writer::commit() {
  attempt([&] {
    if (team_.size() > 1) check(H5Fflush(file_, H5F_SCOPE_GLOBAL));  // every node syncs its own part

    file_.close();
  });
  team_.on_root([&] {
    haddr_t size = 0;
    check(H5Fget_eoa(Handle(H5Fopen(output_->temporary().c_str(), H5F_ACC_RDONLY, file_access())), &size));
    std::filesystem::resize_file(output_->temporary(), size);  // gives back what was claimed and not used
    output_->commit();
  });
}

}  // namespace hdf5
}  // namespace bluecap
