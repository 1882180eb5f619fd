#include "transport/lights.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "core/key.hpp"
#include "scene/lighting/shadow_channels.hpp"
#include "transport/glow.hpp"
#include "transport/light_tree.hpp"
#include "transport/materials.hpp"

namespace lightkiln {
namespace {

vec2 half_size_of(const Light& light) {
  if (light.type == LightType::disc) return vec2(std::max(light.radius, 1e-6F));
  if (light.type != LightType::spot) return light.size / 2.F;
  return vec2(std::max(std::tan(std::acos(std::max(light.cos_outer, 0.01F))), 1e-6F));
}

shader::LightData fixture_data(const Light& light, const dvec3& origin) {
  shader::LightData data{};
  data.position = light.position - origin;
  data.bulb_radius = light.bulb_radius;
  data.direction = light.direction;
  data.range = light.range > 0 ? light.range : shader::unlimited;
  data.intensity = light.intensity;
  data.cone_scale = light.type == LightType::spot ? 1 / std::max(light.cos_inner - light.cos_outer, 1e-3F) : 0;
  data.cone_offset = light.type == LightType::spot ? -light.cos_outer * data.cone_scale : 1;
  data.right = light.right();
  data.half_size = half_size_of(light);
  data.radius = light.radius;
  data.type = static_cast<std::uint32_t>(light.type);
  data.profile = shader::none;
  data.channel = light.mobility == Mobility::stationary ? std::max(light.channel, 0) : shader::none;
  const Sphere reach = reach_of(light);
  data.reach = vec4(reach.center - origin, std::min<double>(reach.radius, shader::unlimited));
  return data;
}

shader::LightNode fixture_leaf(const Light& light, const shader::LightData& data) {
  shader::LightNode leaf{};
  leaf.center = data.position;
  leaf.radius = light.type == LightType::rectangle ? length(data.half_size) : light.radius;
  leaf.axis = data.direction;
  leaf.cos_spread = light.type == LightType::point ? -1 : 1;
  leaf.cos_reach = light.type == LightType::spot ? light.cos_outer : 0;
  leaf.intensity = shader::luminance(data.intensity);
  // The tree knows nothing of a profile's shape, so it goes by the mean, with a bow to the peak.
  if (const std::vector<float>& shares = light.profile.pixels; !shares.empty())
    leaf.intensity *= std::sqrt(std::accumulate(shares.begin(), shares.end(), 0.F) / static_cast<float>(shares.size()));
  leaf.range = data.range;
  return leaf;
}

/// Lights that share a file share its table.
void attach_profile(const Light& light, std::map<std::string, std::uint32_t>& known, LightTables& tables,
                    shader::LightData& data) {
  if (light.profile.pixels.empty()) return;
  const auto [entry, is_new] =
      known.try_emplace(key_of(light.profile).hex(), static_cast<std::uint32_t>(tables.profiles.size()));
  if (is_new) tables.profiles.insert(tables.profiles.end(), light.profile.pixels.begin(), light.profile.pixels.end());
  data.profile = entry->second;
  data.profile_columns = light.profile.width;
}

GlowingTriangle as_glowing(const World& world, std::uint32_t triangle) {
  const auto [a, b, c] = world.corners(triangle);
  GlowingTriangle glowing{.area = length(cross(dvec3(b - a), dvec3(c - a)))};
  for (int k = 0; k < 3 && world.material(triangle).emission_texture; ++k)
    glowing.uvs[k] = world.extras[world.triangles[triangle].extras + 1].corners[k];
  return glowing;
}

shader::LightNode emitter_leaf(const World& world, std::uint32_t triangle, const GlowCell& cell) {
  const auto [a, b, c] = world.corners(triangle);
  const vec3 area = cross(b - a, c - a) * 0.5F;
  const glm::mat2x3 edges(b - a, c - a);
  shader::LightNode leaf{};
  leaf.center = a + edges * ((cell.corners[0] + cell.corners[1] + cell.corners[2]) / 3.F);
  for (const vec2& corner : cell.corners)
    leaf.radius = std::max(leaf.radius, distance(a + edges * corner, leaf.center));
  leaf.axis = area / length(area);
  leaf.cos_spread = world.is_double_sided(triangle) ? -1 : 1;
  leaf.intensity = cell.radiance * cell.share() * length(area);
  leaf.range = shader::unlimited;
  return leaf;
}

/// For each light group.
using Leaves = std::vector<std::vector<shader::LightNode>>;

/// Adds the cells of all emissive triangles, and a leaf for each that glows.
void add_emitters(World& world, std::span<const std::string> groups, std::vector<shader::EmitterCell>& cells,
                  Leaves& leaves) {
  std::map<std::uint32_t, std::vector<std::uint32_t>> by_material;
  for (std::uint32_t triangle = 0; triangle < world.triangles.size(); ++triangle) {
    world.triangles[triangle].emitter = shader::none;
    if (emits(world.material(triangle), groups))
      by_material[world.triangles[triangle].material / material_variants].push_back(triangle);
  }
  GlowFinder finder(*world.scene);
  for (const auto& [material, triangles] : by_material) {
    const auto first = static_cast<std::uint32_t>(cells.size());
    std::vector<GlowingTriangle> glowing;
    for (const std::uint32_t triangle : triangles) {
      world.triangles[triangle].emitter = first + static_cast<std::uint32_t>(glowing.size());
      glowing.push_back(as_glowing(world, triangle));
    }
    for (const GlowCell& cell : finder.divide(world.scene->materials[material], glowing)) {
      shader::LightNode leaf = emitter_leaf(world, triangles[cell.triangle], cell);
      leaf.light = shader::light_is_emitter | static_cast<std::uint32_t>(cells.size());
      if (leaf.intensity > 0)
        leaves[place_among(groups, world.scene->materials[material].group).value_or(0)].push_back(leaf);
      cells.push_back({cell.corners[0], cell.corners[1], cell.corners[2], triangles[cell.triangle],
                       cell.first_half == no_index ? shader::none : first + cell.first_half, shader::none, 0});
    }
  }
}

/// The baked lights of `groups`. The suns of each group lie together, and the brightest of all is the first.
std::vector<std::size_t> order_lights(std::span<const Light> lights, std::span<const std::string> groups) {
  const auto lux = [&](std::size_t i) {
    return lights[i].type == LightType::directional ? shader::luminance(lights[i].intensity) : 0;
  };
  const auto group = [&](std::size_t i) { return place_among(groups, lights[i].group); };
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < lights.size(); ++i) {
    if (lights[i].mobility != Mobility::movable && shader::luminance(lights[i].intensity) > 0 && group(i))
      order.push_back(i);
  }
  std::ranges::stable_sort(order, std::greater{}, lux);
  const auto lamps = std::ranges::find(order, 0.F, lux);
  for (auto sun = order.begin(); sun != lamps;)
    sun = std::stable_partition(sun, lamps, [&, own = group(*sun)](std::size_t i) { return group(i) == own; });
  return order;
}

void add_sun(const shader::LightData& sun, std::uint32_t light_group, LightTables& tables) {
  if (tables.sources.empty() || tables.sources.back().light_group != light_group)
    tables.sources.push_back({shader::feature_suns, light_group, static_cast<std::uint32_t>(tables.lights.size()), 0});
  ++tables.sources.back().count;
  tables.lights.push_back(sun);
}

void add_tree(std::vector<shader::LightNode> leaves, std::uint32_t light_group, LightTables& tables) {
  const auto start = static_cast<std::uint32_t>(tables.trees.size());
  tables.sources.push_back({shader::feature_lamps, light_group, start + 1, 0});
  for (shader::LightNode node : build_light_tree(std::move(leaves))) {
    if (node.parent != shader::none) node.parent += start;
    if (node.first_child != shader::none) node.first_child += start;
    if (node.light != shader::none && node.light >= shader::light_is_emitter)
      tables.emitter_cells[node.light - shader::light_is_emitter].light_node =
          static_cast<std::uint32_t>(tables.trees.size());
    tables.trees.push_back(node);
  }
}

}  // namespace

LightTables build_light_tables(World& world, std::span<const std::uint32_t> cookies,
                               std::span<const std::string> groups) {
  LightTables tables;
  Leaves leaves(std::max<std::size_t>(groups.size(), 1));
  const std::vector<Light>& lights = world.scene->lights;
  std::map<std::string, std::uint32_t> known_profiles;
  for (const std::size_t i : order_lights(lights, groups)) {
    const Light& light = lights[i];
    shader::LightData data = fixture_data(light, world.origin);
    data.cookie = cookies[i];
    attach_profile(light, known_profiles, tables, data);
    tables.has_fixtures |=
        light.radius > 0 || light.type >= LightType::rectangle || light.cookie || data.profile != shader::none;
    const std::uint32_t light_group = place_among(groups, light.group).value_or(0);
    if (light.type == LightType::directional) {
      add_sun(data, light_group, tables);
    } else if (shader::LightNode leaf = fixture_leaf(light, data); leaf.intensity > 0) {
      leaf.light = static_cast<std::uint32_t>(tables.lights.size());
      leaves[light_group].push_back(leaf);
      tables.lights.push_back(data);
    }
  }
  add_emitters(world, groups, tables.emitter_cells, leaves);
  for (std::uint32_t light_group = 0; light_group < leaves.size(); ++light_group) {
    if (!leaves[light_group].empty()) add_tree(std::move(leaves[light_group]), light_group, tables);
  }
  return tables;
}

}  // namespace lightkiln
