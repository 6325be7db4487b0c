#include "operations/cells.hpp"

#include <numeric>

#include "geometry/cell_pieces.hpp"
#include "io/cell_files.hpp"
#include "io/drawings/drawing.hpp"
#include "io/points/point_writer.hpp"
#include "measure/spatial/cells.hpp"
#include "parallel/gather_lists.hpp"
#include "tasks/arrays.hpp"
#include "tasks/check_outputs.hpp"
#include "tasks/commands.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

constexpr std::array<std::string_view, 7> cell_formats{".geojson", ".csv", ".tsv", ".h5",
                                                       ".svg",     ".pdf", ".png"};

/// Takes places from the user's units to a sheet, whose longer side is 1 and whose y points down.
class Sheet {
 public:
  explicit Sheet(const Shape& shape) : region_(shape.region.value_or(whole_region(shape.space))) {
    const bool follows_picture = shape.density.raster && !shape.density.raster_region;
    y_points_down_ = follows_picture || (shape.space.domain == Domain::box && !shape.region);
    const Position sides = difference(region_.high, region_.low);
    const double latitude = shape.reference.degrees ? (region_.low[1] + region_.high[1]) / 2 : 0;
    const double narrowing = std::cos(latitude * std::numbers::pi / 180);
    const double longest = std::max(narrowing * sides[0], sides[1]);
    scale_ = {narrowing / longest, 1 / longest};
  }

  Space space() const {
    const Position sides = difference(region_.high, region_.low);
    return {Domain::box, 2, {sides[0] * scale_[0], sides[1] * scale_[1], 1}};
  }

  void move(std::span<double, 2> place) const {
    place[0] = (place[0] - region_.low[0]) * scale_[0];
    place[1] = (y_points_down_ ? place[1] - region_.low[1] : region_.high[1] - place[1]) * scale_[1];
  }

 private:
  Region region_;
  bool y_points_down_;
  std::array<double, 2> scale_{};
};

/// Every rank gets the drawing. Collective.
Drawing drawing_of(const Team& team, const Ensemble& points, const Cells& cells, const std::string& title) {
  const Sheet sheet(points.shape);
  Drawing drawing{.dots = {sheet.space(), team.all_gather(points.coordinates)},
                  .cells = all_gather_lists(team, cells.polygons),
                  .title = title};
  for (std::size_t i = 0; i < drawing.dots.size(); ++i)
    sheet.move(std::span<double, 2>(&drawing.dots.coordinates[2 * i], 2));
  std::vector<double> areas;
  for (Polygons& cell : drawing.cells) {
    for (std::vector<Polygons::Ring>& rings : cell.rings) {
      for (Polygons::Ring& ring : rings)
        std::ranges::for_each(ring, [&](auto& corner) { sheet.move(corner); });
    }
    cell.degrees = false;
    if (!cell.rings.empty()) areas.push_back(std::abs(area_of(cell)));
  }
  // The pens suit the smaller cells.
  const auto small = areas.begin() + std::ssize(areas) / 4;
  std::ranges::nth_element(areas, small);
  drawing.radius = std::min(std::sqrt(*small) / 12, 0.005);
  drawing.line_width = drawing.radius / 2;
  drawing.pixels = std::llround(std::clamp(2 / drawing.radius, 2000.0, 8000.0));
  return drawing;
}

class CellsTask : public Task {
 public:
  CellsTask() { read_from_files(request_, layer_); }

  Parameters parameters() override {
    return placing_parameters(request_) + point_file_parameters(point_files_) +
           Parameters{layer_parameter(layer_)};
  }

  std::span<const std::string_view> extensions() const override { return cell_formats; }

  Work resolve(const Team& team, const Files& files, Observer& observer) override {
    checked_outputs(team, *this, files);
    team.on_root([&] { std::ranges::for_each(files.outputs, prepare_to_draw); });
    operations::warn_unused(observer, {{"layer", !layer_.empty() && request_.density.picture.name.empty()}},
                            "without a picture");
    operations::CellsRequest request = request_;
    operations::PointReader reader = point_reader(point_files_);
    if (files.arrays != nullptr) {
      files.arrays->supply(reader);
      files.arrays->supply(request);
    }
    request.input = files.inputs.front();
    team.together([&] { source_ = reader(request.input); });
    request.read_points = [this](const std::string&) { return source_; };  // so the file is parsed once
    const operations::CellsProblem problem = operations::resolve(team, request, observer);
    for (const std::string& output : files.outputs) {
      const bool needs_polygons = is_drawing(output) || extension_of(output) == ".geojson";
      if (needs_polygons && !has_polygon_cells(problem.density->geometry())) {
        throw InputError(
            fmt::format("{}: it needs polygons, but the domain is {}, where a cell has only a measure and a "
                        "mass; write .csv or .h5",
                        output, operations::describe(problem.stored)));
      }
    }
    const Record settings = values_of(parameters(), problem.choices);
    // A drawing, or a caller's arrays, hold all the cells on each rank.
    const bool gathers = has_polygon_cells(problem.density->geometry()) &&
                         (files.arrays != nullptr || std::ranges::any_of(files.outputs, is_drawing));
    operations::Demand demand = problem.demand;
    demand.bytes = [own = demand.bytes, whole = gathers ? 800 * static_cast<double>(problem.shape.points)
                                                        : 0](int ranks) { return own(ranks) + whole; };
    return {problem.stored, settings, demand, [=, this](Observer& watcher) {
              demand.require(team);
              return find_and_write(team, files, problem, settings, watcher);
            }};
  }

 private:
  Record find_and_write(const Team& team, const Files& files, const operations::CellsProblem& problem,
                        const Record& settings, Observer& observer) const {
    const Cells cells = operations::cells(team, problem, observer);
    const bool has_polygons = has_polygon_cells(problem.density->geometry());
    Record figures{{"points", problem.shape.points},
                   {"where", operations::describe(problem.stored)},
                   {"total_measure", total_of(team, cells.measure)}};
    if (files.arrays != nullptr) put_cells(team, files.arrays->results, cells, has_polygons);
    if (files.outputs.empty()) return figures;

    const Range own = team.share(problem.shape.points);
    const Ensemble points = operations::stored_points(team, problem);
    std::vector<std::int64_t> rows(own.size());
    std::iota(rows.begin(), rows.end(), own.first);
    // A job's last output is joined to the file of its points, so that lacks nothing.
    std::vector<std::string> tables(files.outputs.begin(),
                                    files.outputs.end() - (files.job_folder.empty() ? 0 : 1));
    std::erase_if(tables, is_drawing);
    const PointTable table = table_to_carry(team, source_, false, tables);
    const PointSource source{source_, table, rows, true};
    warn_of_left_out(source, problem.shape.classes, tables, observer);

    const std::string title = Path(source_.name).filename();
    for (const std::string& output : files.outputs) {
      if (is_drawing(output)) {
        const Drawing drawing = drawing_of(team, points, cells, title);
        team.on_root([&] { write_drawing(output, drawing); });
        continue;
      }
      const PointFormat& format = point_format(output, Access::write);
      const PointTable added = table_of_cells(cells, own.first, has_polygons, format.extension == ".geojson");
      if (format.holds_column != nullptr) warn_of_namesakes(output, table, added, observer);
      const auto annotate = [&](hdf5::Writer& file) {
        file.set_attributes("/", {{"command", "cells"}, {"source", title}});
        file.set_attributes("/", figures);
        file.set_attributes("/", settings);
        put_cells(team, file, cells, has_polygons);
      };
      format.write({team, output, points, annotate, &source, &added});
    }
    return figures;
  }

  static void warn_of_namesakes(const std::string& output, const PointTable& given, const PointTable& added,
                                Observer& observer) {
    for (const PointTable::Column& column : added.columns) {
      if (std::ranges::count(given.columns, column.name, &PointTable::Column::name) > 0)
        observer.warn(fmt::format("{0}: its column '{1}' is the cells', so the points' own is named '{1}_2'",
                                  output, column.name));
    }
  }

  PointFileOptions point_files_;
  std::string layer_;
  operations::CellsRequest request_;
  RawPoints source_;
};

}  // namespace

const Command cells_command{
    .name = "cells",
    .make = make_task<CellsTask>,
    .inputs = Command::Inputs::one,
    .prints_figures = true,
    .in_jobs = Command::InJobs::measures_points,
    .summary = "Give each point's Voronoi cell, with its measure and its mass",
    .example = "bluecap cells plots.geojson --inside field.geojson -o cells.geojson -o cells.svg"};

}  // namespace bluecap
