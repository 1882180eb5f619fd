#include "backend/vulkan/memory.hpp"

#include "lightkiln/error.hpp"

namespace lightkiln::vulkan {
namespace {

std::uint32_t memory_type(const Adapter& adapter, std::uint32_t allowed, Place place) {
  const VkMemoryPropertyFlags needed =
      place == Place::host ? VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT : 0;
  const VkMemoryPropertyFlags wanted =
      place == Place::host ? VK_MEMORY_PROPERTY_HOST_CACHED_BIT : VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
  for (const VkMemoryPropertyFlags flags : {needed | wanted, needed}) {
    for (std::uint32_t type = 0; type < adapter.memory.memoryTypeCount; ++type) {
      if (((allowed >> type) & 1U) != 0 && (adapter.memory.memoryTypes[type].propertyFlags & flags) == flags)
        return type;
    }
  }
  throw Error(Failure::device, "the Vulkan device has no memory that suits a buffer; use --backend cpu");
}

}  // namespace

Storage allocate(const Adapter& adapter, VkDevice device, std::size_t bytes, VkBufferUsageFlags usage, Place place) {
  Storage storage;
  storage.bytes = bytes;
  const VkBufferCreateInfo buffer{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                  .size = bytes,
                                  .usage = usage | VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
  storage.buffer = create(device, vkCreateBuffer, vkDestroyBuffer, buffer, "creating a buffer");

  const bool addressed = (usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT) != 0;
  VkMemoryRequirements requirements{};
  vkGetBufferMemoryRequirements(device, storage.buffer.get(), &requirements);
  const VkMemoryAllocateFlagsInfo flags{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                        .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
  const VkMemoryAllocateInfo memory{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                    .pNext = addressed ? &flags : nullptr,
                                    .allocationSize = requirements.size,
                                    .memoryTypeIndex = memory_type(adapter, requirements.memoryTypeBits, place)};
  storage.memory = create(device, vkAllocateMemory, vkFreeMemory, memory, "allocating memory");
  check(vkBindBufferMemory(device, storage.buffer.get(), storage.memory.get(), 0), "binding memory");

  if (place == Place::host)
    check(vkMapMemory(device, storage.memory.get(), 0, VK_WHOLE_SIZE, 0, &storage.mapped), "mapping memory");
  if ((usage & VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT) != 0) {
    const VkBufferViewCreateInfo view{.sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
                                      .buffer = storage.buffer.get(),
                                      .format = VK_FORMAT_R32G32B32A32_UINT,
                                      .range = VK_WHOLE_SIZE};
    storage.view = create(device, vkCreateBufferView, vkDestroyBufferView, view, "creating a buffer view");
  }
  if (addressed) {
    const VkBufferDeviceAddressInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO,
                                         .buffer = storage.buffer.get()};
    storage.address = vkGetBufferDeviceAddress(device, &info);
  }
  return storage;
}

}  // namespace lightkiln::vulkan
