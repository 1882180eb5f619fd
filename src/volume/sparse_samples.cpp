#include "volume/sparse_samples.hpp"

#include <fmt/core.h>

#include "core/decimal.hpp"
#include "transport/cast.hpp"

namespace lightkiln {
namespace {

constexpr double max_columns = 1U << 22U;
constexpr int max_floors = 64;
constexpr int thinning = 4;
/// Steeper faces are walls.
constexpr float min_upward = 0.5F;

/// Walks down one vertical line from surface to surface.
struct Column {
  dvec3 top{0};       ///< Of the stretch that is walked next.
  bool thin = false;  ///< Whether it also has samples in the open air.
  bool done = false;
  std::vector<glm::dvec4> samples;

  /// Between the top and a surface, or the bottom of the volume.
  void add_stretch(double bottom, bool on_floor, double spacing, double low) {
    for (const double layer : {0.5, 1.5}) {
      if (on_floor && bottom + layer * spacing < top.y)
        samples.emplace_back(top.x, bottom + layer * spacing, top.z, 1.5 * spacing);
    }
    const double step = thinning * spacing;
    const double clear = bottom + (on_floor ? 2 * spacing : 0);
    for (double index = std::ceil((clear - low) / step - 0.5); thin && low + (index + 0.5) * step < top.y; ++index)
      samples.emplace_back(top.x, low + (index + 0.5) * step, top.z, 1.5 * step);
  }
};

}  // namespace

std::vector<glm::dvec4> place_samples(const DeviceScene& device_scene, const VolumeGrid& grid,
                                      const VolumeSettings& settings) {
  const Bounds<dvec3> bounds = grid.bounds();
  const double spacing = 2 * grid.cell * settings.placement_scale;
  const dvec3 counts = max(round(bounds.size() / spacing), 1.0);
  if (const double most = counts.x * counts.z * std::max(counts.y / 64, 1.0); most > max_columns)
    throw Error(Failure::usage,
                fmt::format("the volume would have about {} sparse samples; raise --volume-placement-scale",
                            decimal(2 * most, 2)));
  const ivec3 size(counts.x, 1, counts.z);
  std::vector<Column> columns(volume_of(size));
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const ivec3 place = unflatten(i, size);
    columns[i] = {bounds.low + bounds.size() * (dvec3(place) + dvec3(0.5, 1, 0.5)) / dvec3(size),
                  place % thinning == min(ivec3(thinning / 2), size - 1)};
  }

  const World& world = device_scene.world();
  const double slack = 1e-3 * spacing;
  for (int floor = 0; floor < max_floors && !std::ranges::all_of(columns, &Column::done); ++floor) {
    cast_for_each(
        device_scene, columns.size(), 1,
        [&](std::size_t i, shader::Ray* ray) {
          *ray = {columns[i].top - world.origin,
                  static_cast<float>(columns[i].top.y - bounds.low.y + slack),
                  {0, -1, 0},
                  0};
          return columns[i].done ? 0 : 1;
        },
        [&](std::size_t i, std::span<const shader::Hit> hits) {
          Column& column = columns[i];
          if (column.done) return;
          column.done = hits[0].triangle == shader::none;
          if (column.done) return column.add_stretch(bounds.low.y, false, spacing, bounds.low.y);
          const double bottom = column.top.y - hits[0].distance;
          // A stretch that ends on a back face is inside something.
          if ((hits[0].triangle & shader::hit_back_face) == 0) {
            const shader::Face face = world.face(hits[0]);
            const vec3 normal = normalize(cross(face.b - face.a, face.c - face.a));
            column.add_stretch(bottom, normal.y > min_upward, spacing, bounds.low.y);
          }
          column.top.y = bottom - slack;
          column.done = column.top.y <= bounds.low.y;
        });
  }

  std::vector<glm::dvec4> places;
  for (const Column& column : columns) {
    std::ranges::copy_if(column.samples, std::back_inserter(places), [&](const glm::dvec4& place) {
      return settings.bounds.empty() || std::ranges::any_of(settings.bounds, [&](const Box& box) {
               return to_bounds(box).distance_to(place) == 0;
             });
    });
  }
  return places;
}

Harmonics SparseSamples::at(const dvec3& point) const {
  if (places.empty() ||
      std::ranges::none_of(bounds, [&](const Bounds<dvec3>& box) { return box.distance_to(point) == 0; }))
    return {};
  const auto share_of = [&](const glm::dvec4& place) { return distance(dvec3(place), point) / place.w; };
  std::vector<std::pair<std::size_t, double>> near;
  double total = 0;
  for (std::size_t i = 0; i < places.size(); ++i) {
    // A small radius marks a sample that knows the place better.
    if (const double share = share_of(places[i]); share < 1)
      total += near.emplace_back(i, (1 - share * share) / (places[i].w * places[i].w)).second;
  }
  if (near.empty()) return light[std::ranges::min_element(places, {}, share_of) - places.begin()];
  ProbeLight sum;
  for (const auto& [i, weight] : near) sum.add({light[i]}, static_cast<float>(weight / total));
  return sum.sh;
}

}  // namespace lightkiln
