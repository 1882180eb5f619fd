#include "scene/node_settings.hpp"

#include <fmt/core.h>

#include <array>
#include <set>

#include "lightkiln/error.hpp"
#include "scene/refusal.hpp"
#include "scene/spelling.hpp"

namespace lightkiln {
namespace {

constexpr std::array<std::string_view, 2> known_keys{"mobility", "density_scale"};
constexpr std::array<std::string_view, 3> mobility_names{"static", "stationary", "movable"};  // in Mobility's order

const Json& own_extras(const Json& object) { return member(member(object, "extras"), "lightkiln"); }

Mobility parse_mobility(const Json& value, const std::string& owner) {
  const auto* found = std::ranges::find(mobility_names, value.is_string() ? value.get<std::string>() : "");
  if (found == mobility_names.end()) {
    refuse(fmt::format("{} has the mobility {:.40}", owner, value.dump()), "use static, stationary or movable");
  }
  return static_cast<Mobility>(found - mobility_names.begin());
}

float parse_density_scale(const Json& value, const std::string& owner) {
  const double scale = value.is_number() ? value.get<double>() : 0;
  if (scale < std::numeric_limits<float>::min() || scale > std::numeric_limits<float>::max()) {
    refuse(fmt::format("{} has the density_scale {:.40}", owner, value.dump()), "use a number above 0");
  }
  return static_cast<float>(scale);
}

NodeSettings parse_extras(const Json& extras, const std::string& owner, Observer& observer) {
  if (!extras.is_object()) {
    refuse(fmt::format("extras.lightkiln of {} is not an object", owner), R"(write it like {"mobility": "static"})");
  }
  NodeSettings result;
  for (const auto& [key, value] : extras.get_ref<const Json::object_t&>()) {
    if (key == "mobility") {
      result.mobility = parse_mobility(value, owner);
    } else if (key == "density_scale") {
      result.density_scale = parse_density_scale(value, owner);
    } else {
      observer.warn(fmt::format(R"(extras.lightkiln of {} has the unknown key "{}"; the nearest known key is "{}")",
                                owner, key, nearest_spelling(key, known_keys)));
    }
  }
  return result;
}

void warn_of_misplaced_extras(std::span<const Json> objects, std::string_view kind, Observer& observer) {
  for (std::size_t i = 0; i < objects.size(); ++i) {
    for (const auto& entry : own_extras(objects[i]).items()) {
      observer.warn(fmt::format(R"(the key "{}" in extras.lightkiln of {} has no effect; "{}" goes on a node)",
                                entry.key(), label(kind, objects[i], i), nearest_spelling(entry.key(), known_keys)));
    }
  }
}

void check_names_match(std::span<const Json> nodes, const Settings& settings) {
  if (settings.nodes.empty()) return;
  std::set<std::string> names;
  for (const Json& node : nodes) names.insert(text(node, "name"));
  names.erase("");
  for (const auto& [name, unused] : settings.nodes) {
    if (names.contains(name)) continue;
    const std::vector<std::string_view> candidates(names.begin(), names.end());
    const std::string hint = names.empty() ? "its nodes have no names"
                                           : fmt::format("the nearest is \"{}\"", nearest_spelling(name, candidates));
    throw Error(Failure::usage, fmt::format("the settings name the node \"{}\", which it lacks; {}", name, hint));
  }
}

}  // namespace

std::vector<NodeSettings> read_node_settings(const Json& root, const Settings& settings, Observer& observer) {
  const std::span<const Json> nodes = items(root, "nodes");
  check_names_match(nodes, settings);
  warn_of_misplaced_extras(items(root, "scenes"), "scene", observer);
  warn_of_misplaced_extras(items(root, "meshes"), "mesh", observer);
  warn_of_misplaced_extras(items(root, "materials"), "material", observer);
  warn_of_misplaced_extras(items(extension(root, "KHR_lights_punctual"), "lights"), "light", observer);

  std::vector<NodeSettings> result(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (const Json& extras = own_extras(nodes[i]); !extras.is_null()) {
      result[i] = parse_extras(extras, label("node", nodes[i], i), observer);
    }
    if (const auto named = settings.nodes.find(text(nodes[i], "name")); named != settings.nodes.end()) {
      if (named->second.mobility) result[i].mobility = named->second.mobility;
      if (named->second.density_scale) result[i].density_scale = named->second.density_scale;
    }
    if (result[i].mobility == Mobility::stationary && nodes[i].contains("mesh") && !nodes[i].contains("children") &&
        extension(nodes[i], "KHR_lights_punctual").is_null()) {
      observer.warn(
          fmt::format("{} is baked as static, since only lights can be stationary", label("node", nodes[i], i)));
    }
  }
  return result;
}

}  // namespace lightkiln
