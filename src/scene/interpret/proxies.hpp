// Lists the nodes that want a Light Probe Proxy Volume.
#pragma once

#include "scene/interpret/nodes.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// The shown nodes that set any proxy_* key. Throws Failure::usage where those contradict each other.
std::vector<ProxyRequest> list_proxies(const Json& root, const Hierarchy& hierarchy,
                                       std::span<const Instance> instances);

}  // namespace lightkiln
