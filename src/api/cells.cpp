#include <bluecap/cells.hpp>

#include "execute.hpp"
#include "operations/cells.hpp"
#include "options.hpp"
#include "parallel/gather_lists.hpp"

namespace bluecap {

Cells cells(const PointSet& points, const CellsOptions& options, const Execution& execution) {
  operations::CellsRequest request;
  request.input = "points";
  request.read_points = [&](const std::string& name) { return source_of({&points, 1}, name); };
  take_domain(options, request);

  Cells result;
  execute(execution, request,
          [&](const Team& team, const operations::CellsProblem& problem, Observer& observer) {
            Cells own = operations::cells(team, problem, observer);
            result = {team.all_gather(own.measure), team.all_gather(own.mass),
                      all_gather_lists(team, std::move(own.polygons)),
                      all_gather_lists(team, std::move(own.neighbours))};
          });
  return result;
}

}  // namespace bluecap
