#include "scene/lighting/light_groups.hpp"

#include <set>

#include "core/limits.hpp"
#include "core/refusal.hpp"

namespace lightkiln {

std::optional<std::uint32_t> place_among(std::span<const std::string> groups, const std::string& own) {
  if (groups.empty()) return 0;
  for (std::uint32_t place = 0; place < groups.size(); ++place) {
    if (is_in_group(own, groups[place])) return place;
  }
  return std::nullopt;
}

std::vector<std::string> list_light_groups(const Scene& scene) {
  std::set<std::string> names;
  const auto add = [&](const std::string& group, bool shines) {
    if (shines) names.insert(group.empty() ? default_group : group);
  };
  for (const Light& light : scene.lights) add(light.group, light.mobility != Mobility::movable);
  for (const Material& material : scene.materials) add(material.group, material.emission != vec3(0));
  add(scene.sky.group, scene.sky.color != vec3(0));
  add("", names.empty());
  check_limit(names.size(), scene_limits::light_groups, "light groups", "merge some");
  return {names.begin(), names.end()};
}

}  // namespace lightkiln
