// The scene's lights as passes read them.
#pragma once

#include <span>
#include <vector>

#include "transport/world.hpp"

namespace lightkiln {

/// The buffers that describe lights.
struct LightTables {
  std::vector<shader::LightData> lights;     ///< Suns come first, and the brightest of them before all.
  std::vector<shader::LightSource> sources;  ///< Of suns and of lamps.
  std::vector<shader::EmitterCell> emitter_cells;
  std::vector<float> profiles;
  bool has_fixtures = false;             ///< For shader::feature_fixtures.
  std::vector<shader::LightNode> trees;  ///< One for each light group that has lamps.
};

/// Gathers the baked lights and the emissive triangles, of some groups or of all, and points each of those triangles at
/// its cell. `cookies` are as upload_materials() gives them.
LightTables build_light_tables(World& world, std::span<const std::uint32_t> cookies,
                               std::span<const std::string> groups);

}  // namespace lightkiln
