#pragma once

#include <optional>
#include <string>

#include "encode/texture.hpp"

namespace lightkiln::test {

struct Sampled {
  std::uint32_t vk_format = 0;
  ivec3 size{1, 1, 0};  ///< A depth of 0 is 2D.
  Bytes bytes;
  bool filtered = true;
};

/// Runs GLSL that defines `vec4 run(vec4 x)` on each input, on the Vulkan driver of that ICD file or on the default
/// one. The textures take the bindings from 1 on, and files under shaders/engine can be included. Empty if the driver
/// cannot sample one of the formats.
std::optional<std::vector<vec4>> run_shader(const std::string& source, const std::vector<Sampled>& textures,
                                            const std::vector<vec4>& inputs, const char* driver = nullptr);

}  // namespace lightkiln::test
