#include "backend/vulkan/staging.hpp"

#include <algorithm>

namespace lightkiln::vulkan {
namespace {

/// Mapping fresh memory costs more than copying it, so smaller copies share blocks of this size, which are used again.
constexpr std::size_t block_bytes = std::size_t{8} << 20U;
/// A cache line, so that the host and the device never write the same one.
constexpr std::size_t staging_alignment = 64;

}  // namespace

class Staging::Arrival final : public Transfer {
 public:
  Arrival(Queue& queue, Queue::Ticket ticket, Span span) : queue_(queue), ticket_(ticket), span_(std::move(span)) {}

  [[nodiscard]] bool has_arrived() override { return queue_.has_run(ticket_); }
  [[nodiscard]] const void* wait() override {
    queue_.wait(ticket_);
    return span_.data();
  }

 private:
  Queue& queue_;
  Queue::Ticket ticket_;
  Span span_;
};

Staging::Span Staging::take(std::size_t bytes) {
  const auto new_block = [&](std::size_t size) {
    return std::make_shared<const Storage>(allocate(adapter_, device_, size, 0, Place::host));
  };
  if (bytes > block_bytes) return {new_block(bytes)};
  if (blocks_.empty() || filled_ + bytes > block_bytes) {
    const auto unused = std::ranges::find_if(blocks_, [](const auto& block) { return block.use_count() == 1; });
    if (unused == blocks_.end()) {
      blocks_.push_back(new_block(block_bytes));
    } else {
      std::swap(*unused, blocks_.back());
    }
    filled_ = 0;
  }
  return {blocks_.back(),
          std::exchange(filled_, filled_ + (bytes + staging_alignment - 1) / staging_alignment * staging_alignment)};
}

void Staging::upload(const std::shared_ptr<Memory>& target, std::size_t bytes, const std::function<void(void*)>& make) {
  if (bytes == 0) return;
  const Span span = take(bytes);
  make(span.data());
  const VkBufferCopy region{span.offset, 0, bytes};
  vkCmdCopyBuffer(queue_.commands(), span.block->buffer.get(), storage_of(target).buffer.get(), 1, &region);
  barrier(queue_.commands());
  queue_.keep(span.block);
  queue_.keep(target);
  // Its block is no use to anyone else, and is freed the sooner.
  if (bytes > block_bytes) queue_.flush();
}

std::shared_ptr<Transfer> Staging::download(const std::shared_ptr<Memory>& source, std::size_t offset,
                                            std::size_t bytes) {
  const Span span = take(bytes);
  if (bytes == 0) return std::make_shared<Arrival>(queue_, 0, span);
  const VkBufferCopy region{offset, span.offset, bytes};
  vkCmdCopyBuffer(queue_.commands(), storage_of(source).buffer.get(), span.block->buffer.get(), 1, &region);
  barrier(queue_.commands());
  host_barrier(queue_.commands());
  queue_.keep(span.block);
  queue_.keep(source);
  return std::make_shared<Arrival>(queue_, queue_.flush(), span);
}

}  // namespace lightkiln::vulkan
