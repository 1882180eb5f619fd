#include "backend/vulkan/heap.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "backend/array_too_large.hpp"
#include "backend/buffers.hpp"
#include "core/megabyte.hpp"

namespace lightkiln::vulkan {
namespace {

/// Vulkan has no empty buffers, and this holds one element of any.
constexpr std::size_t least_bytes = 256;

}  // namespace

std::string Heap::past_limit(std::uint32_t binding, std::size_t bytes) const {
  const buffer::Description& buffer = buffer::descriptions[binding];
  const std::size_t limit = buffer.fetched ? adapter_.properties.limits.maxTexelBufferElements * buffer.element_bytes
                                           : adapter_.info.max_buffer_bytes;
  if (bytes <= limit) return {};
  return fmt::format("the scene needs {} MB for its {}, and a buffer of {} holds at most {} MB", bytes / megabyte + 1,
                     buffer.name, adapter_.info.name, limit / megabyte);
}

Storage Heap::allocate_for(std::uint32_t binding, std::size_t bytes, Place place) const {
  const VkBufferUsageFlags usage = buffer::descriptions[binding].fetched
                                       ? VkBufferUsageFlags{VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT}
                                       : VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;
  return allocate(adapter_, device_, std::max(bytes, least_bytes), usage, place);
}

std::shared_ptr<Memory> Heap::allocate_resident(std::uint32_t binding, std::size_t bytes) {
  if (const std::string cause = past_limit(binding, bytes); !cause.empty())
    throw Error(Failure::device, cause + "; use --backend cpu, or bake a smaller scene");
  if (bytes > room()) {
    throw Error(Failure::device,
                fmt::format("with its {}, the scene needs {} MB on {}, and the budget is {} MB; raise "
                            "--device-memory, or use --backend cpu",
                            buffer::descriptions[binding].name, (resident_ + structure_bytes + bytes) / megabyte + 1,
                            adapter_.info.name, budget_ / megabyte));
  }
  return std::make_shared<Allocation>(allocate_for(binding, bytes, Place::device), resident_);
}

std::shared_ptr<Memory> Heap::allocate_spillable(std::uint32_t binding, std::size_t bytes) {
  if (const std::string cause = past_limit(binding, bytes); !cause.empty()) throw ArrayTooLarge(cause);
  if (unspilled_ + bytes <= room()) {
    try {
      return std::make_shared<Allocation>(allocate_for(binding, bytes, Place::device), unspilled_);
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch)
      // Other programs may hold what the budget counts on. Any other failure comes again below.
    }
  }
  auto memory = std::make_shared<Allocation>(allocate_for(binding, bytes, Place::host), spilled_);
  most_spilled_ = std::max(most_spilled_, spilled_);
  return memory;
}

}  // namespace lightkiln::vulkan
