#pragma once

#include <array>

#include "backend/vulkan/instance.hpp"

namespace lightkiln::vulkan {

/// Makes all that earlier commands wrote visible to later ones.
void barrier(VkCommandBuffer commands);
/// Makes what earlier copies wrote visible to the host once they finish. Intel's driver flushes every cache for it.
void host_barrier(VkCommandBuffer commands);

/// The compute queue, with two command buffers so that one is recorded while the other runs.
class Queue {
 public:
  Queue(const Adapter& adapter, VkDevice device);
  Queue(const Queue&) = delete;
  Queue& operator=(const Queue&) = delete;
  ~Queue();

  /// Submits what `record` records. Returns once the submit before it has finished.
  void submit(const std::function<void(VkCommandBuffer)>& record);
  /// Waits for everything submitted.
  void finish();

 private:
  struct Frame {
    VkCommandBuffer commands = VK_NULL_HANDLE;
    Handle<VkFence> fence;
    bool in_flight = false;
  };

  void wait(Frame& frame);

  VkDevice device_;
  VkQueue queue_ = VK_NULL_HANDLE;
  Handle<VkCommandPool> pool_;
  std::array<Frame, 2> frames_;
};

}  // namespace lightkiln::vulkan
