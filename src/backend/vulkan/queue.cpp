#include "backend/vulkan/queue.hpp"

namespace lightkiln::vulkan {
namespace {

/// A batch's two, one after each dispatch, and the submit's own two, with room to spare.
constexpr std::uint32_t max_timestamps = 2 * Queue::max_dispatches;

/// Of one pass.
constexpr std::uint32_t max_storage_buffers = 32;
constexpr std::uint32_t max_texel_buffers = 4;

Handle<VkDescriptorPool> create_set_pool(VkDevice device, bool has_ray_query) {
  constexpr std::uint32_t sets = Queue::max_dispatches;
  const std::array<VkDescriptorPoolSize, 3> sizes{{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, sets * max_storage_buffers},
                                                   {VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, sets * max_texel_buffers},
                                                   {VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, sets}}};
  const VkDescriptorPoolCreateInfo pool{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                        .maxSets = sets,
                                        .poolSizeCount = has_ray_query ? 3U : 2U,
                                        .pPoolSizes = sizes.data()};
  return create(device, vkCreateDescriptorPool, vkDestroyDescriptorPool, pool, "creating a descriptor pool");
}

}  // namespace

void barrier(VkCommandBuffer commands) {
  const VkMemoryBarrier memory{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                               .srcAccessMask = VK_ACCESS_SHADER_WRITE_BIT | VK_ACCESS_TRANSFER_WRITE_BIT,
                               .dstAccessMask = VK_ACCESS_SHADER_READ_BIT | VK_ACCESS_SHADER_WRITE_BIT |
                                                VK_ACCESS_INDIRECT_COMMAND_READ_BIT | VK_ACCESS_TRANSFER_READ_BIT |
                                                VK_ACCESS_TRANSFER_WRITE_BIT};
  const VkPipelineStageFlags stages =
      VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT | VK_PIPELINE_STAGE_TRANSFER_BIT | VK_PIPELINE_STAGE_DRAW_INDIRECT_BIT;
  vkCmdPipelineBarrier(commands, stages, stages, 0, 1, &memory, 0, nullptr, 0, nullptr);
}

void host_barrier(VkCommandBuffer commands) {
  const VkMemoryBarrier memory{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                               .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                               .dstAccessMask = VK_ACCESS_HOST_READ_BIT};
  vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &memory, 0, nullptr,
                       0, nullptr);
}

Queue::Queue(const Adapter& adapter, VkDevice device, bool has_ray_query)
    : device_(device),
      seconds_per_tick_(adapter.properties.limits.timestampPeriod * 1e-9),
      timestamp_bits_(adapter.timestamp_bits) {
  vkGetDeviceQueue(device, adapter.queue_family, 0, &queue_);
  const VkCommandPoolCreateInfo pool{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                     .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
                                     .queueFamilyIndex = adapter.queue_family};
  pool_ = create(device, vkCreateCommandPool, vkDestroyCommandPool, pool, "creating a command pool");
  for (Submit& submit : submits_) {
    const VkCommandBufferAllocateInfo commands{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = pool_.get(), .commandBufferCount = 1};
    check(vkAllocateCommandBuffers(device, &commands, &submit.commands), "creating a command buffer");
    const VkFenceCreateInfo fence{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    submit.fence = create(device, vkCreateFence, vkDestroyFence, fence, "creating a fence");
    submit.sets = create_set_pool(device, has_ray_query);
    const VkQueryPoolCreateInfo queries{.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                        .queryType = VK_QUERY_TYPE_TIMESTAMP,
                                        .queryCount = max_timestamps};
    submit.timestamps = create(device, vkCreateQueryPool, vkDestroyQueryPool, queries, "creating timestamps");
  }
}

Queue::~Queue() { vkQueueWaitIdle(queue_); }

VkCommandBuffer Queue::commands() {
  Submit& submit = submit_of(sent_ + 1);
  if (is_open_) return submit.commands;
  if (sent_ - retired_ == submits_.size()) retire_oldest();
  const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                       .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
  check(vkResetCommandBuffer(submit.commands, 0), "recording commands");
  check(vkResetDescriptorPool(device_, submit.sets.get(), 0), "recording commands");
  check(vkBeginCommandBuffer(submit.commands, &begin), "recording commands");
  vkCmdResetQueryPool(submit.commands, submit.timestamps.get(), 0, max_timestamps);
  submit.dispatches = 0;
  is_open_ = true;
  stamp({});
  return submit.commands;
}

VkDescriptorSet Queue::new_set(VkDescriptorSetLayout layout) {
  if (is_open_ && submit_of(sent_ + 1).dispatches == max_dispatches) flush();
  commands();
  Submit& submit = submit_of(sent_ + 1);
  ++submit.dispatches;
  const VkDescriptorSetAllocateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                         .descriptorPool = submit.sets.get(),
                                         .descriptorSetCount = 1,
                                         .pSetLayouts = &layout};
  VkDescriptorSet set = VK_NULL_HANDLE;
  check(vkAllocateDescriptorSets(device_, &info, &set), "creating a descriptor set");
  return set;
}

void Queue::keep(std::shared_ptr<const void> used) {
  commands();
  submit_of(sent_ + 1).used.push_back(std::move(used));
}

void Queue::time(TimeListener listener) {
  if (is_open_ && submit_of(sent_ + 1).listeners.size() + 1 == max_timestamps) flush();
  commands();
  stamp(std::move(listener));
}

void Queue::stamp(TimeListener listener) {
  if (timestamp_bits_ == 0) return;
  Submit& submit = submit_of(sent_ + 1);
  // At the bottom, even the first waits for all earlier work, so no submit is charged for the one before it.
  vkCmdWriteTimestamp(submit.commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, submit.timestamps.get(),
                      static_cast<std::uint32_t>(submit.listeners.size()));
  submit.listeners.push_back(std::move(listener));
}

Queue::Ticket Queue::flush() {
  if (!is_open_) return sent_;
  stamp({});
  Submit& submit = submit_of(sent_ + 1);
  check(vkEndCommandBuffer(submit.commands), "recording commands");
  const VkSubmitInfo info{
      .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &submit.commands};
  is_open_ = false;
  check(vkQueueSubmit(queue_, 1, &info, submit.fence.get()), "submitting work");
  ++sent_;
  // What has run by now frees its memory, and tells its times.
  static_cast<void>(has_run(sent_ - 1));
  return sent_;
}

bool Queue::has_run(Ticket ticket) {
  while (retired_ < ticket && vkGetFenceStatus(device_, submit_of(retired_ + 1).fence.get()) != VK_NOT_READY)
    retire_oldest();
  return retired_ >= ticket;
}

void Queue::wait(Ticket ticket) {
  while (retired_ < ticket) retire_oldest();
}

void Queue::submit(const std::function<void(VkCommandBuffer)>& record) {
  record(commands());
  flush();
}

void Queue::retire_oldest() {
  Submit& submit = submit_of(retired_ + 1);
  check(vkWaitForFences(device_, 1, &submit.fence.get(), VK_TRUE, UINT64_MAX), "running passes");
  check(vkResetFences(device_, 1, &submit.fence.get()), "resetting a fence");
  ++retired_;
  submit.used.clear();
  const std::vector<TimeListener> listeners = std::exchange(submit.listeners, {});
  if (listeners.empty()) return;
  std::array<std::uint64_t, max_timestamps> ticks{};
  check(vkGetQueryPoolResults(device_, submit.timestamps.get(), 0, static_cast<std::uint32_t>(listeners.size()),
                              sizeof(ticks), ticks.data(), sizeof(ticks[0]),
                              VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT),
        "reading timestamps");
  const std::uint64_t mask = ~std::uint64_t{0} >> (64 - timestamp_bits_);
  for (std::size_t i = 1; i < listeners.size(); ++i) {
    // A step of more than half the counter's range is one back.
    const std::uint64_t step = (ticks[i] - ticks[i - 1]) & mask;
    busy_seconds_ += step > mask / 2 ? 0 : static_cast<double>(step) * seconds_per_tick_;
    if (listeners[i]) listeners[i](busy_seconds_);
  }
}

}  // namespace lightkiln::vulkan
