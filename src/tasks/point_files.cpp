#include "tasks/point_files.hpp"

#include "io/points/point_file.hpp"

namespace bluecap {

operations::PointReader PointFiles::reader() const { return open_point_file; }

}  // namespace bluecap
