#include <map>

#include "render/baked_scene.hpp"
#include "scene/measure.hpp"

namespace lightkiln {
namespace {

/// A node's static instances. Baking cuts meshes up, so it is known by its place, its bounds and its area.
struct Object {
  std::vector<std::uint32_t> instances;
  dmat4 to_world{1.0};
  Measure size;

  /// How far rounding may have moved it.
  [[nodiscard]] double rounding() const { return 1e-4 * length(size.bounds.size()); }

  [[nodiscard]] bool matches(const Object& other) const {
    const double slack = rounding();
    bool same = std::abs(size.area - other.size.area) <= 1e-3 * size.area &&
                distance(size.bounds.low, other.size.bounds.low) <= slack &&
                distance(size.bounds.high, other.size.bounds.high) <= slack;
    for (int axis = 0; axis < 3; ++axis)
      same = same && distance(to_world[axis], other.to_world[axis]) <= 1e-4 * length(to_world[axis]);
    return same;
  }
};

std::map<std::uint32_t, Object> list_objects(const Scene& scene, const std::vector<bool>& is_second_side) {
  std::map<std::uint32_t, Object> objects;
  const std::vector<Measure> sizes = measure_instances(scene, &Instance::is_scenery);
  for (std::uint32_t i = 0; i < scene.instances.size(); ++i) {
    const Instance& instance = scene.instances[i];
    if (!instance.is_scenery()) continue;
    Object& object = objects[instance.node];
    object.instances.push_back(i);
    object.to_world = instance.to_world;
    if (!is_second_side[i]) object.size.add(sizes[i]);
  }
  return objects;
}

/// Moves the images, materials and meshes of `from` to the end of those of `to`. Returns the first mesh's new index.
std::uint32_t append_assets(Scene& from, Scene& to) {
  const auto first_mesh = static_cast<std::uint32_t>(to.meshes.size());
  for (Mesh& mesh : from.meshes) to.meshes.emplace_back(std::move(mesh)).material += to.materials.size();
  const auto renumber = [&](std::optional<Texture>& texture) {
    if (texture) texture->image += to.images.size();
  };
  for (Material& material : from.materials) {
    for (auto* texture : Material::textures(material)) renumber(*texture);
    to.materials.push_back(material);
  }
  for (Light& light : from.lights) renumber(light.cookie);
  std::ranges::move(from.images, std::back_inserter(to.images));
  return first_mesh;
}

}  // namespace

void take_edited_scene(Scene edited, BakedScene& baked) {
  std::multimap<double, Object> built;  // By where each starts along X.
  for (auto& [node, object] : list_objects(baked.scene, baked.is_second_side))
    built.emplace(object.size.bounds.low.x, std::move(object));
  const std::map<std::uint32_t, Object> objects = list_objects(edited, std::vector<bool>(edited.instances.size()));
  const std::uint32_t first_mesh = append_assets(baked.scene, edited);

  // Instances keep their indices, which proxy volumes go by. One that has a baked twin is never shown.
  std::vector<std::uint32_t> page_of(edited.instances.size(), no_index);
  for (const auto& entry : objects) {
    const Object& object = entry.second;
    const double slack = object.rounding();
    const auto end = built.upper_bound(object.size.bounds.low.x + slack);
    const auto twin = std::find_if(built.lower_bound(object.size.bounds.low.x - slack), end,
                                   [&](const auto& other) { return object.matches(other.second); });
    if (twin == end) {
      baked.unbuilt.push_back(edited.instances[object.instances[0]].name);
      continue;
    }
    for (const std::uint32_t i : object.instances) edited.instances[i].lod = std::numeric_limits<int>::max();
    for (const std::uint32_t i : twin->second.instances) {
      Instance& instance = edited.instances.emplace_back(baked.scene.instances[i]);
      instance.mesh += first_mesh;
      instance.node = entry.first;
      page_of.push_back(baked.page_of[i]);
    }
    built.erase(twin);
  }
  // The lightmaps and the shadowmask are of the lights as they were.
  edited.lights = std::move(baked.scene.lights);
  baked.scene = std::move(edited);
  baked.page_of = std::move(page_of);
}

}  // namespace lightkiln
