// A device's memory, within its budget.
#pragma once

#include "backend/array.hpp"
#include "backend/vulkan/memory.hpp"

namespace lightkiln::vulkan {

/// Counts its bytes towards a total for as long as it lives.
class Allocation final : public Memory {
 public:
  Allocation(Storage made, std::size_t& total) : storage(std::move(made)), total_(total) { total_ += storage.bytes; }
  Allocation(const Allocation&) = delete;
  Allocation& operator=(const Allocation&) = delete;
  ~Allocation() override { total_ -= storage.bytes; }

  const Storage storage;

 private:
  std::size_t& total_;
};

inline const Storage& storage_of(const std::shared_ptr<Memory>& memory) {
  return static_cast<const Allocation&>(*memory).storage;
}

class Heap {
 public:
  Heap(const Adapter& adapter, VkDevice device, std::size_t budget)
      : adapter_(adapter), device_(device), budget_(budget) {}

  /// For the buffer at `binding`, in the device's own memory. Throws Failure::device, with the buffer's name, if all
  /// that must be there is more than the budget.
  std::shared_ptr<Memory> allocate_resident(std::uint32_t binding, std::size_t bytes);
  /// In the host's memory if the budget or the driver has no room. Throws ArrayTooLarge.
  std::shared_ptr<Memory> allocate_spillable(std::uint32_t binding, std::size_t bytes);

  [[nodiscard]] std::size_t budget() const { return budget_; }
  /// What the budget has left for resident memory.
  [[nodiscard]] std::size_t room() const { return budget_ - std::min(budget_, resident_ + structure_bytes); }
  [[nodiscard]] std::size_t most_spilled() const { return most_spilled_; }

  std::size_t structure_bytes = 0;  ///< Of the acceleration structure, which allocates for itself.

 private:
  /// Empty if one buffer can hold so much.
  [[nodiscard]] std::string past_limit(std::uint32_t binding, std::size_t bytes) const;
  [[nodiscard]] Storage allocate_for(std::uint32_t binding, std::size_t bytes, Place place) const;

  const Adapter& adapter_;
  VkDevice device_;
  std::size_t budget_;
  std::size_t resident_ = 0;
  std::size_t unspilled_ = 0;
  std::size_t spilled_ = 0;
  std::size_t most_spilled_ = 0;
};

}  // namespace lightkiln::vulkan
