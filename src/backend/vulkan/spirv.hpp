// The passes as SPIR-V, which the build embeds.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "backend/buffers.hpp"
#include "backend/passes.hpp"

namespace lightkiln::vulkan {

namespace steps {
using shader::uint;
#include "tracers/steps.glsl"
}  // namespace steps

enum class Traversal { wide_bvh, binary_bvh, ray_query };

std::span<const std::uint32_t> spirv_of(PassId pass, Traversal traversal);

/// The bindings that a module declares. The build strips those that it does not use.
std::vector<std::uint32_t> bindings_of(std::span<const std::uint32_t> spirv);

/// Whether a module reads the specialization constant `features`.
bool is_specialized(std::span<const std::uint32_t> spirv);

}  // namespace lightkiln::vulkan
