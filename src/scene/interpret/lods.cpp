#include "scene/interpret/lods.hpp"

#include <charconv>
#include <map>

#include "core/limits.hpp"
#include "core/refusal.hpp"

namespace lightkiln {
namespace {

/// The nodes of one object by their levels, which may have gaps.
using Levels = std::map<int, std::vector<std::uint32_t>>;

/// What comes before _LOD and its number, and that number.
std::optional<std::pair<std::string, int>> split_name(const std::string& name) {
  const std::size_t mark = name.rfind("_LOD");
  if (mark == std::string::npos) return std::nullopt;
  int level = 0;
  const char* end = name.data() + name.size();
  const auto [rest, error] = std::from_chars(name.data() + mark + 4, end, level);
  // Blender tells copies apart as NAME.001.
  if (error != std::errc() || level < 0 || (rest != end && *rest != '.')) return std::nullopt;
  return std::pair(name.substr(0, mark) + std::string(rest, end), level);
}

}  // namespace

std::vector<std::uint32_t> coarser_nodes(const Json& node) {
  std::vector<std::uint32_t> nodes;
  for (const Json& id : items(extension(node, "MSFT_lod"), "ids")) nodes.push_back(id.get<std::uint32_t>());
  return nodes;
}

void assign_lods(const Json& root, Hierarchy& hierarchy) {
  const std::span<const Json> nodes = items(root, "nodes");
  std::vector<Levels> objects;
  std::map<std::pair<std::uint32_t, std::string>, Levels> by_name;
  for (const std::uint32_t node : hierarchy.shown) {
    if (const auto named = split_name(text(nodes[node], "name")))
      by_name[{hierarchy.nodes[node].parent, named->first}][named->second].push_back(node);
    const std::vector<std::uint32_t> coarser = coarser_nodes(nodes[node]);
    if (coarser.empty()) continue;
    Levels& levels = objects.emplace_back(Levels{{0, {node}}});
    for (const std::uint32_t other : coarser) levels.emplace(static_cast<int>(levels.size()), std::vector{other});
  }
  // The extension comes last, and so overrides names.
  for (auto& entry : by_name) objects.push_back(std::move(entry.second));
  std::ranges::reverse(objects);

  std::vector<bool> has_own(nodes.size(), false);
  for (const Levels& levels : objects) {
    check_limit(levels.size(), scene_limits::lods, "levels of detail in one object", "leave some out");
    int rank = 0;
    for (const auto& [level, members] : levels) {
      for (const std::uint32_t node : members) {
        hierarchy.nodes[node].lod = rank;
        hierarchy.nodes[node].last_lod = rank + 1 == std::ssize(levels);
        has_own[node] = levels.size() > 1;
      }
      ++rank;
    }
  }
  for (const std::uint32_t node : hierarchy.shown) {
    PlacedNode& placed = hierarchy.nodes[node];
    if (has_own[node] || placed.parent == no_index) continue;
    placed.lod = hierarchy.nodes[placed.parent].lod;
    placed.last_lod = hierarchy.nodes[placed.parent].last_lod;
  }
}

}  // namespace lightkiln
