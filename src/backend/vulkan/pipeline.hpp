#pragma once

#include <span>

#include "backend/vulkan/memory.hpp"
#include "backend/vulkan/spirv.hpp"

namespace lightkiln::vulkan {

/// One pass, with a descriptor set of only the buffers that it uses.
class Pipeline {
 public:
  Pipeline(VkDevice device, VkPipelineCache cache, std::span<const std::uint32_t> spirv, std::uint32_t features,
           VkPipelineCreateFlags flags = 0);

  [[nodiscard]] VkPipeline handle() const { return pipeline_.get(); }

  /// Points the set at `buffers`, which are indexed by binding. No submitted work may be using it.
  void attach(std::span<const Storage> buffers, VkAccelerationStructureKHR world);
  void bind(VkCommandBuffer commands, const kernel::Params& params) const;

 private:
  VkDevice device_;
  std::vector<std::uint32_t> bindings_;
  Handle<VkDescriptorSetLayout> set_layout_;
  Handle<VkDescriptorPool> pool_;
  VkDescriptorSet set_ = VK_NULL_HANDLE;
  Handle<VkPipelineLayout> layout_;
  Handle<VkPipeline> pipeline_;
};

}  // namespace lightkiln::vulkan
