#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "backend/device.hpp"

namespace lightkiln::vulkan {

enum class Traversal { wide_bvh, binary_bvh, ray_query };

/// The embedded SPIR-V of a pass.
std::span<const std::uint32_t> spirv_of(Kernel kernel, Traversal traversal);

/// The bindings that a module declares. The build strips those that it does not use.
std::vector<std::uint32_t> bindings_of(std::span<const std::uint32_t> spirv);

}  // namespace lightkiln::vulkan
