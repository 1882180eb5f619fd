// Copies between the host and a device, through mapped memory and in the order of the queue's other commands.
#pragma once

#include "backend/vulkan/heap.hpp"
#include "backend/vulkan/queue.hpp"

namespace lightkiln::vulkan {

class Staging {
 public:
  Staging(const Adapter& adapter, VkDevice device, Queue& queue) : adapter_(adapter), device_(device), queue_(queue) {}

  /// Has `make` write the first `bytes` of `target`.
  void upload(const std::shared_ptr<Memory>& target, std::size_t bytes, const std::function<void(void*)>& make);
  /// Sends off the open submit, so that the copy is under way.
  std::shared_ptr<Transfer> download(const std::shared_ptr<Memory>& source, std::size_t offset, std::size_t bytes);

 private:
  /// Mapped bytes, which are free again once nothing holds their block.
  struct Span {
    std::shared_ptr<const Storage> block;
    std::size_t offset = 0;

    [[nodiscard]] std::byte* data() const { return static_cast<std::byte*>(block->mapped) + offset; }
  };
  class Arrival;

  Span take(std::size_t bytes);

  const Adapter& adapter_;
  VkDevice device_;
  Queue& queue_;
  std::vector<std::shared_ptr<const Storage>> blocks_;  ///< The last is being filled.
  std::size_t filled_ = 0;
};

}  // namespace lightkiln::vulkan
