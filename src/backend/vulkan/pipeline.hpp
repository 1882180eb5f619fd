// One pass, compiled for a device.
#pragma once

#include <span>

#include "backend/vulkan/memory.hpp"
#include "backend/vulkan/queue.hpp"
#include "backend/vulkan/spirv.hpp"

namespace lightkiln::vulkan {

/// What a dispatch reads and writes.
struct Resources {
  /// Is asked once the dispatch's submit is open, and only for the buffers that the pass uses.
  std::function<const Storage&(std::uint32_t binding)> storage_at;
  VkAccelerationStructureKHR world = VK_NULL_HANDLE;
};

class Pipeline {
 public:
  Pipeline(VkDevice device, VkPipelineCache cache, std::span<const std::uint32_t> spirv, std::uint32_t features,
           VkPipelineCreateFlags flags = 0);

  [[nodiscard]] VkPipeline handle() const { return pipeline_.get(); }

  /// Records all that a dispatch needs before it.
  void bind(Queue& queue, const Launch& launch, const Resources& resources) const;

 private:
  VkDevice device_;
  std::vector<std::uint32_t> bindings_;
  Handle<VkDescriptorSetLayout> set_layout_;
  Handle<VkPipelineLayout> layout_;
  Handle<VkPipeline> pipeline_;
};

}  // namespace lightkiln::vulkan
