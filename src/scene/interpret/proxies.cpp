#include "scene/interpret/proxies.hpp"

#include <utility>

#include <fmt/core.h>

#include "lightkiln/error.hpp"

namespace lightkiln {

std::vector<ProxyRequest> list_proxies(const Json& root, const Hierarchy& hierarchy,
                                       std::span<const Instance> instances) {
  std::vector<ProxyRequest> requests;
  std::vector<std::uint32_t> nearest(hierarchy.nodes.size(), no_index);  // The request on each node or above it.
  std::vector<std::uint32_t> outer;                                      // For each request, the next above it.
  for (const std::uint32_t node : hierarchy.shown) {
    const PlacedNode& placed = hierarchy.nodes[node];
    if (placed.parent != no_index) nearest[node] = nearest[placed.parent];
    NodeSettings own = placed.settings;
    if (!own.proxy_volume &&
        (own.proxy_bounds || own.proxy_density || own.proxy_resolution || own.proxy_probes || own.proxy_format))
      own.proxy_volume = own.proxy_bounds ? ProxyMode::custom : ProxyMode::local;
    if (own.proxy_volume.value_or(ProxyMode::none) == ProxyMode::none) continue;
    outer.push_back(std::exchange(nearest[node], static_cast<std::uint32_t>(requests.size())));
    requests.push_back(
        {text(items(root, "nodes")[node], "name", fmt::format("node {}", node)), node, placed.to_world, own, {}});
  }
  for (std::uint32_t i = 0; i < instances.size(); ++i) {
    for (std::uint32_t request = nearest[instances[i].node]; request != no_index; request = outer[request])
      requests[request].instances.push_back(i);
  }
  for (const ProxyRequest& request : requests) {
    const auto refuse_if = [&](bool fault, std::string_view cause) {
      if (fault) throw Error(Failure::usage, fmt::format("the proxy volume of \"{}\" {}", request.name, cause));
    };
    const NodeSettings& own = request.settings;
    const bool custom = own.proxy_volume == ProxyMode::custom;
    refuse_if(custom != own.proxy_bounds.has_value(),
              "needs proxy_bounds if it is custom, and only then; set both or neither");
    refuse_if(own.proxy_density && own.proxy_resolution, "has a density and a resolution; keep one");
    refuse_if(!custom && request.instances.empty(), "has no mesh to take its bounds from; give it proxy_bounds");
  }
  return requests;
}

}  // namespace lightkiln
