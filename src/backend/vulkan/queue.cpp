#include "backend/vulkan/queue.hpp"

namespace lightkiln::vulkan {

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

Queue::Queue(const Adapter& adapter, VkDevice device) : device_(device) {
  vkGetDeviceQueue(device, adapter.queue_family, 0, &queue_);
  const VkCommandPoolCreateInfo pool{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                     .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
                                     .queueFamilyIndex = adapter.queue_family};
  pool_ = create(device, vkCreateCommandPool, vkDestroyCommandPool, pool, "creating a command pool");
  for (Frame& frame : frames_) {
    const VkCommandBufferAllocateInfo commands{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = pool_.get(), .commandBufferCount = 1};
    check(vkAllocateCommandBuffers(device, &commands, &frame.commands), "creating a command buffer");
    const VkFenceCreateInfo fence{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    frame.fence = create(device, vkCreateFence, vkDestroyFence, fence, "creating a fence");
  }
}

Queue::~Queue() { vkQueueWaitIdle(queue_); }

void Queue::submit(const std::function<void(VkCommandBuffer)>& record) {
  std::swap(frames_[0], frames_[1]);
  Frame& frame = frames_[0];
  const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                       .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
  check(vkResetCommandBuffer(frame.commands, 0), "recording commands");
  check(vkBeginCommandBuffer(frame.commands, &begin), "recording commands");
  record(frame.commands);
  check(vkEndCommandBuffer(frame.commands), "recording commands");
  const VkSubmitInfo info{
      .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &frame.commands};
  check(vkQueueSubmit(queue_, 1, &info, frame.fence.get()), "submitting work");
  frame.in_flight = true;
  wait(frames_[1]);
}

void Queue::finish() { wait(frames_[0]); }

void Queue::wait(Frame& frame) {
  if (!std::exchange(frame.in_flight, false)) return;
  check(vkWaitForFences(device_, 1, &frame.fence.get(), VK_TRUE, UINT64_MAX), "running kernels");
  check(vkResetFences(device_, 1, &frame.fence.get()), "resetting a fence");
}

}  // namespace lightkiln::vulkan
