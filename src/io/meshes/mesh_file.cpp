#include "io/meshes/mesh_file.hpp"

#include <fmt/format.h>

#include "base/bytes.hpp"
#include "io/hdf5/reader.hpp"
#include "io/meshes/polygons.hpp"
#include "io/module.hpp"
#include "io/text/decode.hpp"
#include "io/text/fields.hpp"
#include "io/text/numbers.hpp"

namespace bluecap {
namespace {

/// The words of a text, line by line, without comments and empty lines.
class Lines {
 public:
  Lines(std::string bytes, const std::string& source)
      : text_(decode_text(std::move(bytes), source)), rest_(text_), source_(source) {}

  Fields words;

  /// A backslash at a line's end joins the next to it.
  bool next() {
    words.clear();
    for (bool goes_on = true; goes_on && !rest_.empty(); ++line_) {
      const std::string_view line = take_line(rest_);
      split_fields(trim(line.substr(0, line.find('#'))), ' ', part_);
      std::erase(part_, "");
      words.insert(words.end(), part_.begin(), part_.end());
      goes_on = words.empty() || words.back() == "\\";
      if (goes_on && !words.empty()) words.pop_back();
    }
    return !words.empty();
  }

  void require_next() {
    if (!next()) throw InputError(source_ + ": the file is truncated, or its header claims too much");
  }

  double number(std::size_t word) const {
    if (word >= words.size())
      throw InputError(fmt::format("{}, line {}: a number is missing", source_, line_));
    const std::string_view field = words[word].substr(0, words[word].find('/'));
    auto value = parse_plain_number(field);
    if (!value) value = parse_ungrouped_number(field);
    if (!value)
      throw InputError(
          fmt::format("{}, line {}: '{}' stands where a number should", source_, line_, excerpt(field)));
    return *value;
  }

  Position place(std::size_t first) const { return {number(first), number(first + 1), number(first + 2)}; }

 private:
  std::string text_;
  std::string_view rest_;
  const std::string& source_;
  Fields part_;
  std::int64_t line_ = 0;
};

/// A binary file may begin with "solid" too, but has zero bytes in its count of triangles.
bool is_text_stl(const Path& path) {
  const std::string start = read_file(path, 0, 512);
  const bool is_utf16 = start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff");
  return is_utf16 || start.find('\0') == std::string::npos;
}

Mesh read_stored_mesh(const Path& path) {
  const hdf5::Reader file(path);
  const auto rows_of = [&](const std::string& name) {
    const hdf5::Extents extents = file.extents(name);
    if (extents.size() != 2 || extents[1] != 3)
      throw InputError(fmt::format("{}: {} is not [count, 3]", path.string(), name));
    return Range{0, 3 * extents[0]};
  };
  const auto vertices = file.read<double>("/mesh/vertices", rows_of("/mesh/vertices"));
  const auto corners = file.read<std::int32_t>("/mesh/triangles", rows_of("/mesh/triangles"));
  return {from_bytes<Position>(std::as_bytes(std::span(vertices))),
          from_bytes<std::array<std::int32_t, 3>>(std::as_bytes(std::span(corners)))};
}

}  // namespace

Mesh parse_obj_mesh(std::string bytes, const std::string& source) {
  Polygons polygons(source);
  for (Lines lines(std::move(bytes), source); lines.next();) {
    if (lines.words[0] == "v") polygons.vertices.push_back(lines.place(1));
    if (lines.words[0] != "f") continue;
    lines.number(3);
    for (std::size_t word = 1; word < lines.words.size(); ++word) {
      const double index = lines.number(word);
      polygons.add_corner(index < 0 ? index + static_cast<double>(polygons.vertices.size()) : index - 1);
    }
    polygons.end_face();
  }
  return std::move(polygons).triangulated();
}

Mesh parse_off_mesh(std::string bytes, const std::string& source) {
  Lines lines(std::move(bytes), source);
  lines.require_next();
  if (const std::size_t mark = lines.words[0].find("OFF"); mark != std::string_view::npos) {
    if (lines.words[0].find_first_not_of("STCN") < mark)
      throw InputError(source + ": only 3D OFF files are read");
    lines.words[0].remove_prefix(mark + 3);  // the counts may follow, even without a space
    std::erase(lines.words, "");
    if (lines.words.empty()) lines.require_next();
  }
  const double vertices = lines.number(0);
  const double faces = lines.number(1);
  Polygons polygons(source);
  while (static_cast<double>(polygons.vertices.size()) < vertices) {
    lines.require_next();
    polygons.vertices.push_back(lines.place(0));
  }
  for (std::int64_t face = 0; static_cast<double>(face) < faces; ++face) {
    lines.require_next();
    for (std::size_t corner = 1; static_cast<double>(corner) <= lines.number(0); ++corner)
      polygons.add_corner(lines.number(corner));
    polygons.end_face();
  }
  if (lines.next()) throw InputError(source + ": it has more lines than its header says");
  return std::move(polygons).triangulated();
}

Mesh parse_text_stl_mesh(std::string bytes, const std::string& source) {
  Polygons polygons(source);
  bool ended = false;
  for (Lines lines(std::move(bytes), source); lines.next();) {
    const std::string keyword = lower_case(lines.words[0]);
    if (keyword == "vertex") {
      polygons.add_corner(static_cast<double>(polygons.vertices.size()));
      polygons.vertices.push_back(lines.place(1));
    }
    if (keyword == "endloop") polygons.end_face();
    ended = keyword.starts_with("endsolid") || (ended && keyword != "facet");
  }
  if (!ended) throw InputError(source + ": it has no line 'endsolid', so it is truncated or not an STL file");
  return std::move(polygons).triangulated();
}

bool stores_mesh(const Path& path) {
  if (extension_of(path) != ".h5") return false;
  const hdf5::Reader file(path);
  return lookup(file.attributes("/"), "format") == Value("bluecap") && file.has("mesh");
}

Mesh read_mesh(const Path& path) {
  if (stores_mesh(path)) return read_stored_mesh(path);
  const std::string extension = extension_of(path);
  if (extension == ".obj") return parse_obj_mesh(read_file(path), path);
  if (extension == ".off") return parse_off_mesh(read_file(path), path);
  if (extension == ".ply") return parse_ply_mesh(read_file(path), path);
  if (extension != ".stl" && extension != ".gltf" && extension != ".glb")
    throw InputError(path.string() + ": a mesh's extension must be one of .obj .ply .off .stl .gltf .glb");
  if (is_text_stl(path) && extension == ".stl") return parse_text_stl_mesh(read_file(path), path);
  return load_module<SceneReader>("assimp").read(path);
}

}  // namespace bluecap
