// The scene's lights as passes read them.
#pragma once

#include <span>
#include <vector>

#include "transport/world.hpp"

namespace lightkiln {

/// The buffers that describe lights.
struct LightTables {
  std::vector<shader::LightData> lights;  ///< Suns first, from the brightest.
  std::uint32_t sun_count = 0;
  std::vector<shader::EmitterCell> emitter_cells;
  std::vector<float> profiles;
  bool has_fixtures = false;            ///< For shader::feature_fixtures.
  std::vector<shader::LightNode> tree;  ///< Empty without lamps.
};

/// Gathers the baked lights and the emissive triangles, of one group or of all, and points each of those triangles at
/// its cell. `cookies` are as upload_materials() gives them.
LightTables build_light_tables(World& world, std::span<const std::uint32_t> cookies,
                               const std::optional<std::string>& group);

}  // namespace lightkiln
