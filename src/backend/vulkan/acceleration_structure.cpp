#include "backend/vulkan/acceleration_structure.hpp"

#include <fmt/core.h>

#include <cstring>
#include <numeric>

#include "core/megabyte.hpp"
#include "core/parallel.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln::vulkan {
namespace {

using Block = AccelerationStructure::Block;
using Sizes = std::vector<VkDeviceSize>;

/// Of a structure in its buffer, and the most that Vulkan lets a driver ask of scratch memory.
constexpr VkDeviceSize structure_alignment = 256;
/// A build's fixed cost, in triangles. It keeps thousands of small prototypes out of one submit.
constexpr std::size_t triangles_per_build = 1024;
constexpr VkAccelerationStructureTypeKHR bottom_level = VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR;
constexpr VkAccelerationStructureTypeKHR top_level = VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR;

VkDeviceSize aligned(VkDeviceSize bytes) {
  return (bytes + structure_alignment - 1) / structure_alignment * structure_alignment;
}

VkDeviceSize aligned_sum(std::span<const VkDeviceSize> sizes) {
  return std::transform_reduce(sizes.begin(), sizes.end(), VkDeviceSize{0}, std::plus(), aligned);
}

/// Also orders one build's use of the scratch memory before the next one's.
void build_barrier(VkCommandBuffer commands) {
  const VkMemoryBarrier built{
      .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
      .srcAccessMask = VK_ACCESS_ACCELERATION_STRUCTURE_WRITE_BIT_KHR,
      .dstAccessMask = VK_ACCESS_ACCELERATION_STRUCTURE_READ_BIT_KHR | VK_ACCESS_ACCELERATION_STRUCTURE_WRITE_BIT_KHR};
  vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ACCELERATION_STRUCTURE_BUILD_BIT_KHR,
                       VK_PIPELINE_STAGE_ACCELERATION_STRUCTURE_BUILD_BIT_KHR | VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, 0,
                       1, &built, 0, nullptr, 0, nullptr);
}

/// What one structure is built from.
struct Source {
  std::vector<VkAccelerationStructureGeometryKHR> geometries;
  std::vector<VkAccelerationStructureBuildRangeInfoKHR> ranges;

  [[nodiscard]] VkAccelerationStructureBuildGeometryInfoKHR info(VkAccelerationStructureTypeKHR type) const {
    VkBuildAccelerationStructureFlagsKHR flags = VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR;
    if (type == bottom_level) flags |= VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_COMPACTION_BIT_KHR;
    return {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR,
            .type = type,
            .flags = flags,
            .geometryCount = static_cast<std::uint32_t>(geometries.size()),
            .pGeometries = geometries.data()};
  }
};

/// The builds of one submit.
struct Batch {
  VkAccelerationStructureTypeKHR type;
  std::vector<Source> sources;
  Sizes sizes;
  Sizes scratch_sizes;
};

/// Keeps an error from freeing what the submits still read.
class FinishOnError {
 public:
  explicit FinishOnError(Queue& queue) : queue_(queue) {}
  FinishOnError(const FinishOnError&) = delete;
  FinishOnError& operator=(const FinishOnError&) = delete;
  ~FinishOnError() {
    try {
      if (std::uncaught_exceptions() > exceptions_) queue_.finish();
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the device is lost, and the first error says more.
    }
  }

 private:
  Queue& queue_;
  int exceptions_ = std::uncaught_exceptions();
};

class Builder {
 public:
  Builder(const Adapter& adapter, VkDevice device, Queue& queue, std::size_t room)
      : adapter_(adapter), device_(device), queue_(queue), room_(room) {}

  /// Returns the size that each piece will have once compacted.
  Sizes build_bottom(const Geometry& geometry, const Pieces& pieces, std::vector<Block>& blocks) {
    const std::vector<Batch> batches = batch_pieces(geometry, pieces);
    VkDeviceSize scratch_bytes = 0;
    VkDeviceSize built_bytes = 0;
    for (const Batch& batch : batches) {
      scratch_bytes = std::max(scratch_bytes, aligned_sum(batch.scratch_sizes));
      built_bytes += aligned_sum(batch.sizes);
    }
    require(built_bytes + scratch_bytes + structure_alignment);
    reserve_scratch(scratch_bytes);

    const auto count = static_cast<std::uint32_t>(pieces.pieces.size());
    const VkQueryPoolCreateInfo pool{.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                     .queryType = VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR,
                                     .queryCount = count};
    queries_ = create(device_, vkCreateQueryPool, vkDestroyQueryPool, pool, "creating a query pool");
    std::uint32_t first_query = 0;
    for (const Batch& batch : batches) {
      const Block& block = blocks.emplace_back(new_block(bottom_level, batch.sizes));
      queue_.submit([&](VkCommandBuffer commands) {
        record_builds(commands, batch, block);
        record_size_queries(commands, block, first_query);
      });
      first_query += block.structures.size();
    }
    finish();
    inputs_.clear();

    Sizes compacted(count);
    check(vkGetQueryPoolResults(device_, queries_.get(), 0, count, std::span(compacted).size_bytes(), compacted.data(),
                                sizeof(VkDeviceSize), VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT),
          "measuring an acceleration structure");
    return compacted;
  }

  /// A block stays as it is if there is no room for its copy.
  void compact(std::vector<Block>& blocks, std::span<const VkDeviceSize> compacted) {
    for (Block& block : blocks) {
      const std::span sizes = compacted.first(block.structures.size());
      compacted = compacted.subspan(sizes.size());
      if (!make_room(aligned_sum(sizes))) continue;
      const Block& original = retired_.emplace_back(std::exchange(block, new_block(bottom_level, sizes)));
      queue_.submit([&](VkCommandBuffer commands) {
        for (std::size_t i = 0; i < sizes.size(); ++i) {
          const VkCopyAccelerationStructureInfoKHR copy{.sType = VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_INFO_KHR,
                                                        .src = original.structures[i].get(),
                                                        .dst = block.structures[i].get(),
                                                        .mode = VK_COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_KHR};
          vkCmdCopyAccelerationStructureKHR(commands, &copy);
        }
        build_barrier(commands);
      });
    }
  }

  void build_top(const Geometry& geometry, const Pieces& pieces, std::span<const Block> bottom, Block& top) {
    VkAccelerationStructureGeometryKHR instances{.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
                                                 .geometryType = VK_GEOMETRY_TYPE_INSTANCES_KHR};
    instances.geometry.instances = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR,
                                    .data = {place_pieces(geometry, pieces, bottom)}};
    Batch batch{top_level};
    add({{instances}, {{.primitiveCount = static_cast<std::uint32_t>(pieces.placed.size())}}}, batch);
    require(aligned_sum(batch.sizes) + aligned_sum(batch.scratch_sizes) + structure_alignment);
    reserve_scratch(aligned_sum(batch.scratch_sizes));
    top = new_block(top_level, batch.sizes);
    queue_.submit([&](VkCommandBuffer commands) { record_builds(commands, batch, top); });
    finish();
  }

 private:
  /// Waits for the device, and frees the memory on it that only that work needed.
  void finish() {
    queue_.finish();
    for (const Block& block : retired_) held_ -= block.storage.bytes;
    held_ -= scratch_.bytes;
    retired_.clear();
    scratch_ = {};
  }

  bool make_room(std::size_t bytes) {
    if (held_ + bytes > room_ && !retired_.empty()) finish();
    return held_ + bytes <= room_;
  }

  void require(std::size_t bytes) {
    if (make_room(bytes)) return;
    throw Error(Failure::device,
                fmt::format("the scene's acceleration structure needs {} MB on {}, and {} MB of the budget are left; "
                            "raise --device-memory, or use --backend cpu",
                            (held_ + bytes) / megabyte + 1, adapter_.info.name, room_ / megabyte));
  }

  Storage hold(std::size_t bytes, VkBufferUsageFlags usage) {
    held_ += bytes;
    return allocate(adapter_, device_, bytes, usage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT, Place::device);
  }

  void reserve_scratch(std::size_t bytes) {
    scratch_ = hold(bytes + structure_alignment, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
  }

  /// In the host's memory, which the budget does not count.
  template <class Element, class Make>
  VkDeviceAddress input(std::size_t count, const Make& make) {
    const Storage& storage =
        inputs_.emplace_back(allocate(adapter_, device_, count * sizeof(Element),
                                      VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR |
                                          VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
                                      Place::host));
    parallel_for(count, 4096, [&](std::size_t i) { static_cast<Element*>(storage.mapped)[i] = make(i); });
    return storage.address;
  }

  void add(Source source, Batch& batch) const {
    std::vector<std::uint32_t> counts;
    for (const auto& range : source.ranges) counts.push_back(range.primitiveCount);
    const VkAccelerationStructureBuildGeometryInfoKHR info = source.info(batch.type);
    VkAccelerationStructureBuildSizesInfoKHR sizes{.sType =
                                                       VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR};
    vkGetAccelerationStructureBuildSizesKHR(device_, VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR, &info,
                                            counts.data(), &sizes);
    batch.sources.push_back(std::move(source));
    batch.sizes.push_back(sizes.accelerationStructureSize);
    batch.scratch_sizes.push_back(sizes.buildScratchSize);
  }

  std::vector<Batch> batch_pieces(const Geometry& geometry, const Pieces& pieces) {
    std::vector<std::uint32_t> order;
    for (const auto& [shape, is_cut] : pieces.pieces) {
      for (std::uint32_t i = 0; i < shape.traced_count(); ++i)
        order.push_back(is_cut ? pieces.triangles[shape.triangle(i)] : shape.triangle(i));
    }
    VkDeviceAddress indices =
        input<uvec3>(order.size(), [&](std::size_t i) { return geometry.triangles[order[i]].vertices; });
    const VkDeviceAddress vertices =
        input<vec3>(geometry.positions.size(), [&](std::size_t i) { return geometry.positions[i]; });

    std::vector<Batch> batches;
    std::size_t cost = 0;
    for (const auto& [shape, is_cut] : pieces.pieces) {
      Source source;
      for (const TriangleRange* range : {&shape.opaque, &shape.see_through}) {
        VkAccelerationStructureGeometryKHR triangles{
            .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
            .geometryType = VK_GEOMETRY_TYPE_TRIANGLES_KHR,
            .flags = range == &shape.opaque ? VkGeometryFlagsKHR{VK_GEOMETRY_OPAQUE_BIT_KHR} : 0};
        triangles.geometry.triangles = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_TRIANGLES_DATA_KHR,
                                        .vertexFormat = VK_FORMAT_R32G32B32_SFLOAT,
                                        .vertexData = {vertices},
                                        .vertexStride = sizeof(vec3),
                                        .maxVertex = static_cast<std::uint32_t>(geometry.positions.size() - 1),
                                        .indexType = VK_INDEX_TYPE_UINT32,
                                        // An empty range needs an address within a buffer too.
                                        .indexData = {range->count > 0 ? indices : vertices}};
        source.geometries.push_back(triangles);
        source.ranges.push_back({.primitiveCount = range->count});
        indices += range->count * sizeof(uvec3);
      }
      const std::size_t own = shape.traced_count() + triangles_per_build;
      if (batches.empty() || cost + own > pieces.limit) {
        batches.push_back({bottom_level});
        cost = 0;
      }
      cost += own;
      add(std::move(source), batches.back());
    }
    return batches;
  }

  VkDeviceAddress place_pieces(const Geometry& geometry, const Pieces& pieces, std::span<const Block> bottom) {
    std::vector<VkDeviceAddress> addresses;
    for (const Block& block : bottom) {
      for (const Handle<VkAccelerationStructureKHR>& structure : block.structures) {
        const VkAccelerationStructureDeviceAddressInfoKHR info{
            .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR,
            .accelerationStructure = structure.get()};
        addresses.push_back(vkGetAccelerationStructureDeviceAddressKHR(device_, &info));
      }
    }
    return input<VkAccelerationStructureInstanceKHR>(pieces.placed.size(), [&](std::size_t i) {
      VkAccelerationStructureInstanceKHR placed{.transform = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}},
                                                .mask = 0xFF,
                                                .accelerationStructureReference = addresses[pieces.piece_of_placed[i]]};
      if (const std::uint32_t instance = pieces.placed[i].z; instance != shader::none)
        std::memcpy(&placed.transform, geometry.instances[instance].to_world, sizeof(placed.transform));
      return placed;
    });
  }

  Block new_block(VkAccelerationStructureTypeKHR type, std::span<const VkDeviceSize> sizes) {
    Block block{hold(aligned_sum(sizes), VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR)};
    VkDeviceSize offset = 0;
    for (const VkDeviceSize size : sizes) {
      const VkAccelerationStructureCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
                                                      .buffer = block.storage.buffer.get(),
                                                      .offset = offset,
                                                      .size = size,
                                                      .type = type};
      block.structures.push_back(create(device_, vkCreateAccelerationStructureKHR, vkDestroyAccelerationStructureKHR,
                                        info, "creating an acceleration structure"));
      offset += aligned(size);
    }
    return block;
  }

  void record_builds(VkCommandBuffer commands, const Batch& batch, const Block& block) const {
    std::vector<VkAccelerationStructureBuildGeometryInfoKHR> infos;
    std::vector<const VkAccelerationStructureBuildRangeInfoKHR*> ranges;
    VkDeviceAddress scratch = aligned(scratch_.address);
    for (std::size_t i = 0; i < batch.sources.size(); ++i) {
      VkAccelerationStructureBuildGeometryInfoKHR& info = infos.emplace_back(batch.sources[i].info(batch.type));
      info.dstAccelerationStructure = block.structures[i].get();
      info.scratchData.deviceAddress = std::exchange(scratch, scratch + aligned(batch.scratch_sizes[i]));
      ranges.push_back(batch.sources[i].ranges.data());
    }
    vkCmdBuildAccelerationStructuresKHR(commands, static_cast<std::uint32_t>(infos.size()), infos.data(),
                                        ranges.data());
    build_barrier(commands);
  }

  void record_size_queries(VkCommandBuffer commands, const Block& block, std::uint32_t first) const {
    std::vector<VkAccelerationStructureKHR> structures;
    for (const Handle<VkAccelerationStructureKHR>& structure : block.structures) structures.push_back(structure.get());
    const auto count = static_cast<std::uint32_t>(structures.size());
    vkCmdResetQueryPool(commands, queries_.get(), first, count);
    vkCmdWriteAccelerationStructuresPropertiesKHR(commands, count, structures.data(),
                                                  VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR,
                                                  queries_.get(), first);
  }

  const Adapter& adapter_;
  VkDevice device_;
  Queue& queue_;
  std::size_t room_;
  std::size_t held_ = 0;
  std::vector<Storage> inputs_;
  Storage scratch_;
  std::vector<Block> retired_;  ///< The originals of copies that may not have been made yet.
  Handle<VkQueryPool> queries_;
};

}  // namespace

AccelerationStructure::AccelerationStructure(const Adapter& adapter, VkDevice device, Queue& queue,
                                             const Geometry& geometry, const Pieces& pieces, std::size_t room) {
  Builder builder(adapter, device, queue, room);
  const FinishOnError guard(queue);
  const Sizes compacted = builder.build_bottom(geometry, pieces, bottom_);
  builder.compact(bottom_, compacted);
  builder.build_top(geometry, pieces, bottom_, top_);
}

std::size_t AccelerationStructure::bytes() const {
  std::size_t total = top_.storage.bytes;
  for (const Block& block : bottom_) total += block.storage.bytes;
  return total;
}

}  // namespace lightkiln::vulkan
