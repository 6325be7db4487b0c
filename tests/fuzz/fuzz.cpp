// libFuzzer targets for the parsers that are ours. A refusal is fine; any other end is a bug.
#include <bluecap/error.hpp>
#include <cstdlib>

#include "batch/run.hpp"
#include "geometry/mesh.hpp"
#include "io/images/canvas.hpp"
#include "io/meshes/mesh_file.hpp"
#include "io/points/npy.hpp"
#include "io/points/parsers.hpp"
#include "io/text/capacities.hpp"

namespace bluecap::fuzz {

void require_whole(const ParsedPoints& points) {
  if (points.dim < 1 || points.coordinates.empty() ||
      points.coordinates.size() % (points.sets * points.dim) != 0)
    std::abort();
}

void require_whole(Canvas& canvas) {
  const Image image = canvas.finish().image;
  if (image.values.size() != image.width * image.height * image.channels) std::abort();
}

void text(const std::string& bytes) {
  if (bytes.size() % 3 == 0) parse_capacities(bytes, "f", 2);
  require_whole(parse_text_points(bytes, "f", {.has_sets = bytes.size() % 2 == 0}));
}

void psa(const std::string& bytes) {
  require_whole(bytes.starts_with('%') ? parse_eps_points(bytes, "f") : parse_rps_points(bytes, "f"));
}

void mesh(const std::string& bytes) {
  require_whole(bytes.starts_with("ply") ? parse_ply_points(bytes, "f") : parse_obj_points(bytes, "f"));
}

void surface(const std::string& bytes) {
  const auto parse = bytes.starts_with("OFF")
                         ? parse_off_mesh
                         : (bytes.starts_with("solid") ? parse_text_stl_mesh : parse_obj_mesh);
  check_mesh(bytes.starts_with("ply") ? parse_ply_mesh(bytes, "f") : parse(bytes, "f"), "f");
}

void npy(const std::string& bytes) {
  const auto header = NpyHeader::parse(bytes, bytes.size(), "f");
  std::int64_t count = 1;
  for (const std::int64_t extent : header.extents) count *= extent;
  const Range stored = header.bytes_for({count / 2, count});
  header.decode({count / 2, count}, bytes.substr(stored.first, stored.size()));
}

void netpbm(const std::string& bytes) {
  Canvas canvas("f", {1, 1});
  decode_netpbm(bytes, canvas);
  require_whole(canvas);
}

void radiance(const std::string& bytes) {
  Canvas canvas("f", {3, 0, true});
  decode_radiance(bytes, canvas);
  require_whole(canvas);
}

void job(const std::string& bytes) {
  const Job parsed = parse_job(bytes, "f");
  Run(parsed, parsed.runs() - 1).forecast(3);
}

}  // namespace bluecap::fuzz

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  try {
    bluecap::fuzz::FUZZ_TARGET({data, size});
  } catch (const bluecap::InputError&) {
  }
  return 0;
}
