// Buffers with memory of their own.
#pragma once

#include <cstddef>

#include "backend/vulkan/instance.hpp"

namespace lightkiln::vulkan {

enum class Place {
  device,  ///< The device's own memory.
  host,    ///< Mapped, coherent, and cached if that can be had.
};

/// A buffer with an allocation of its own; a bake has a few dozen, far below any driver's limit.
struct Storage {
  Handle<VkDeviceMemory> memory;
  Handle<VkBuffer> buffer;
  Handle<VkBufferView> view;  ///< As uvec4, only with VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT.
  std::size_t bytes = 0;
  void* mapped = nullptr;
  VkDeviceAddress address = 0;  ///< Only with VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT.
};

/// Transfers to and from it are allowed besides `usage`.
Storage allocate(const Adapter& adapter, VkDevice device, std::size_t bytes, VkBufferUsageFlags usage, Place place);

}  // namespace lightkiln::vulkan
