#include "backend/vulkan/acceleration_structure.hpp"

#include <cstring>

namespace lightkiln::vulkan {
namespace {

/// The largest alignment that Vulkan lets a driver ask of scratch memory.
constexpr VkDeviceAddress scratch_alignment = 256;

struct Builder {
  const Adapter& adapter;
  VkDevice device;
  Queue& queue;

  template <class Element>
  [[nodiscard]] Storage input(std::span<const Element> values) const {
    Storage storage = allocate(adapter, device, values.size_bytes(),
                               VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR |
                                   VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
                               Place::host);
    std::memcpy(storage.mapped, values.data(), values.size_bytes());
    return storage;
  }

  [[nodiscard]] AccelerationStructure::Level build(
      VkAccelerationStructureTypeKHR type, std::span<const VkAccelerationStructureGeometryKHR> geometries,
      std::span<const VkAccelerationStructureBuildRangeInfoKHR> ranges) const {
    VkAccelerationStructureBuildGeometryInfoKHR info{
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR,
        .type = type,
        .flags = VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR,
        .geometryCount = static_cast<std::uint32_t>(geometries.size()),
        .pGeometries = geometries.data()};
    std::vector<std::uint32_t> counts;
    for (const auto& range : ranges) counts.push_back(range.primitiveCount);
    VkAccelerationStructureBuildSizesInfoKHR sizes{.sType =
                                                       VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR};
    vkGetAccelerationStructureBuildSizesKHR(device, VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR, &info,
                                            counts.data(), &sizes);

    AccelerationStructure::Level level;
    level.storage =
        allocate(adapter, device, sizes.accelerationStructureSize,
                 VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
                 Place::device);
    const VkAccelerationStructureCreateInfoKHR structure{
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
        .buffer = level.storage.buffer.get(),
        .size = sizes.accelerationStructureSize,
        .type = type};
    level.structure = create(device, vkCreateAccelerationStructureKHR, vkDestroyAccelerationStructureKHR, structure,
                             "creating an acceleration structure");
    const Storage scratch =
        allocate(adapter, device, sizes.buildScratchSize + scratch_alignment,
                 VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT, Place::device);
    info.dstAccelerationStructure = level.structure.get();
    info.scratchData.deviceAddress = (scratch.address + scratch_alignment - 1) / scratch_alignment * scratch_alignment;

    queue.submit([&](VkCommandBuffer commands) {
      const VkAccelerationStructureBuildRangeInfoKHR* first_range = ranges.data();
      vkCmdBuildAccelerationStructuresKHR(commands, 1, &info, &first_range);
      const VkMemoryBarrier built{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                  .srcAccessMask = VK_ACCESS_ACCELERATION_STRUCTURE_WRITE_BIT_KHR,
                                  .dstAccessMask = VK_ACCESS_ACCELERATION_STRUCTURE_READ_BIT_KHR};
      vkCmdPipelineBarrier(
          commands, VK_PIPELINE_STAGE_ACCELERATION_STRUCTURE_BUILD_BIT_KHR,
          VK_PIPELINE_STAGE_ACCELERATION_STRUCTURE_BUILD_BIT_KHR | VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, 0, 1, &built,
          0, nullptr, 0, nullptr);
    });
    queue.finish();
    return level;
  }

  [[nodiscard]] AccelerationStructure::Level bottom(const Geometry& geometry) const {
    std::vector<uvec3> corners;
    corners.reserve(geometry.flattened().traced_count());
    for (const kernel::Triangle& triangle : geometry.triangles.first(geometry.flattened().traced_count()))
      corners.push_back(triangle.vertices);
    const Storage indices = input<uvec3>(corners);
    const Storage vertices = input(geometry.positions);

    VkAccelerationStructureGeometryKHR opaque{.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
                                              .geometryType = VK_GEOMETRY_TYPE_TRIANGLES_KHR,
                                              .flags = VK_GEOMETRY_OPAQUE_BIT_KHR};
    opaque.geometry.triangles = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_TRIANGLES_DATA_KHR,
                                 .vertexFormat = VK_FORMAT_R32G32B32_SFLOAT,
                                 .vertexData = {vertices.address},
                                 .vertexStride = sizeof(vec4),
                                 .maxVertex = static_cast<std::uint32_t>(geometry.positions.size() - 1),
                                 .indexType = VK_INDEX_TYPE_UINT32,
                                 .indexData = {indices.address}};
    VkAccelerationStructureGeometryKHR see_through = opaque;
    see_through.flags = 0;
    const std::uint32_t split = geometry.first_see_through;
    const std::array<VkAccelerationStructureBuildRangeInfoKHR, 2> ranges{
        {{.primitiveCount = split},
         {.primitiveCount = static_cast<std::uint32_t>(corners.size()) - split,
          .primitiveOffset = split < corners.size() ? split * static_cast<std::uint32_t>(sizeof(uvec3)) : 0}}};
    return build(VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR, std::array{opaque, see_through}, ranges);
  }

  [[nodiscard]] AccelerationStructure::Level top(VkAccelerationStructureKHR below) const {
    const VkAccelerationStructureDeviceAddressInfoKHR address{
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR, .accelerationStructure = below};
    const VkAccelerationStructureInstanceKHR instance{
        .transform = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}},
        .mask = 0xFF,
        .accelerationStructureReference = vkGetAccelerationStructureDeviceAddressKHR(device, &address)};
    const Storage instances = input(std::span(&instance, 1));
    VkAccelerationStructureGeometryKHR geometry{.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
                                                .geometryType = VK_GEOMETRY_TYPE_INSTANCES_KHR};
    geometry.geometry.instances = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR,
                                   .data = {instances.address}};
    const VkAccelerationStructureBuildRangeInfoKHR range{.primitiveCount = 1};
    return build(VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR, {&geometry, 1}, {&range, 1});
  }
};

}  // namespace

AccelerationStructure::AccelerationStructure(const Adapter& adapter, VkDevice device, Queue& queue,
                                             const Geometry& geometry, const Pieces& /*pieces*/, std::size_t /*room*/) {
  const Builder builder{adapter, device, queue};
  bottom_ = builder.bottom(geometry);
  top_ = builder.top(bottom_.structure.get());
}

}  // namespace lightkiln::vulkan
