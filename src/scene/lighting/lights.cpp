#include "scene/lighting/lights.hpp"

#include <fmt/core.h>

#include <numbers>

#include "core/limits.hpp"
#include "core/refusal.hpp"
#include "scene/interpret/extras.hpp"
#include "settings/options.hpp"

namespace lightkiln {
namespace {

LightType read_type(const Json& light, const std::string& name) {
  const std::string type = text(light, "type");
  if (type == "directional") return LightType::directional;
  if (type == "spot") return LightType::spot;
  if (type != "point") refuse_malformed(fmt::format("{} has the unknown type \"{}\"", name, type));
  return LightType::point;
}

/// All but its place.
LightSource read_light(const Json& source, std::size_t index, Observer& observer) {
  const std::string name = label("light", source, index);
  bool out_of_range = false;
  const auto up_to = [&](auto value, double high) {
    const auto clamped = glm::clamp(value, 0.0, high);
    out_of_range |= clamped != value;
    return clamped;
  };

  LightSource result;
  Light& light = result.light;
  light.name = result.own_name = text(source, "name", name);
  light.type = read_type(source, name);
  light.cos_outer = default_cos_outer;
  result.color = up_to(numbers(source, "color", dvec3(1)), scene_limits::brightness);
  result.strength = static_cast<float>(up_to(number(source, "intensity", 1), scene_limits::brightness));
  result.extras = read_light_extras(source, index, observer);
  if (light.type != LightType::directional) {
    light.range = static_cast<float>(up_to(number(source, "range", 0), std::numeric_limits<float>::max()));
  }
  if (light.type == LightType::spot) {
    const Json& spot = member(source, "spot");
    const double outer = up_to(number(spot, "outerConeAngle", std::numbers::pi / 4), std::numbers::pi);
    light.cos_outer = static_cast<float>(std::cos(outer));
    light.cos_inner = static_cast<float>(std::cos(up_to(number(spot, "innerConeAngle", 0), outer)));
  }
  if (out_of_range) observer.warn(fmt::format("{} has a value out of range, which is clamped", name));
  return result;
}

}  // namespace

std::vector<LightSource> read_lights(const Json& root, const Hierarchy& hierarchy, float scale, Observer& observer) {
  std::vector<LightSource> definitions;
  for (const Json& source : items(extension(root, lights_extension), "lights")) {
    definitions.push_back(read_light(source, definitions.size(), observer));
  }

  std::vector<LightSource> sources;
  for (const std::uint32_t index : hierarchy.shown) {
    const Json& node = items(root, "nodes")[index];
    const LightSettings on_node = read_light_extras_of_node(node, index);
    const bool is_punctual = !extension(node, lights_extension).is_null();
    if ((!is_punctual && !on_node.type) || hierarchy.nodes[index].lod > 0) continue;
    const std::size_t definition = is_punctual ? whole(extension(node, lights_extension), "light") : 0;
    if (is_punctual && definition >= definitions.size()) {
      refuse_malformed(fmt::format("{} uses light {}, which does not exist", label("node", node, index), definition));
    }
    LightSource source =
        is_punctual ? definitions[definition]
                    : LightSource{.light = {.name = label("node", node, index), .cos_outer = default_cos_outer}};
    override_fields(light_fields(), on_node, source.extras);
    source.scale = scale;

    Light& light = source.light;
    const PlacedNode& placed = hierarchy.nodes[index];
    const dvec3 forward = -dvec3(placed.to_world[2]);
    const dvec3 up(placed.to_world[1]);
    if (std::isnormal(glm::dot(forward, forward))) {
      light.direction = glm::normalize(forward);
    } else if (light.type != LightType::point) {
      observer.warn(fmt::format("{} is scaled to nothing, so its light points down", label("node", node, index)));
    }
    if (std::isnormal(glm::dot(up, up))) light.up = glm::normalize(up);
    light.name = text(node, "name", light.name);
    light.node = index;
    light.position = placed.to_world[3];
    light.mobility = placed.mobility;
    if (placed.settings.mobility) source.extras.mobility = placed.mobility;
    sources.push_back(std::move(source));
  }
  return sources;
}

std::vector<Camera> read_cameras(const Json& root, const Hierarchy& hierarchy, Observer& observer) {
  std::vector<Camera> cameras;
  for (const std::uint32_t index : hierarchy.shown) {
    const Json& node = items(root, "nodes")[index];
    if (!node.contains("camera")) continue;
    const Json& camera = items(root, "cameras")[whole(node, "camera")];
    const double fov = number(member(camera, "perspective"), "yfov", 0);
    if (fov <= 0 || fov >= std::numbers::pi) {
      observer.note(
          fmt::format("the camera of {} is kept, but has no perspective to render", label("node", node, index)));
      continue;
    }
    cameras.push_back({text(node, "name", text(camera, "name", fmt::format("node {}", index))),
                       hierarchy.nodes[index].to_world, static_cast<float>(fov)});
  }
  return cameras;
}

}  // namespace lightkiln
