#include "transport/twin_table.hpp"

#include "core/twins.hpp"

namespace lightkiln {

std::vector<std::uint32_t> twin_table(const World& world) {
  std::vector<std::uint32_t> table;
  const auto add_twins_within = [&](const Shape& shape) {
    const std::vector<Twin> twins =
        find_twins(shape.count(), [&](std::uint32_t i) { return world.corners(shape.triangle(i)); });
    for (std::size_t i = 0; i < twins.size(); ++i) {
      if (twins[i].triangle == no_index) continue;
      const std::uint32_t triangle = shape.triangle(i);
      const std::uint32_t twin = shape.triangle(twins[i].triangle);
      // A pane that lies against a wall is not that wall's other side.
      if (world.material(triangle).is_see_through() != world.material(twin).is_see_through()) continue;
      table.resize(world.triangles.size(), shader::none);
      table[triangle] = twin << 2U | twins[i].first_corner;
    }
  };
  add_twins_within(world.geometry().flattened());
  for (const Shape& prototype : world.prototypes) add_twins_within(prototype);
  return table;
}

}  // namespace lightkiln
