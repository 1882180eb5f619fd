#include "backend/vulkan/pipeline.hpp"

namespace lightkiln::vulkan {
namespace {

using shader::world_binding;

/// As shaders/include/prelude.glsl declares them.
struct PushConstants {
  std::uint32_t first_thread;
  std::uint32_t end_thread;
  decltype(Launch::parameters) parameters;
};

VkDescriptorType type_of(std::uint32_t binding) {
  if (binding == world_binding) return VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR;
  return buffer::descriptions[binding].fetched ? VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER
                                               : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
}

Handle<VkPipeline> compile(VkDevice device, VkPipelineCache cache, VkPipelineLayout layout,
                           std::span<const std::uint32_t> spirv, std::uint32_t features, VkPipelineCreateFlags flags) {
  const VkShaderModuleCreateInfo code{
      .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = spirv.size_bytes(), .pCode = spirv.data()};
  const auto module = create(device, vkCreateShaderModule, vkDestroyShaderModule, code, "loading a shader");
  const VkSpecializationMapEntry entry{.constantID = 0, .offset = 0, .size = sizeof(features)};
  const VkSpecializationInfo constants{
      .mapEntryCount = 1, .pMapEntries = &entry, .dataSize = sizeof(features), .pData = &features};
  const VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                         .flags = flags,
                                         .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                                                   .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                                   .module = module.get(),
                                                   .pName = "main",
                                                   .pSpecializationInfo = &constants},
                                         .layout = layout};
  VkPipeline pipeline = VK_NULL_HANDLE;
  check(vkCreateComputePipelines(device, cache, 1, &info, nullptr, &pipeline), "compiling a shader");
  return {pipeline, [device](VkPipeline owned) { vkDestroyPipeline(device, owned, nullptr); }};
}

}  // namespace

Pipeline::Pipeline(VkDevice device, VkPipelineCache cache, std::span<const std::uint32_t> spirv, std::uint32_t features,
                   VkPipelineCreateFlags flags)
    : device_(device), bindings_(bindings_of(spirv)) {
  std::vector<VkDescriptorSetLayoutBinding> slots;
  for (const std::uint32_t binding : bindings_)
    slots.push_back({binding, type_of(binding), 1, VK_SHADER_STAGE_COMPUTE_BIT, nullptr});
  const VkDescriptorSetLayoutCreateInfo set_layout{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                   .bindingCount = static_cast<std::uint32_t>(slots.size()),
                                                   .pBindings = slots.data()};
  set_layout_ =
      create(device, vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout, set_layout, "creating a set layout");

  const VkPushConstantRange pushed{VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(PushConstants)};
  const VkPipelineLayoutCreateInfo layout{.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                          .setLayoutCount = 1,
                                          .pSetLayouts = &set_layout_.get(),
                                          .pushConstantRangeCount = 1,
                                          .pPushConstantRanges = &pushed};
  layout_ = create(device, vkCreatePipelineLayout, vkDestroyPipelineLayout, layout, "creating a pipeline layout");
  pipeline_ = compile(device, cache, layout_.get(), spirv, features, flags);
}

void Pipeline::bind(Queue& queue, const Launch& launch, const Resources& resources) const {
  VkDescriptorSet set = queue.new_set(set_layout_.get());
  const VkWriteDescriptorSetAccelerationStructureKHR structure{
      .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR,
      .accelerationStructureCount = 1,
      .pAccelerationStructures = &resources.world};
  for (const std::uint32_t binding : bindings_) {
    VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                               .dstSet = set,
                               .dstBinding = binding,
                               .descriptorCount = 1,
                               .descriptorType = type_of(binding)};
    VkDescriptorBufferInfo buffer{VK_NULL_HANDLE, 0, VK_WHOLE_SIZE};
    if (binding == world_binding) {
      write.pNext = &structure;
    } else {
      const Storage& storage = resources.storage_at(binding);
      buffer.buffer = storage.buffer.get();
      write.pBufferInfo = &buffer;
      write.pTexelBufferView = &storage.view.get();
    }
    vkUpdateDescriptorSets(device_, 1, &write, 0, nullptr);
  }
  VkCommandBuffer commands = queue.commands();
  vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline_.get());
  vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout_.get(), 0, 1, &set, 0, nullptr);
  const PushConstants pushed{launch.first, launch.end, launch.parameters};
  vkCmdPushConstants(commands, layout_.get(), VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(pushed), &pushed);
}

}  // namespace lightkiln::vulkan
