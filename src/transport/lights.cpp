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

/// Adds the cells of all emissive triangles, and a leaf for each that glows.
void add_emitters(World& world, const std::optional<std::string>& group, std::vector<shader::EmitterCell>& cells,
                  std::vector<shader::LightNode>& leaves) {
  std::map<std::uint32_t, std::vector<std::uint32_t>> by_material;
  for (std::uint32_t triangle = 0; triangle < world.triangles.size(); ++triangle) {
    world.triangles[triangle].emitter = shader::none;
    if (emits(world.material(triangle), group))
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
      if (leaf.intensity > 0) leaves.push_back(leaf);
      cells.push_back({cell.corners[0], cell.corners[1], cell.corners[2], triangles[cell.triangle],
                       cell.first_half == no_index ? shader::none : first + cell.first_half, shader::none, 0});
    }
  }
}

}  // namespace

LightTables build_light_tables(World& world, std::span<const std::uint32_t> cookies,
                               const std::optional<std::string>& group) {
  LightTables tables;
  std::vector<shader::LightNode> leaves;
  const auto add_lamp = [&](shader::LightNode leaf, const shader::LightData& data) {
    if (!(leaf.intensity > 0)) return;
    leaf.light = static_cast<std::uint32_t>(tables.lights.size());
    leaves.push_back(leaf);
    tables.lights.push_back(data);
  };

  const std::vector<Light>& lights = world.scene->lights;
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < lights.size(); ++i) {
    const bool is_baked = lights[i].mobility != Mobility::movable && shader::luminance(lights[i].intensity) > 0;
    if (is_baked && (!group || is_in_group(lights[i].group, *group))) order.push_back(i);
  }
  std::ranges::stable_sort(order, std::greater{}, [&](std::size_t i) {
    return lights[i].type == LightType::directional ? shader::luminance(lights[i].intensity) : 0;
  });
  std::map<std::string, std::uint32_t> known_profiles;
  for (const std::size_t i : order) {
    const Light& light = lights[i];
    shader::LightData data = fixture_data(light, world.origin);
    data.cookie = cookies[i];
    attach_profile(light, known_profiles, tables, data);
    tables.has_fixtures |=
        light.radius > 0 || light.type >= LightType::rectangle || light.cookie || data.profile != shader::none;
    if (light.type == LightType::directional) {
      tables.lights.push_back(data);
      ++tables.sun_count;
    } else {
      add_lamp(fixture_leaf(light, data), data);
    }
  }
  add_emitters(world, group, tables.emitter_cells, leaves);
  if (leaves.empty()) return tables;

  tables.tree = build_light_tree(std::move(leaves));
  for (std::uint32_t node = 1; node < tables.tree.size(); ++node) {
    const std::uint32_t light = tables.tree[node].light;
    if (light != shader::none && light >= shader::light_is_emitter)
      tables.emitter_cells[light - shader::light_is_emitter].light_node = node;
  }
  return tables;
}

}  // namespace lightkiln
