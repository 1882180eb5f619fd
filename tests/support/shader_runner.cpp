#include "support/shader_runner.hpp"

#include "backend/vulkan/memory.hpp"
#include "backend/vulkan/queue.hpp"
#include "core/input_file.hpp"
#include "support/devices.hpp"
#include "support/temp_folder.hpp"

namespace lightkiln::test {
namespace {

using namespace vulkan;

SharedBytes compile(const std::string& source) {
  const TempFolder folder;
  const auto file =
      folder.write("test.comp", "#version 460\n#extension GL_GOOGLE_include_directive : require\n" + source + R"(
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Values { vec4 values[]; };
    void main() {
      if (gl_GlobalInvocationID.x < values.length()) values[gl_GlobalInvocationID.x] = run(values[gl_GlobalInvocationID.x]);
    })");
  const std::string command = LIGHTKILN_GLSLANG " --quiet -V '-I" LIGHTKILN_SOURCE_DIR "/shaders/engine' -o " +
                              file.string() + ".spv " + file.string();
  if (std::system(command.c_str()) != 0) throw std::runtime_error("the shader does not compile");
  return read_input_file(file.string() + ".spv", "the shader");
}

Handle<VkDevice> open_with_all_features(const Adapter& adapter) {
  VkPhysicalDeviceFeatures features{};
  vkGetPhysicalDeviceFeatures(adapter.handle, &features);
  const float priority = 1;
  const VkDeviceQueueCreateInfo queue{
      VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, adapter.queue_family, 1, &priority};
  const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                .queueCreateInfoCount = 1,
                                .pQueueCreateInfos = &queue,
                                .pEnabledFeatures = &features};
  VkDevice device = VK_NULL_HANDLE;
  check(vkCreateDevice(adapter.handle, &info, nullptr, &device), "opening the device");
  return {device, [](VkDevice owned) { vkDestroyDevice(owned, nullptr); }};
}

struct Uploaded {
  Handle<VkDeviceMemory> memory;
  Handle<VkImage> image;
  Handle<VkImageView> view;
  Handle<VkSampler> sampler;
};

constexpr VkImageSubresourceRange whole{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
constexpr VkImageSubresourceLayers first_layer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

/// A depth of 0 is 2D.
Uploaded create_image(VkDevice device, Queue& queue, VkFormat format, const uvec3& size, VkImageUsageFlags usage) {
  Uploaded up;
  const VkImageCreateInfo image{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                .imageType = size.z > 0 ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
                                .format = format,
                                .extent = {size.x, size.y, std::max(size.z, 1U)},
                                .mipLevels = 1,
                                .arrayLayers = 1,
                                .samples = VK_SAMPLE_COUNT_1_BIT,
                                .usage = usage | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
  up.image = create(device, vkCreateImage, vkDestroyImage, image, "creating an image");
  VkMemoryRequirements needs{};
  vkGetImageMemoryRequirements(device, up.image.get(), &needs);
  const VkMemoryAllocateInfo memory{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, needs.size,
                                    static_cast<std::uint32_t>(std::countr_zero(needs.memoryTypeBits))};
  up.memory = create(device, vkAllocateMemory, vkFreeMemory, memory, "allocating an image");
  check(vkBindImageMemory(device, up.image.get(), up.memory.get(), 0), "binding an image");
  queue.submit([&](VkCommandBuffer commands) {
    const VkImageMemoryBarrier ready{VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                     nullptr,
                                     0,
                                     VK_ACCESS_TRANSFER_WRITE_BIT,
                                     VK_IMAGE_LAYOUT_UNDEFINED,
                                     VK_IMAGE_LAYOUT_GENERAL,
                                     VK_QUEUE_FAMILY_IGNORED,
                                     VK_QUEUE_FAMILY_IGNORED,
                                     up.image.get(),
                                     whole};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, nullptr, 0,
                         nullptr, 1, &ready);
  });
  return up;
}

/// SwiftShader decompresses an image for a draw or a blit, but not for a dispatch.
void blit_one_texel(VkDevice device, Queue& queue, VkImage image) {
  const Uploaded target = create_image(device, queue, VK_FORMAT_R32G32B32A32_SFLOAT, {1, 1, 0}, 0);
  queue.submit([&](VkCommandBuffer commands) {
    const VkImageBlit region{first_layer, {{}, {1, 1, 1}}, first_layer, {{}, {1, 1, 1}}};
    vkCmdBlitImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, target.image.get(), VK_IMAGE_LAYOUT_GENERAL, 1, &region,
                   VK_FILTER_NEAREST);
  });
  queue.finish();
}

Uploaded upload(const Adapter& adapter, VkDevice device, Queue& queue, const Sampled& texture) {
  const auto format = static_cast<VkFormat>(texture.vk_format);
  const uvec3 size = max(texture.size, 1);
  const bool is_3d = texture.size.z > 0;
  Uploaded up =
      create_image(device, queue, format, texture.size, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
  const VkImageViewCreateInfo view{VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                   nullptr,
                                   0,
                                   up.image.get(),
                                   is_3d ? VK_IMAGE_VIEW_TYPE_3D : VK_IMAGE_VIEW_TYPE_2D,
                                   format,
                                   {},
                                   whole};
  up.view = create(device, vkCreateImageView, vkDestroyImageView, view, "creating a view");
  const VkFilter filter = texture.filtered ? VK_FILTER_LINEAR : VK_FILTER_NEAREST;
  constexpr VkSamplerAddressMode edge = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
  const VkSamplerCreateInfo sampler{VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO, nullptr, 0,    filter, filter,
                                    VK_SAMPLER_MIPMAP_MODE_NEAREST,        edge,    edge, edge};
  up.sampler = create(device, vkCreateSampler, vkDestroySampler, sampler, "creating a sampler");

  const vulkan::Storage staging = allocate(adapter, device, texture.bytes.size(), 0, Place::host);
  std::memcpy(staging.mapped, texture.bytes.data(), texture.bytes.size());
  queue.submit([&](VkCommandBuffer commands) {
    const VkBufferImageCopy region{.imageSubresource = first_layer, .imageExtent = {size.x, size.y, size.z}};
    vkCmdCopyBufferToImage(commands, staging.buffer.get(), up.image.get(), VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    barrier(commands);
  });
  queue.finish();
  if (format >= VK_FORMAT_BC1_RGB_UNORM_BLOCK) blit_one_texel(device, queue, up.image.get());
  return up;
}

void dispatch(VkDevice device, Queue& queue, const SharedBytes& spirv, const vulkan::Storage& values,
              const std::vector<Uploaded>& textures) {
  const auto count = static_cast<std::uint32_t>(textures.size() + 1);
  std::vector<VkDescriptorSetLayoutBinding> bindings;
  std::vector<VkDescriptorPoolSize> sizes;
  for (std::uint32_t i = 0; i < count; ++i) {
    bindings.push_back({i, i == 0 ? VK_DESCRIPTOR_TYPE_STORAGE_BUFFER : VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1,
                        VK_SHADER_STAGE_COMPUTE_BIT, nullptr});
    sizes.push_back({bindings[i].descriptorType, 1});
  }
  const auto set_layout = create(device, vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                                 VkDescriptorSetLayoutCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                                 nullptr, 0, count, bindings.data()},
                                 "laying out a set");
  const auto pool = create(
      device, vkCreateDescriptorPool, vkDestroyDescriptorPool,
      VkDescriptorPoolCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, count, sizes.data()},
      "making a pool");
  const VkDescriptorSetAllocateInfo wanted{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool.get(), 1,
                                           &set_layout.get()};
  VkDescriptorSet set = VK_NULL_HANDLE;
  check(vkAllocateDescriptorSets(device, &wanted, &set), "making a set");
  for (std::uint32_t i = 0; i < count; ++i) {
    const VkDescriptorBufferInfo buffer{values.buffer.get(), 0, VK_WHOLE_SIZE};
    const VkDescriptorImageInfo image =
        i == 0
            ? VkDescriptorImageInfo{}
            : VkDescriptorImageInfo{textures[i - 1].sampler.get(), textures[i - 1].view.get(), VK_IMAGE_LAYOUT_GENERAL};
    const VkWriteDescriptorSet write{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     nullptr,
                                     set,
                                     i,
                                     0,
                                     1,
                                     bindings[i].descriptorType,
                                     &image,
                                     &buffer,
                                     nullptr};
    vkUpdateDescriptorSets(device, 1, &write, 0, nullptr);
  }

  const auto layout = create(
      device, vkCreatePipelineLayout, vkDestroyPipelineLayout,
      VkPipelineLayoutCreateInfo{VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &set_layout.get()},
      "laying out a pipeline");
  const VkShaderModuleCreateInfo code{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, spirv.size(),
                                      reinterpret_cast<const std::uint32_t*>(spirv.data())};
  const auto module = create(device, vkCreateShaderModule, vkDestroyShaderModule, code, "loading the shader");
  const VkComputePipelineCreateInfo info{VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                         nullptr,
                                         0,
                                         {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0,
                                          VK_SHADER_STAGE_COMPUTE_BIT, module.get(), "main"},
                                         layout.get()};
  VkPipeline raw = VK_NULL_HANDLE;
  check(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, nullptr, &raw), "compiling the shader");
  const Handle<VkPipeline> pipeline(raw, [device](VkPipeline owned) { vkDestroyPipeline(device, owned, nullptr); });
  queue.submit([&](VkCommandBuffer commands) {
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline.get());
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout.get(), 0, 1, &set, 0, nullptr);
    vkCmdDispatch(commands, values.bytes / sizeof(vec4) / 64 + 1, 1, 1);
    barrier(commands);
  });
  queue.finish();
}

}  // namespace

std::optional<std::vector<vec4>> run_shader(const std::string& source, const std::vector<Sampled>& textures,
                                            const std::vector<vec4>& inputs, const char* driver) {
  const ScopedVariable icd("VK_ICD_FILENAMES", driver);
  const Instance instance;
  const Adapter& adapter = instance.adapters().at(0);
  for (const Sampled& texture : textures) {
    VkFormatProperties properties{};
    vkGetPhysicalDeviceFormatProperties(adapter.handle, static_cast<VkFormat>(texture.vk_format), &properties);
    if ((properties.optimalTilingFeatures & VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT) == 0) return std::nullopt;
  }
  const Handle<VkDevice> device = open_with_all_features(adapter);
  Queue queue(adapter, device.get());
  std::vector<Uploaded> uploaded;
  for (const Sampled& texture : textures) uploaded.push_back(upload(adapter, device.get(), queue, texture));
  const vulkan::Storage values =
      allocate(adapter, device.get(), inputs.size() * sizeof(vec4), VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, Place::host);
  auto* mapped = static_cast<vec4*>(values.mapped);
  std::ranges::copy(inputs, mapped);
  dispatch(device.get(), queue, compile(source), values, uploaded);
  return std::vector<vec4>(mapped, mapped + inputs.size());
}

}  // namespace lightkiln::test
