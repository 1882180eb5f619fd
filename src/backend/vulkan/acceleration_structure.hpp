#pragma once

#include "backend/vulkan/memory.hpp"
#include "backend/vulkan/pieces.hpp"
#include "backend/vulkan/queue.hpp"

namespace lightkiln::vulkan {

/// The scene for ray queries: one bottom level with an opaque and a see-through geometry, under one instance.
class AccelerationStructure {
 public:
  AccelerationStructure(const Adapter& adapter, VkDevice device, Queue& queue, const Geometry& geometry,
                        const Pieces& pieces, std::size_t room);

  [[nodiscard]] VkAccelerationStructureKHR top() const { return top_.structure.get(); }
  [[nodiscard]] std::size_t bytes() const { return bottom_.storage.bytes + top_.storage.bytes; }

  struct Level {
    Storage storage;
    Handle<VkAccelerationStructureKHR> structure;
  };

 private:
  Level bottom_;
  Level top_;
};

}  // namespace lightkiln::vulkan
