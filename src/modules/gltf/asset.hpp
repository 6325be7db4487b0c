#pragma once

#include <map>
#include <set>

#include "io/input_file.hpp"
#include "json.hpp"

namespace bluecap::gltf {

/// A glTF or GLB file: its JSON, and the buffers behind it. Only the buffers that are asked for are read.
class Asset {
 public:
  /// `bytes` must outlive it. URIs are relative to `folder`. Refuses extensions that it cannot honour.
  Asset(std::string_view bytes, Path folder);

  const Json& root() const { return root_; }

  /// An element of one of the root's arrays, such as "nodes".
  const Json& item(const char* array, std::size_t index) const;

  /// The bytes of a buffer view.
  std::string_view view(std::size_t index);

  /// Of the file, and of the buffers so far.
  std::size_t bytes_read() const { return bytes_read_; }

  std::set<std::string> warnings;

 private:
  std::string_view buffer(std::size_t index);

  Path folder_;
  Json root_;
  std::optional<std::string_view> binary_chunk_;
  std::map<std::size_t, std::string> buffers_;
  std::size_t bytes_read_;
};

/// Rewrites the geometry of glTF 1.0, whose objects have names in place of indices, as that of 2.0.
Json from_version_1(const Json& old, std::set<std::string>& warnings);

/// The bytes of a data URI, or the first `length` of the file that a URI names.
std::string read_uri(std::string_view uri, const Path& folder, std::size_t length);

}  // namespace bluecap::gltf
