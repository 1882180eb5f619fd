#pragma once

#include <vector>

#include "transport/world.hpp"

namespace lightkiln {

/// The buffers `lights` and `light_nodes`.
struct LightTables {
  std::vector<kernel::LightData> lights;  ///< Suns first.
  std::uint32_t sun_count = 0;
  std::vector<kernel::LightNode> tree;  ///< Empty without lamps.
};

/// Gathers the baked lights and the emissive triangles, and points each of those triangles at its leaf.
LightTables build_light_tables(const Scene& scene, World& world);

}  // namespace lightkiln
