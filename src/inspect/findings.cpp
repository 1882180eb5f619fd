#include "inspect/findings.hpp"

#include <fmt/core.h>

#include <set>

namespace lightkiln {

std::string list_names(std::span<const std::string> names) {
  constexpr std::size_t most = 10;
  std::set<std::string_view> seen;
  std::vector<std::string> items;
  for (const std::string& name : names) {
    if (seen.insert(name).second && items.size() < most) items.push_back(fmt::format("\"{}\"", name));
  }
  if (seen.size() > most) items.push_back(fmt::format("{} more", seen.size() - most));
  std::string list;
  for (const std::string& item : items) list += (list.empty() ? "" : &item == &items.back() ? " and " : ", ") + item;
  return list;
}

std::string list_names(const Scene& scene, std::span<const std::uint32_t> instances) {
  std::vector<std::string> names;
  for (const std::uint32_t instance : instances) names.push_back(scene.instances[instance].name);
  return list_names(names);
}

}  // namespace lightkiln
