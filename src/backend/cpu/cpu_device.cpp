#include "backend/cpu/cpu_device.hpp"

#include <fmt/core.h>
#include <tbb/enumerable_thread_specific.h>

#include <chrono>
#include <utility>

#include "backend/cpu/embree_scene.hpp"
#include "backend/cpu/passes.hpp"
#include "backend/cpu/vector_tracer.hpp"
#include "core/parallel.hpp"
#include "system/process.hpp"

namespace lightkiln {
namespace {

using Clock = std::chrono::steady_clock;

/// The queues of this many paths fit in a core's own cache.
constexpr std::size_t preferred_batch = 4096;
/// For each thread, between two reports of progress: about a third of a second.
constexpr std::size_t batches_per_report = 512;

double seconds_since(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

struct HostMemory final : Memory {
  /// Uninitialized, so its pages cost nothing until they are touched.
  explicit HostMemory(std::size_t bytes)
      : owned(std::make_unique_for_overwrite<std::byte[]>(bytes)),  // NOLINT(modernize-avoid-c-arrays)
        data(owned.get()) {
    os::prefer_huge_pages(data, bytes);
  }
  /// Another's elements, which passes only read.
  explicit HostMemory(std::span<const std::byte> borrowed) : data(const_cast<std::byte*>(borrowed.data())) {}

  std::unique_ptr<std::byte[]> owned;  // NOLINT(modernize-avoid-c-arrays)
  std::byte* data;
};

std::byte* data_of(const std::shared_ptr<Memory>& memory) {
  return memory ? static_cast<HostMemory&>(*memory).data : nullptr;
}

/// Shows the array itself.
class View final : public Transfer {
 public:
  View(std::shared_ptr<Memory> memory, std::size_t offset) : memory_(std::move(memory)), offset_(offset) {}

  [[nodiscard]] bool has_arrived() override { return true; }
  [[nodiscard]] const void* wait() override { return data_of(memory_) + offset_; }

 private:
  std::shared_ptr<Memory> memory_;
  std::size_t offset_;
};

/// One thread, with scratch buffers of its own.
class Worker final : public Commands {
 public:
  explicit Worker(bool time_passes) : time_passes_(time_passes) {
    for (std::uint32_t binding = 0; binding < buffer::count; ++binding) {
      if (buffer::descriptions[binding].scratch)
        scratch_[binding] = std::make_shared<HostMemory>(buffer::scratch_bytes(binding, min_batch_capacity));
    }
    *scratch(buffer::ray_count) = uvec2(0);
  }

  void run_batch(const PassBindings& shared, const Work& work, std::size_t begin, std::size_t end) {
    bindings_ = shared;
    for (std::size_t binding = 0; binding < buffer::count; ++binding) {
      if (scratch_[binding]) bindings_.buffers[binding] = data_of(scratch_[binding]);
    }
    work.record(*this, begin, end);
  }

  void run(const Launch& launch, const PassBindings& bindings) {
    const Clock::time_point start = time_passes_ ? Clock::now() : Clock::time_point();
    run_pass(launch, bindings);
    if (time_passes_) pass_seconds_[static_cast<std::size_t>(launch.pass)] += seconds_since(start);
  }

  [[nodiscard]] std::uint32_t new_queue() override {
    next_queue_ = (next_queue_ + 1) % queue_count;
    scratch(buffer::queues)[next_queue_] = {};
    return next_queue_;
  }

  [[nodiscard]] bool prefers_one_tail() const override { return false; }

  [[nodiscard]] bool is_known_empty(std::uint32_t queue) const override {
    return scratch(buffer::queues)[queue].size == 0;
  }

  void move_to(DeviceUsage& usage) {
    const uvec2 rays = std::exchange(*scratch(buffer::ray_count), uvec2(0));
    usage.rays += std::uint64_t{rays.y} << 32U | rays.x;
    for (std::size_t i = 0; i < pass_seconds_.size(); ++i)
      usage.pass_seconds[i] += std::exchange(pass_seconds_[i], 0) / thread_count();
  }

 private:
  void launch(const Launch& launch) override { run(launch, bindings_); }

  template <class Element>
  [[nodiscard]] Element* scratch(Buffer<Element> buffer) const {
    return reinterpret_cast<Element*>(data_of(scratch_[buffer.binding]));
  }

  bool time_passes_;
  std::array<std::shared_ptr<Memory>, buffer::count> scratch_;
  PassBindings bindings_;
  std::uint32_t next_queue_ = 0;
  decltype(DeviceUsage::pass_seconds) pass_seconds_{};
};

/// Runs each call to its end at once, since the cores that would record ahead are those that do the work.
class CpuDevice final : public Device {
 public:
  explicit CpuDevice(const DeviceOptions& options)
      : info_(cpu_device_info(options.threads)), threads_(options.threads), workers_(options.time_passes) {}

  [[nodiscard]] const DeviceInfo& info() const override { return info_; }
  [[nodiscard]] Tracer tracer() const override { return Tracer::automatic; }
  [[nodiscard]] std::uint32_t batch_capacity() const override { return min_batch_capacity; }
  [[nodiscard]] std::uint64_t memory_budget() const override { return info_.memory_bytes / 2; }

  [[nodiscard]] DeviceUsage take_usage() override {
    DeviceUsage usage{.busy_seconds = std::exchange(busy_seconds_, 0)};
    for (Worker& worker : workers_) worker.move_to(usage);
    return usage;
  }

  void set_geometry(const Geometry& geometry) override {
    scene_.reset();
    with_threads(threads_, [&] { scene_ = make_vector_tracer(geometry); });
    if (!scene_) scene_ = std::make_unique<EmbreeScene>(geometry, threads_);
    keep_table(buffer::positions.binding, std::make_shared<HostMemory>(std::as_bytes(geometry.positions)));
    keep_table(buffer::triangles.binding, std::make_shared<HostMemory>(std::as_bytes(geometry.triangles)));
  }

  void set_features(std::uint32_t features) override { features_ = features; }
  void compile_passes() override {}

  void run(const Work& work) override {
    const PassBindings shared = bindings();
    // The cuts do not depend on the number of threads, so neither do the packets, nor how ties between hits fall.
    std::vector<std::size_t> cuts{0};
    while (cuts.back() < work.items) cuts.push_back(work.batch_end(cuts.back(), preferred_batch));
    for (std::size_t first = 0, end = 0; first + 1 < cuts.size(); first = end) {
      end = std::min(first + batches_per_report * thread_count(), cuts.size() - 1);
      const Clock::time_point start = Clock::now();
      parallel_for(end - first, 1, [&](std::size_t i) {
        workers_.local().run_batch(shared, work, cuts[first + i], cuts[first + i + 1]);
      });
      busy_seconds_ += seconds_since(start);
      work.report(cuts[end]);
    }
  }

 private:
  [[nodiscard]] PassBindings bindings() const {
    PassBindings all{.scene = scene_.get(), .features = features_};
    for (std::uint32_t binding = 0; binding < buffer::count; ++binding) all.buffers[binding] = data_of(bound(binding));
    return all;
  }

  void run_launch(const Launch& launch) override {
    const PassBindings shared = bindings();
    const Clock::time_point start = Clock::now();
    parallel_ranges(launch.end, shader::workgroup_size, [&](std::size_t begin, std::size_t end) {
      Launch part = launch;
      part.first = static_cast<std::uint32_t>(begin);
      part.end = static_cast<std::uint32_t>(end);
      workers_.local().run(part, shared);
    });
    busy_seconds_ += seconds_since(start);
  }

  std::shared_ptr<Memory> allocate_bytes(std::uint32_t /*binding*/, std::size_t bytes, Need /*need*/) override {
    return std::make_shared<HostMemory>(bytes);
  }

  void fill_words(const std::shared_ptr<Memory>& memory, std::size_t bytes, std::uint32_t word) override {
    auto* const words = reinterpret_cast<std::uint32_t*>(data_of(memory));
    parallel_ranges(bytes / sizeof(word), std::size_t{1} << 19U,
                    [&](std::size_t begin, std::size_t end) { std::fill(words + begin, words + end, word); });
  }

  void write_bytes(const std::shared_ptr<Memory>& memory, std::size_t /*bytes*/,
                   const std::function<void(void*)>& make) override {
    make(data_of(memory));
  }

  std::shared_ptr<Transfer> download_bytes(const std::shared_ptr<Memory>& memory, std::size_t offset,
                                           std::size_t /*bytes*/) override {
    return std::make_shared<View>(memory, offset);
  }

  DeviceInfo info_;
  int threads_;
  std::unique_ptr<CpuTracer> scene_;
  std::uint32_t features_ = 0;
  tbb::enumerable_thread_specific<Worker> workers_;
  double busy_seconds_ = 0;
};

}  // namespace

DeviceInfo cpu_device_info(int threads) {
  const int used = thread_count(threads);
  DeviceInfo info;
  info.name = fmt::format("CPU, {} thread{}", used, used == 1 ? "" : "s");
  info.driver = "Embree " RTC_VERSION_STRING;
  info.backend = Backend::cpu;
  info.memory_bytes = os::physical_memory_bytes();
  info.max_buffer_bytes = info.memory_bytes;
  return info;
}

std::unique_ptr<Device> open_cpu_device(const DeviceOptions& options) { return std::make_unique<CpuDevice>(options); }

}  // namespace lightkiln
