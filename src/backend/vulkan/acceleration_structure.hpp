// Builds what ray queries trace, in submits that stay far below a watchdog and in a given amount of memory.
#pragma once

#include <vector>

#include "backend/vulkan/memory.hpp"
#include "backend/vulkan/pieces.hpp"
#include "backend/vulkan/queue.hpp"

namespace lightkiln::vulkan {

/// A compacted bottom level for each piece, with an opaque and a see-through geometry, under one top level.
class AccelerationStructure {
 public:
  /// Takes at most `room` bytes of the device's memory at any time, or throws Failure::device. It waits for the device
  /// twice, and more often only if there is no room to compact everything at once.
  AccelerationStructure(const Adapter& adapter, VkDevice device, Queue& queue, const Geometry& geometry,
                        const Pieces& pieces, std::size_t room);

  [[nodiscard]] VkAccelerationStructureKHR top() const { return top_.structures.front().get(); }
  [[nodiscard]] std::size_t bytes() const;

  /// Structures that are built in one submit, and share one allocation.
  struct Block {
    Storage storage;
    std::vector<Handle<VkAccelerationStructureKHR>> structures;
  };

 private:
  std::vector<Block> bottom_;
  Block top_;
};

}  // namespace lightkiln::vulkan
