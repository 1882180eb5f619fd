// The compute queue. Commands gather in an open submit, and the host goes on while a few earlier ones run.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "backend/vulkan/instance.hpp"

namespace lightkiln::vulkan {

/// Makes all that earlier commands wrote visible to later ones.
void barrier(VkCommandBuffer commands);
/// Makes what earlier copies wrote visible to the host once they finish. Intel's driver flushes every cache for it.
void host_barrier(VkCommandBuffer commands);

class Queue {
 public:
  /// Counts submits, from 1.
  using Ticket = std::uint64_t;
  /// Is told for how many seconds the device had been busy in all.
  using TimeListener = std::function<void(double)>;

  /// The most dispatches in one submit. It bounds the time of a batch of long paths, and the pools below.
  static constexpr std::uint32_t max_dispatches = 64;

  Queue(const Adapter& adapter, VkDevice device, bool has_ray_query = false);
  Queue(const Queue&) = delete;
  Queue& operator=(const Queue&) = delete;
  ~Queue();

  /// Those of the open submit. Opening one may wait for the oldest that runs.
  VkCommandBuffer commands();
  /// A descriptor set for one dispatch, which must be recorded next. It starts a new submit if the open one is full.
  VkDescriptorSet new_set(VkDescriptorSetLayout layout);
  /// Holds `used` until the open submit has run.
  void keep(std::shared_ptr<const void> used);
  /// Calls `listener` some time after the device has come this far; never, if it has no timestamps.
  void time(TimeListener listener);

  /// Sends off the open submit, if there is one. Returns the ticket of the last that was sent.
  Ticket flush();
  [[nodiscard]] bool has_run(Ticket ticket);
  void wait(Ticket ticket);

  /// Sends off what `record` records.
  void submit(const std::function<void(VkCommandBuffer)>& record);
  /// Waits for everything, which leaves the device idle.
  void finish() { wait(flush()); }
  /// Of the submits that are known to have run.
  [[nodiscard]] double busy_seconds() const { return busy_seconds_; }

 private:
  struct Submit {
    VkCommandBuffer commands = VK_NULL_HANDLE;
    Handle<VkFence> fence;
    Handle<VkDescriptorPool> sets;
    Handle<VkQueryPool> timestamps;
    std::uint32_t dispatches = 0;
    std::vector<TimeListener> listeners;  ///< One for each timestamp. Those at the start and the end are empty.
    std::vector<std::shared_ptr<const void>> used;
  };

  Submit& submit_of(Ticket ticket) { return submits_[ticket % submits_.size()]; }
  void stamp(TimeListener listener);
  void retire_oldest();

  VkDevice device_;
  VkQueue queue_ = VK_NULL_HANDLE;
  double seconds_per_tick_;
  std::uint32_t timestamp_bits_;
  Handle<VkCommandPool> pool_;
  /// One runs, two wait behind it in case they are short, and one is being recorded.
  std::array<Submit, 4> submits_;
  Ticket sent_ = 0;
  Ticket retired_ = 0;
  bool is_open_ = false;
  double busy_seconds_ = 0;
};

}  // namespace lightkiln::vulkan
