#include "tasks/inherit.hpp"

#include "geometry/region.hpp"
#include "tasks/image_files.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {

bool makes_volume(const Record& made) {
  const std::string region = to_text(lookup(made, "region"));
  return lookup(made, "mesh") == Value() && (lookup(made, "dim") == Value(std::int64_t{3}) ||
                                             (!region.empty() && dim_of(parse_region(region)) == 3));
}

void inherit_density(Task& analysis, Record made) {
  const Parameters parameters = analysis.parameters();
  const Record own = values_of(parameters);
  const auto has_model = [](const Record& values) {
    return lookup(values, "mesh") != Value() || lookup(values, "inside") != Value();
  };
  if (has_model(made) && !has_model(own)) {
    for (const char* const name : {"mesh", "outer", "inside", "density", "face-weights"}) {
      if (lookup(made, name) != Value() &&
          (lookup(own, name) == Value() || lookup(own, name) == Value(false)))
        std::ranges::find(parameters, name, &Parameter::name)->set(to_text(lookup(made, name)));
    }
    return;
  }
  if (lookup(own, "density") != Value() || lookup(own, "density-image") != Value()) return;
  // Only pictures of ink have a tone, and the sphere has no capacities.
  if (lookup(made, "gamma") == Value() || lookup(made, "domain") == Value("sphere")) return;
  extend(made, {{"density-image", lookup(made, "image")}});
  operations::DensityInput names;
  ImageFiles images;
  for (const Parameter& setting : density_parameters(names) + images.parameters()) {
    const Value& value = lookup(made, setting.name);
    if (value != Value()) std::ranges::find(parameters, setting.name, &Parameter::name)->set(to_text(value));
  }
}

}  // namespace bluecap
