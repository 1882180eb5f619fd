#include "scene/interpret/proxies.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "lightkiln/error.hpp"

namespace lightkiln {

namespace {

/// The request that a node with `proxy_of` names.
std::uint32_t find_shared(std::span<const ProxyRequest> requests, const std::string& sharer, const std::string& name) {
  const auto count = std::ranges::count(requests, name, &ProxyRequest::name);
  if (count == 1) return std::ranges::find(requests, name, &ProxyRequest::name) - requests.begin();
  throw Error(Failure::usage, fmt::format(R"("{}" shares the proxy volume of "{}", but {})", sharer, name,
                                          count == 0 ? "no node of that name has one; give it a proxy_volume"
                                                     : "several nodes of that name have one; rename them"));
}

}  // namespace

std::vector<ProxyRequest> list_proxies(const Json& root, const Hierarchy& hierarchy,
                                       std::span<const Instance> instances) {
  std::vector<ProxyRequest> requests;
  std::vector<std::uint32_t> used(hierarchy.nodes.size(), no_index);  // The request that each node makes or shares.
  for (const std::uint32_t node : hierarchy.shown) {
    const PlacedNode& placed = hierarchy.nodes[node];
    NodeSettings own = placed.settings;
    if (!own.proxy_volume &&
        (own.proxy_bounds || own.proxy_density || own.proxy_resolution || own.proxy_probes || own.proxy_format))
      own.proxy_volume = own.proxy_bounds ? ProxyMode::custom : ProxyMode::local;
    if (own.proxy_volume.value_or(ProxyMode::none) == ProxyMode::none) continue;
    used[node] = static_cast<std::uint32_t>(requests.size());
    requests.push_back({name_of("node", items(root, "nodes")[node], node), node, placed.to_world, own});
  }
  std::vector<std::uint32_t> nearest(hierarchy.nodes.size(), no_index);  // That node or one above it, which uses one.
  const auto above = [&](std::uint32_t node) {
    return hierarchy.nodes[node].parent == no_index ? no_index : nearest[hierarchy.nodes[node].parent];
  };
  for (const std::uint32_t node : hierarchy.shown) {
    if (const std::optional<std::string>& name = hierarchy.nodes[node].settings.proxy_of;
        name && used[node] == no_index) {
      used[node] = find_shared(requests, name_of("node", items(root, "nodes")[node], node), *name);
      requests[used[node]].sharers.push_back(node);
    }
    nearest[node] = used[node] == no_index ? above(node) : node;
  }
  for (std::uint32_t i = 0; i < instances.size(); ++i) {
    for (std::uint32_t node = nearest[instances[i].node]; node != no_index; node = above(node)) {
      std::vector<std::uint32_t>& own = requests[used[node]].instances;
      if (own.empty() || own.back() != i) own.push_back(i);
    }
  }
  for (const ProxyRequest& request : requests) {
    const auto refuse_if = [&](bool fault, std::string_view cause) {
      if (fault) throw Error(Failure::usage, fmt::format("the proxy volume of \"{}\" {}", request.name, cause));
    };
    const NodeSettings& own = request.settings;
    const bool custom = own.proxy_volume == ProxyMode::custom;
    refuse_if(custom != own.proxy_bounds.has_value(),
              "needs proxy_bounds if it is custom, and only then; set both or neither");
    refuse_if(own.proxy_of.has_value(), "is its own, and it shares another too; keep proxy_of or the other keys");
    refuse_if(own.proxy_density && own.proxy_resolution, "has a density and a resolution; keep one");
    refuse_if(!custom && request.instances.empty(), "has no mesh to take its bounds from; give it proxy_bounds");
  }
  return requests;
}

}  // namespace lightkiln
