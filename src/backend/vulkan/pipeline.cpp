#include "backend/vulkan/pipeline.hpp"

namespace lightkiln::vulkan {
namespace {

/// As in shaders/tracers/ray_query.glsl.
constexpr std::uint32_t world_binding = 63;

VkDescriptorType type_of(std::uint32_t binding) {
  if (binding == world_binding) return VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR;
  return buffer::descriptions[binding].texels ? VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER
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
  std::vector<VkDescriptorPoolSize> sizes;
  for (const std::uint32_t binding : bindings_) {
    slots.push_back({binding, type_of(binding), 1, VK_SHADER_STAGE_COMPUTE_BIT, nullptr});
    sizes.push_back({type_of(binding), 1});
  }
  const auto count = static_cast<std::uint32_t>(slots.size());
  const VkDescriptorSetLayoutCreateInfo set_layout{
      .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, .bindingCount = count, .pBindings = slots.data()};
  set_layout_ =
      create(device, vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout, set_layout, "creating a set layout");
  const VkDescriptorPoolCreateInfo pool{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                        .maxSets = 1,
                                        .poolSizeCount = count,
                                        .pPoolSizes = sizes.data()};
  pool_ = create(device, vkCreateDescriptorPool, vkDestroyDescriptorPool, pool, "creating a descriptor pool");
  const VkDescriptorSetAllocateInfo set{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                        .descriptorPool = pool_.get(),
                                        .descriptorSetCount = 1,
                                        .pSetLayouts = &set_layout_.get()};
  check(vkAllocateDescriptorSets(device, &set, &set_), "creating a descriptor set");

  const VkPushConstantRange params{VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(kernel::Params)};
  const VkPipelineLayoutCreateInfo layout{.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                          .setLayoutCount = 1,
                                          .pSetLayouts = &set_layout_.get(),
                                          .pushConstantRangeCount = 1,
                                          .pPushConstantRanges = &params};
  layout_ = create(device, vkCreatePipelineLayout, vkDestroyPipelineLayout, layout, "creating a pipeline layout");
  pipeline_ = compile(device, cache, layout_.get(), spirv, features, flags);
}

void Pipeline::attach(std::span<const Storage> buffers, VkAccelerationStructureKHR world) {
  const VkWriteDescriptorSetAccelerationStructureKHR structure{
      .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR,
      .accelerationStructureCount = 1,
      .pAccelerationStructures = &world};
  for (const std::uint32_t binding : bindings_) {
    const bool is_world = binding == world_binding;
    const VkDescriptorBufferInfo buffer{is_world ? VK_NULL_HANDLE : buffers[binding].buffer.get(), 0, VK_WHOLE_SIZE};
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .pNext = is_world ? &structure : nullptr,
                                     .dstSet = set_,
                                     .dstBinding = binding,
                                     .descriptorCount = 1,
                                     .descriptorType = type_of(binding),
                                     .pBufferInfo = &buffer,
                                     .pTexelBufferView = is_world ? nullptr : &buffers[binding].view.get()};
    vkUpdateDescriptorSets(device_, 1, &write, 0, nullptr);
  }
}

void Pipeline::bind(VkCommandBuffer commands, const kernel::Params& params) const {
  vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline_.get());
  vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout_.get(), 0, 1, &set_, 0, nullptr);
  vkCmdPushConstants(commands, layout_.get(), VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(params), &params);
}

}  // namespace lightkiln::vulkan
