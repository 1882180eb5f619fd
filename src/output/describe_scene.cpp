#include "output/describe_scene.hpp"

#include <numbers>

#include "core/parallel.hpp"
#include "output/image_files.hpp"
#include "scene/gltf/document.hpp"
#include "scene/interpret/nodes.hpp"
#include "scene/lighting/light_groups.hpp"
#include "settings/options.hpp"

namespace lightkiln {
namespace {

constexpr int widest_sky = 4096;

OrderedJson describe_light(const Light& light) {
  OrderedJson entry{{"name", light.name},
                    {"type", light_type_names[static_cast<int>(light.type)]},
                    {"mobility", mobility_names[static_cast<int>(light.mobility)]},
                    {"group", light.group.empty() ? default_group : light.group},
                    {"position", to_array(light.position)},
                    {"direction", to_array(light.direction)},
                    {"intensity", to_array(light.intensity)},
                    {"range", light.range}};
  if (light.type == LightType::spot) {
    entry["inner_angle"] = glm::degrees(std::acos(light.cos_inner));
    entry["outer_angle"] = glm::degrees(std::acos(light.cos_outer));
  }
  if (light.channel >= 0) entry["shadowmask_channel"] = light.channel;
  if (light.node != no_index) entry["node"] = light.node;
  return entry;
}

/// Turned and scaled, as it lights the scene.
Image<vec3> plain_sky(const Sky& sky) {
  const int step = (sky.image.width + widest_sky - 1) / widest_sky;
  Image<vec3> image(sky.image.width / step, std::max(sky.image.height / step, 1), vec3(0));
  const float turn = glm::fract(sky.rotation / (2 * std::numbers::pi_v<float>)) * static_cast<float>(sky.image.width);
  parallel_for(image.pixels.size(), 4096, [&](std::size_t i) {
    for (int k = 0; k < step * step; ++k) {
      const ivec2 from =
          ivec2(i % image.width, i / image.width) * step + ivec2(k % step + static_cast<int>(turn), k / step);
      const auto at = [&](int x) { return sky.image.at(x % sky.image.width, std::min(from.y, sky.image.height - 1)); };
      image.pixels[i] += mix(at(from.x), at(from.x + 1), glm::fract(turn));
    }
    image.pixels[i] *= sky.color / static_cast<float>(step * step);
  });
  return image;
}

OrderedJson describe_nodes(const LoadedScene& input) {
  const Json& root = input.document->json;
  const std::span<const Json> nodes = items(root, "nodes");
  std::vector<bool> is_drawn(nodes.size(), false);
  std::set<std::uint32_t> backdrops;
  for (const Instance& instance : input.scene.instances) {
    if (instance.shown_at(0) && !instance.shaft) is_drawn[instance.node] = true;
    if (instance.role == Role::backdrop) backdrops.insert(instance.node);
  }
  std::vector<std::size_t> hidden;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (is_drawn[i] || !nodes[i].contains("mesh")) continue;
    if (std::ranges::any_of(items(items(root, "meshes")[whole(nodes[i], "mesh")], "primitives"), is_surface))
      hidden.push_back(i);
  }
  return {{"hidden", hidden}, {"backdrops", backdrops}};
}

}  // namespace

void describe_scene(BakeFolder& folder, const LoadedScene& input, OrderedJson& manifest) {
  manifest["lights"] = OrderedJson::array();
  for (const Light& light : input.scene.lights) manifest["lights"].push_back(describe_light(light));
  const Sky& sky = input.scene.sky;
  manifest["sky"] = {{"color", to_array(sky.color)}, {"image", !sky.image.pixels.empty()}};
  if (!sky.image.pixels.empty())
    manifest["sky"]["file"] = folder.write("baked_sky.hdr", encode_radiance(plain_sky(sky), 1));
  manifest["nodes"] = describe_nodes(input);
}

}  // namespace lightkiln
