#include "scene/interpret/helpers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "scene/files/text_encoding.hpp"

namespace lightkiln {
namespace {

struct Rule {
  const char* kind;
  bool with_children = false;
};

/// Godot takes a word after a dash or an underscore at the end, or after a dollar sign anywhere, in any case.
bool has_godot_suffix(std::string name, const std::string& word) {
  name = lower_case(name);
  // Blender tells copies apart as NAME.001.
  name.erase(name.find_last_not_of("0123456789._ ") + 1);
  return name.ends_with("-" + word) || name.ends_with("_" + word) || name.find("$" + word) != std::string::npos;
}

std::optional<Rule> rule_for(const Json& root, const Json& node) {
  const Json& hubs = member(extension(node, "MOZ_hubs_components"), "visible");
  if (hubs.is_object() && member(hubs, "visible") == false) return Rule{"invisible in Hubs", true};

  const bool has_mesh = node.contains("mesh");
  const std::string name = text(node, "name", has_mesh ? text(items(root, "meshes")[whole(node, "mesh")], "name") : "");
  if (has_godot_suffix(name, "noimp")) return Rule{"not for import, by Godot's naming", true};
  if (!has_mesh) return std::nullopt;
  if (has_godot_suffix(name, "colonly") || has_godot_suffix(name, "convcolonly"))
    return Rule{"collision, by Godot's naming"};
  if (has_godot_suffix(name, "navmesh")) return Rule{"navigation, by Godot's naming"};
  if (has_godot_suffix(name, "occonly")) return Rule{"occluders, by Godot's naming"};
  for (const char* prefix : {"UCX_", "ucx_", "UBX_", "UCP_", "USP_", "MCDCX_"}) {
    if (name.starts_with(prefix)) return Rule{"collision, by Unreal's naming"};
  }
  return std::nullopt;
}

}  // namespace

std::vector<Helper> set_helpers_aside(const Json& root, Hierarchy& hierarchy) {
  const std::span<const Json> nodes = items(root, "nodes");
  std::erase_if(hierarchy.shown, [&](std::uint32_t i) { return hierarchy.nodes[i].settings.role == Role::helper; });

  std::vector<Helper> helpers;
  std::vector<std::uint32_t> kept;
  std::vector<bool> hides_children(nodes.size(), false);
  for (const std::uint32_t i : hierarchy.shown) {
    const PlacedNode& placed = hierarchy.nodes[i];
    const bool is_stated = placed.settings.role.value_or(Role::automatic) != Role::automatic;
    hides_children[i] = !is_stated && placed.parent != no_index && hides_children[placed.parent];
    if (hides_children[i]) continue;
    const std::optional<Rule> rule = is_stated ? std::nullopt : rule_for(root, nodes[i]);
    if (!rule) {
      kept.push_back(i);
      continue;
    }
    hides_children[i] = rule->with_children;
    helpers.push_back({name_of("node", nodes[i], i), rule->kind});
  }
  if (std::ranges::none_of(kept, [&](std::uint32_t i) { return nodes[i].contains("mesh"); })) return {};
  hierarchy.shown = std::move(kept);
  return helpers;
}

}  // namespace lightkiln
