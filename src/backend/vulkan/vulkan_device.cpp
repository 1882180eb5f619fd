#include "backend/vulkan/vulkan_device.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "backend/vulkan/acceleration_structure.hpp"
#include "backend/vulkan/batch_pacer.hpp"
#include "backend/vulkan/pipelines.hpp"
#include "backend/vulkan/staging.hpp"
#include "backend/vulkan/wide_bvh.hpp"
#include "core/megabyte.hpp"
#include "lightkiln/error.hpp"
#include "system/process.hpp"

namespace lightkiln {
namespace vulkan {
namespace {

/// A submit ends after this many threads of passes without rays, which take a slow card a tenth of a second at most.
constexpr std::uint32_t threads_per_submit = 1U << 21U;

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
  std::size_t bytes_per_slot = 0;
  for (std::uint32_t binding = 0; binding < buffer::count; ++binding) {
    if (buffer::descriptions[binding].scratch)
      bytes_per_slot += buffer::scratch_bytes(binding, 1) - buffer::scratch_bytes(binding, 0);
  }
  const std::size_t wanted = info.hardware ? 1U << 21U : 1U << 17U;
  const std::size_t fitting =
      std::min(budget / 4 / bytes_per_slot, info.max_buffer_bytes / buffer::scratch_bytes(buffer::rays.binding, 1));
  return static_cast<std::uint32_t>(std::clamp<std::size_t>(fitting, min_batch_capacity, wanted));
}

class VulkanDevice final : public Device, private Commands {
 public:
  explicit VulkanDevice(const DeviceOptions& options)
      : threads_(options.threads),
        time_passes_(options.time_passes),
        instance_(options.on_validation_message),
        adapter_(choose_adapter(instance_, options)),
        traversal_(choose_traversal(adapter_.info, options)),
        device_(create_device(adapter_, {.ray_query = traversal_ == Traversal::ray_query})),
        heap_(adapter_, device_.get(),
              options.memory_mb > 0 ? options.memory_mb * megabyte : adapter_.info.memory_bytes / 2),
        capacity_(choose_batch_capacity(adapter_.info, heap_.budget())),
        pipelines_(adapter_, device_.get(), traversal_),
        queue_(adapter_, device_.get(), traversal_ == Traversal::ray_query),
        staging_(adapter_, device_.get(), queue_) {
    for (std::uint32_t binding = 0; binding < buffer::count; ++binding) {
      if (buffer::descriptions[binding].scratch)
        scratch_[binding] = heap_.allocate_resident(binding, buffer::scratch_bytes(binding, capacity_));
    }
    placeholder_ = heap_.allocate_resident(buffer::constants.binding, 0);
    fill(ray_count(), 0);
  }
  VulkanDevice(const VulkanDevice&) = delete;
  VulkanDevice& operator=(const VulkanDevice&) = delete;
  ~VulkanDevice() override { drop_tables(); }

  [[nodiscard]] const DeviceInfo& info() const override { return adapter_.info; }
  [[nodiscard]] Tracer tracer() const override {
    return traversal_ == Traversal::ray_query ? Tracer::ray_query : Tracer::bvh;
  }
  [[nodiscard]] std::uint32_t batch_capacity() const override { return capacity_; }
  [[nodiscard]] std::uint64_t memory_budget() const override { return heap_.budget(); }

  [[nodiscard]] DeviceUsage take_usage() override {
    const uvec2 rays = download(ray_count()).wait()[0];
    fill(ray_count(), 0);
    const double busy = queue_.busy_seconds() - std::exchange(busy_before_, queue_.busy_seconds());
    return {std::uint64_t{rays.y} << 32U | rays.x, busy, std::exchange(pass_seconds_, {}), heap_.most_spilled()};
  }

  void set_geometry(const Geometry& geometry) override {
    if (!triangles_.empty()) {
      // The last scene's memory comes back only once its work has run.
      queue_.finish();
      world_.reset();
      heap_.structure_bytes = 0;
    }
    triangles_ = geometry.triangles;
    set_table(buffer::positions, geometry.positions);
    keep_table(buffer::triangles.binding, nullptr);
    keep_table(buffer::triangles.binding, heap_.allocate_resident(buffer::triangles.binding, triangles_.size_bytes()));

    if (traversal_ == Traversal::ray_query) {
      const Pieces pieces = cut_into_pieces(geometry, heap_.room());
      heap_.structure_bytes = world_.emplace(adapter_, device_.get(), queue_, geometry, pieces, heap_.room()).bytes();
      set_table(buffer::placed_pieces, pieces.placed);
      set_table(buffer::piece_triangles, pieces.triangles);
      return;
    }
    const DeviceBvh bvh = (traversal_ == Traversal::wide_bvh ? build_wide_bvh : build_plain_bvh)(geometry, threads_);
    set_table(buffer::bvh_nodes, bvh.nodes);
    set_table(buffer::bvh_triangles, bvh.triangles);
  }

  void set_features(std::uint32_t features) override {
    features_ = features;
    write(Array<shader::Triangle>{bound(buffer::triangles.binding), triangles_.size()},
          [&](std::span<shader::Triangle> table) { std::ranges::copy(triangles_, table.begin()); });
  }

  void compile_passes() override {
    queue_.flush();
    // A software device compiles on the cores that would run the passes, so it gains nothing, and many go unused.
    if (adapter_.info.hardware) pipelines_.compile_all([this](PassId pass) { return variants_of(pass); });
  }

  void run(const Work& work) override {
    for (std::size_t begin = 0, end = 0; begin < work.items; begin = end) {
      end = pacer_.batch_end(work, begin, capacity_);
      const std::size_t slots = work.slots_before(end) - work.slots_before(begin);
      queue_.time([this](double now) { batch_start_ = now; });
      work.record(*this, begin, end);
      queue_.time([this, kind = work.kind, slots](double now) { pacer_.finished(kind, slots, now - batch_start_); });
      send_off();
      work.report(end);
    }
  }

 private:
  [[nodiscard]] Array<uvec2> ray_count() const { return {scratch_[buffer::ray_count.binding], 1}; }

  void send_off() {
    queue_.flush();
    unsent_threads_ = 0;
  }

  [[nodiscard]] std::uint32_t new_queue() override {
    constexpr std::uint32_t half = queue_count / 2;
    // The queues that are still in use lie in the other half.
    if (next_queue_ % half == 0) {
      std::array<shader::Queue, half> empty{};
      empty.fill({uvec3(0, 1, 1), 0});
      vkCmdUpdateBuffer(queue_.commands(), storage_of(scratch_[buffer::queues.binding]).buffer.get(),
                        next_queue_ * sizeof(shader::Queue), sizeof(empty), empty.data());
      barrier(queue_.commands());
    }
    return std::exchange(next_queue_, (next_queue_ + 1) % queue_count);
  }

  /// A software device gains nothing by it, and lavapipe silently cuts long loops short. Instances have no cells in the
  /// cache, so many paths go on from them, and with their traversal or the binary BVH's the pass spills its registers.
  [[nodiscard]] bool prefers_one_tail() const override {
    return adapter_.info.hardware && pipelines_.fits(PassId::follow_tail) && traversal_ != Traversal::binary_bvh &&
           (features_ & shader::feature_instances) == 0;
  }

  [[nodiscard]] bool is_known_empty(std::uint32_t /*queue*/) const override { return false; }

  /// A descriptor may not be empty, so a buffer that this scene's features leave unread gets a placeholder.
  const Storage& use(std::uint32_t binding) {
    std::shared_ptr<Memory> memory = scratch_[binding] ? scratch_[binding] : bound(binding);
    if (!memory) memory = placeholder_;
    queue_.keep(memory);
    return storage_of(memory);
  }

  /// The features of each dispatch that makes up a launch of the pass.
  [[nodiscard]] std::vector<std::uint32_t> variants_of(PassId pass) const {
    if (pass == PassId::follow_tail && !prefers_one_tail()) return {};
    const bool traces = pass == PassId::trace_closest || pass == PassId::trace_shadow;
    if (traces && adapter_.info.hardware && traversal_ == Traversal::wide_bvh &&
        (features_ & shader::feature_see_through) != 0)
      return {features_ | steps::only_first_step, features_ | steps::only_later_steps};
    return {features_};
  }

  void launch(const Launch& launch) override {
    for (const std::uint32_t features : variants_of(launch.pass)) record(launch, pipelines_.get(launch.pass, features));
  }

  void record(const Launch& launch, const Pipeline& pipeline) {
    const Resources resources{[this](std::uint32_t binding) -> const Storage& { return use(binding); },
                              world_ ? world_->top() : VK_NULL_HANDLE};
    if (time_passes_) queue_.time([this](double now) { pass_start_ = now; });
    pipeline.bind(queue_, launch, resources);
    VkCommandBuffer commands = queue_.commands();
    if (launch.queue == shader::none) {
      vkCmdDispatch(commands, (launch.end - launch.first + shader::workgroup_size - 1) / shader::workgroup_size, 1, 1);
    } else {
      vkCmdDispatchIndirect(commands, use(buffer::queues.binding).buffer.get(), launch.queue * sizeof(shader::Queue));
    }
    barrier(commands);
    if (!time_passes_) return;
    queue_.time(
        [this, pass = static_cast<std::size_t>(launch.pass)](double now) { pass_seconds_[pass] += now - pass_start_; });
  }

  void run_launch(const Launch& whole) override {
    for (Launch part = whole; part.first < whole.end; part.first = part.end) {
      part.end = part.first + std::min(whole.end - part.first, threads_per_submit);
      launch(part);
      unsent_threads_ += part.end - part.first;
      if (unsent_threads_ >= threads_per_submit) send_off();
    }
  }

  std::shared_ptr<Memory> allocate_bytes(std::uint32_t binding, std::size_t bytes, Need need) override {
    if (need == Need::spillable) return heap_.allocate_spillable(binding, bytes);
    // Work that has yet to run may hold the table that this one replaces.
    if (bytes > heap_.room()) queue_.finish();
    return heap_.allocate_resident(binding, bytes);
  }

  void fill_words(const std::shared_ptr<Memory>& memory, std::size_t bytes, std::uint32_t word) override {
    if (bytes == 0) return;
    vkCmdFillBuffer(queue_.commands(), storage_of(memory).buffer.get(), 0, bytes, word);
    barrier(queue_.commands());
    queue_.keep(memory);
  }

  void write_bytes(const std::shared_ptr<Memory>& memory, std::size_t bytes,
                   const std::function<void(void*)>& make) override {
    staging_.upload(memory, bytes, make);
  }

  std::shared_ptr<Transfer> download_bytes(const std::shared_ptr<Memory>& memory, std::size_t offset,
                                           std::size_t bytes) override {
    return staging_.download(memory, offset, bytes);
  }

  int threads_;
  bool time_passes_;
  Instance instance_;
  const Adapter& adapter_;
  Traversal traversal_;
  Handle<VkDevice> device_;
  Heap heap_;
  std::uint32_t capacity_;
  Pipelines pipelines_;
  std::array<std::shared_ptr<Memory>, buffer::count> scratch_;
  std::shared_ptr<Memory> placeholder_;
  std::optional<AccelerationStructure> world_;
  Queue queue_;  // After all that its work uses without holding it, so that it waits for that work first.
  Staging staging_;

  BatchPacer pacer_;
  std::span<const shader::Triangle> triangles_;
  std::uint32_t features_ = 0;
  std::uint32_t next_queue_ = 0;
  std::uint32_t unsent_threads_ = 0;
  double busy_before_ = 0;
  double batch_start_ = 0;
  double pass_start_ = 0;
  decltype(DeviceUsage::pass_seconds) pass_seconds_{};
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
  if (options.threads > 0) os::set_default_variable("LP_NUM_THREADS", std::to_string(options.threads));
  return std::make_unique<vulkan::VulkanDevice>(options);
}

}  // namespace lightkiln
