#include "backend/vulkan/vulkan_device.hpp"

#include <fmt/core.h>

#include <chrono>
#include <cstdlib>
#include <map>

#include "backend/vulkan/acceleration_structure.hpp"
#include "backend/vulkan/batch_pacer.hpp"
#include "backend/vulkan/pipeline.hpp"
#include "backend/vulkan/pipeline_cache.hpp"
#include "backend/vulkan/wide_bvh.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln {
namespace vulkan {
namespace {

constexpr std::size_t megabyte = 1U << 20U;
constexpr std::uint32_t workgroup_size = 64;
/// Every binding always has a buffer, since a descriptor may not be empty.
constexpr std::size_t placeholder_bytes = 256;
constexpr VkBufferUsageFlags storage_usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;

const Adapter& choose_adapter(const Instance& instance, const DeviceOptions& options) {
  const std::vector<Adapter>& adapters = instance.adapters();
  if (adapters.empty()) {
    throw Error(Failure::device, fmt::format("there is no usable Vulkan device: {}. Install your GPU's driver (or "
                                             "mesa-vulkan-drivers), or use --backend cpu",
                                             instance.why_none()));
  }
  const bool needs_ray_query = options.tracer == Tracer::ray_query;
  const auto capable =
      std::ranges::find_if(adapters, [&](const Adapter& a) { return a.info.ray_query || !needs_ray_query; });
  const Adapter& adapter = options.index               ? adapters.at(*options.index)
                           : capable != adapters.end() ? *capable
                                                       : adapters[0];
  if (needs_ray_query && !adapter.info.ray_query) {
    throw Error(Failure::device,
                fmt::format("{} has no ray queries (VK_KHR_ray_query); use --tracer bvh", adapter.info.name));
  }
  return adapter;
}

Traversal choose_traversal(const DeviceInfo& info, const DeviceOptions& options) {
  if (options.tracer == Tracer::ray_query || (options.tracer == Tracer::automatic && info.hardware && info.ray_query)) {
    return Traversal::ray_query;
  }
  return options.binary_bvh ? Traversal::binary_bvh : Traversal::wide_bvh;
}

/// A GPU needs about a million rays in flight to stay busy; a software device is quickest while they fit its cache.
std::uint32_t choose_batch_capacity(const DeviceInfo& info, std::size_t budget) {
  std::size_t bytes_per_item = 0;
  for (std::uint32_t binding = 0; binding < buffer::count; ++binding) {
    if (buffer::descriptions[binding].scratch) bytes_per_item += buffer::scratch_bytes(binding, 1);
  }
  const std::size_t wanted = info.hardware ? 1U << 21U : 1U << 17U;
  const std::size_t fitting =
      std::min(budget / 4 / bytes_per_item, info.max_buffer_bytes / buffer::scratch_bytes(buffer::rays.binding, 1));
  return static_cast<std::uint32_t>(std::clamp<std::size_t>(fitting, min_batch_capacity, wanted));
}

class VulkanDevice final : public Device, private Commands {
 public:
  explicit VulkanDevice(const DeviceOptions& options)
      : threads_(options.threads),
        instance_(options.on_validation_message),
        adapter_(choose_adapter(instance_, options)),
        traversal_(choose_traversal(adapter_.info, options)),
        budget_(options.memory_mb > 0 ? options.memory_mb * megabyte : adapter_.info.memory_bytes / 2),
        capacity_(choose_batch_capacity(adapter_.info, budget_)),
        device_(create_device(adapter_, {.ray_query = traversal_ == Traversal::ray_query})),
        cache_(adapter_, device_.get()),
        counters_(allocate(adapter_, device_.get(), sizeof(kernel::Queues), 0, Place::host)),
        queue_(adapter_, device_.get()) {
    for (std::uint32_t binding = 0; binding < buffer::count; ++binding) {
      replace(binding, buffer::descriptions[binding].scratch ? buffer::scratch_bytes(binding, capacity_) : 0);
    }
    upload(buffer::queues, {kernel::Queues{}});
  }

  [[nodiscard]] const DeviceInfo& info() const override { return adapter_.info; }
  [[nodiscard]] Tracer tracer() const override {
    return traversal_ == Traversal::ray_query ? Tracer::ray_query : Tracer::bvh;
  }
  [[nodiscard]] std::uint32_t batch_capacity() const override { return capacity_; }
  [[nodiscard]] std::uint64_t memory_budget() const override { return budget_; }
  [[nodiscard]] std::uint64_t rays_traced() const override { return rays_; }

  void set_geometry(const Geometry& geometry) override {
    pipelines_.clear();
    triangles_ = geometry.triangles;
    reserve(buffer::positions, geometry.positions.size());
    reserve(buffer::triangles, geometry.triangles.size());
    update(buffer::positions, 0, geometry.positions);

    if (traversal_ == Traversal::ray_query) {
      std::size_t room = budget_;
      for (const Storage& storage : buffers_) room -= std::min(room, storage.bytes);
      const Pieces pieces = cut_into_pieces(geometry, room);
      world_.emplace(adapter_, device_.get(), queue_, geometry, pieces, room);
      upload(buffer::placed_pieces, pieces.placed);
      upload(buffer::piece_triangles, pieces.triangles);
      return;
    }
    const DeviceBvh bvh = (traversal_ == Traversal::wide_bvh ? build_wide_bvh : build_plain_bvh)(geometry, threads_);
    upload(buffer::bvh_nodes, bvh.nodes);
    upload(buffer::bvh_triangles, bvh.triangles);
  }

  void set_features(std::uint32_t features) override {
    if (std::exchange(features_, features) != features) pipelines_.clear();
    update(buffer::triangles, 0, triangles_);
  }

  void run(const Work& work) override {
    if (work.items == 0) return;
    if (std::exchange(buffers_changed_, false)) {
      for (auto& [kernel, pipeline] : pipelines_) attach(pipeline);
    }
    BatchPacer& pacer = pacers_[std::string(work.kind)];
    // The queue is never idle, so the time between two batches' ends is what the second took.
    auto last_end = std::chrono::steady_clock::now();
    std::size_t running = 0;
    const auto ended = [&](std::size_t next) {
      const auto now = std::chrono::steady_clock::now();
      if (running > 0)
        pacer.finished(running, std::chrono::duration<double>(now - std::exchange(last_end, now)).count());
      running = next;
    };
    for (std::size_t begin = 0, end = 0; begin < work.items; begin = end) {
      end = work.batch_end(begin, std::min<std::size_t>(pacer.size(), capacity_));
      queue_.submit([&](VkCommandBuffer commands) {
        recording_ = commands;
        work.record(*this, begin, end);
        if (end == work.items) copy(commands, buffers_[buffer::queues.binding], 0, counters_, 0, counters_.bytes);
      });
      ended(work.size_before(end) - work.size_before(begin));
    }
    queue_.finish();
    ended(0);
    const std::uint32_t traced = static_cast<const kernel::Queues*>(counters_.mapped)->traced;
    rays_ += traced - std::exchange(traced_before_, traced);
  }

 private:
  void dispatch(Kernel kernel, const kernel::Params& params) override {
    const auto [entry, is_new] =
        pipelines_.try_emplace(kernel, device_.get(), cache_.get(), spirv_of(kernel, traversal_), features_);
    if (is_new) attach(entry->second);
    entry->second.bind(recording_, params);
    VkBuffer queues = buffers_[buffer::queues.binding].buffer.get();
    if (kernel == Kernel::trace_shadow) {
      vkCmdDispatchIndirect(recording_, queues, offsetof(kernel::Queues, shadows));
    } else if (kernel == Kernel::trace_closest || kernel == Kernel::shade || kernel == Kernel::scatter ||
               kernel == Kernel::shade_open || kernel == Kernel::store_hits) {
      vkCmdDispatchIndirect(recording_, queues, offsetof(kernel::Queues, rays));
    } else {
      vkCmdDispatch(recording_, (params.count + workgroup_size - 1) / workgroup_size, 1, 1);
    }
    barrier(recording_);
  }

  [[nodiscard]] bool rays_may_remain() const override { return true; }

  void attach(Pipeline& pipeline) { pipeline.attach(buffers_, world_ ? world_->top() : VK_NULL_HANDLE); }

  static void copy(VkCommandBuffer commands, const Storage& from, std::size_t from_offset, const Storage& to,
                   std::size_t to_offset, std::size_t bytes) {
    const VkBufferCopy region{from_offset, to_offset, bytes};
    vkCmdCopyBuffer(commands, from.buffer.get(), to.buffer.get(), 1, &region);
    barrier(commands);
    if (to.mapped != nullptr) host_barrier(commands);
  }

  void copy_now(const Storage& from, std::size_t from_offset, const Storage& to, std::size_t to_offset,
                std::size_t bytes) {
    if (bytes == 0) return;
    queue_.submit([&](VkCommandBuffer commands) { copy(commands, from, from_offset, to, to_offset, bytes); });
    queue_.finish();
  }

  void replace(std::uint32_t binding, std::size_t bytes) {
    const auto& [name, element_bytes, scratch, texels] = buffer::descriptions[binding];
    const std::size_t limit =
        texels ? adapter_.properties.limits.maxTexelBufferElements * element_bytes : adapter_.info.max_buffer_bytes;
    if (bytes > limit) {
      throw Error(Failure::device,
                  fmt::format("the scene needs {} MB for its {}, and a buffer of {} holds at most {} MB; use "
                              "--backend cpu, or bake a smaller scene",
                              bytes / megabyte + 1, name, adapter_.info.name, limit / megabyte));
    }
    buffers_[binding] = {};
    std::size_t total = bytes + (world_ ? world_->bytes() : 0);
    for (const Storage& storage : buffers_) total += storage.bytes;
    if (total > budget_) {
      throw Error(Failure::device,
                  fmt::format("with its {}, the scene needs {} MB on {}, and the budget is {} MB; raise "
                              "--device-memory, or use --backend cpu",
                              name, total / megabyte + 1, adapter_.info.name, budget_ / megabyte));
    }
    buffers_[binding] =
        allocate(adapter_, device_.get(), std::max(bytes, placeholder_bytes),
                 texels ? VkBufferUsageFlags{VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT} : storage_usage, Place::device);
    buffers_changed_ = true;
  }

  Storage& staging(std::size_t bytes) {
    if (bytes > staging_.bytes) {
      staging_ = {};
      staging_ = allocate(adapter_, device_.get(), bytes, 0, Place::host);
    }
    return staging_;
  }

  void reserve_bytes(std::uint32_t binding, std::size_t bytes) override {
    if (bytes > buffers_[binding].bytes) replace(binding, bytes);
  }

  void release_bytes(std::uint32_t binding) override { replace(binding, 0); }

  void write_bytes(std::uint32_t binding, std::size_t offset, std::size_t bytes,
                   const std::function<void(void*)>& fill) override {
    fill(staging(bytes).mapped);
    copy_now(staging_, 0, buffers_[binding], offset, bytes);
  }

  void read_bytes(std::uint32_t binding, std::size_t offset, std::size_t bytes,
                  const std::function<void(const void*)>& use) override {
    copy_now(buffers_[binding], offset, staging(bytes), 0, bytes);
    use(staging_.mapped);
  }

  int threads_;
  Instance instance_;
  const Adapter& adapter_;
  Traversal traversal_;
  std::size_t budget_;
  std::uint32_t capacity_;
  Handle<VkDevice> device_;
  PipelineCache cache_;
  std::array<Storage, buffer::count> buffers_;
  Storage staging_;
  Storage counters_;
  std::optional<AccelerationStructure> world_;
  std::map<Kernel, Pipeline> pipelines_;
  Queue queue_;  // Last of the Vulkan objects, so that it waits for its work before any of them goes.

  std::map<std::string, BatchPacer> pacers_;
  VkCommandBuffer recording_ = VK_NULL_HANDLE;
  std::span<const kernel::Triangle> triangles_;
  std::uint32_t features_ = 0;
  bool buffers_changed_ = false;
  std::uint32_t traced_before_ = 0;
  std::uint64_t rays_ = 0;
};

}  // namespace
}  // namespace vulkan

std::vector<DeviceInfo> list_vulkan_devices() {
  const vulkan::Instance instance;
  std::vector<DeviceInfo> devices;
  for (const vulkan::Adapter& adapter : instance.adapters()) devices.push_back(adapter.info);
  return devices;
}

bool has_hardware_vulkan_device() { return std::ranges::any_of(list_vulkan_devices(), &DeviceInfo::hardware); }

std::unique_ptr<Device> open_vulkan_device(const DeviceOptions& options) {
  // Mesa's software device takes its thread count from here.
  if (options.threads > 0) setenv("LP_NUM_THREADS", std::to_string(options.threads).c_str(), 0);
  return std::make_unique<vulkan::VulkanDevice>(options);
}

}  // namespace lightkiln
