#include "backend/cpu/cpu_device.hpp"

#include <fmt/core.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/info.h>

#include <unistd.h>

#include <atomic>
#include <limits>

#include "backend/cpu/kernels.hpp"
#include "core/huge_pages.hpp"
#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// The queues of this many paths fit in a core's own cache.
constexpr std::size_t preferred_batch = 4096;

/// Uninitialized memory, whose pages cost nothing until they are touched.
struct Allocation {
  std::unique_ptr<std::byte[]> owned;  // NOLINT(modernize-avoid-c-arrays)
  std::size_t bytes = 0;

  void resize(std::size_t size) {
    owned.reset();
    owned = std::make_unique_for_overwrite<std::byte[]>(size);  // NOLINT(modernize-avoid-c-arrays)
    bytes = size;
    prefer_huge_pages(owned.get(), size);
  }
};

class Worker final : public Commands {
 public:
  Worker() {
    for (std::uint32_t binding = 0; binding < buffer::count; ++binding) {
      if (buffer::descriptions[binding].scratch)
        scratch_[binding].resize(buffer::scratch_bytes(binding, min_batch_capacity));
    }
  }

  /// Returns the number of rays that the batch traced.
  std::uint32_t run(const KernelBindings& shared, const Work& work, std::size_t begin, std::size_t end) {
    bindings_ = shared;
    for (std::size_t binding = 0; binding < buffer::count; ++binding) {
      if (scratch_[binding].owned) bindings_.buffers[binding] = scratch_[binding].owned.get();
    }
    queues() = {};
    work.record(*this, begin, end);
    return queues().traced;
  }

  void dispatch(Kernel kernel, const kernel::Params& params) override { run_kernel(kernel, bindings_, params); }
  [[nodiscard]] bool rays_may_remain() const override { return queues().rays.w > 0; }

 private:
  [[nodiscard]] kernel::Queues& queues() const {
    return *static_cast<kernel::Queues*>(bindings_.buffers[buffer::queues.binding]);
  }

  std::array<Allocation, buffer::count> scratch_;
  KernelBindings bindings_;
};

class CpuDevice final : public Device {
 public:
  explicit CpuDevice(int threads) : info_(cpu_device_info(threads)), threads_(threads) {}

  [[nodiscard]] const DeviceInfo& info() const override { return info_; }
  [[nodiscard]] Tracer tracer() const override { return Tracer::automatic; }
  [[nodiscard]] std::uint32_t batch_capacity() const override { return min_batch_capacity; }
  [[nodiscard]] std::uint64_t memory_budget() const override { return info_.memory_bytes / 2; }
  [[nodiscard]] std::uint64_t rays_traced() const override { return rays_; }

  void set_geometry(const Geometry& geometry) override {
    scene_ = std::make_unique<EmbreeScene>(geometry, threads_);
    bindings_.scene = scene_.get();

    // Kernels only read these, so they need no copy.
    bindings_.buffers[buffer::positions.binding] = const_cast<vec4*>(geometry.positions.data());
    bindings_.buffers[buffer::triangles.binding] = const_cast<kernel::Triangle*>(geometry.triangles.data());
  }

  void set_features(std::uint32_t features) override { bindings_.features = features; }

  void run(const Work& work) override {
    // The cuts do not depend on the number of threads, so neither do the packets, nor how ties between hits fall.
    std::vector<std::size_t> cuts{0};
    while (cuts.back() < work.items) cuts.push_back(work.batch_end(cuts.back(), preferred_batch));
    parallel_for(cuts.size() - 1, 1, [&](std::size_t batch) {
      rays_ += workers_.local().run(bindings_, work, cuts[batch], cuts[batch + 1]);
    });
  }

 private:
  void reserve_bytes(std::uint32_t binding, std::size_t bytes) override {
    if (bytes > buffers_[binding].bytes) buffers_[binding].resize(bytes);
    bindings_.buffers[binding] = buffers_[binding].owned.get();
  }

  void release_bytes(std::uint32_t binding) override {
    buffers_[binding] = {};
    bindings_.buffers[binding] = nullptr;
  }

  void write_bytes(std::uint32_t binding, std::size_t offset, std::size_t /*bytes*/,
                   const std::function<void(void*)>& fill) override {
    fill(buffers_[binding].owned.get() + offset);
  }

  void read_bytes(std::uint32_t binding, std::size_t offset, std::size_t /*bytes*/,
                  const std::function<void(const void*)>& use) override {
    use(buffers_[binding].owned.get() + offset);
  }

  DeviceInfo info_;
  int threads_;
  std::unique_ptr<EmbreeScene> scene_;
  std::array<Allocation, buffer::count> buffers_;
  KernelBindings bindings_;
  tbb::enumerable_thread_specific<Worker> workers_;
  std::atomic<std::uint64_t> rays_ = 0;
};

}  // namespace

DeviceInfo cpu_device_info(int threads) {
  const int cores = tbb::info::default_concurrency();
  const int used = threads > 0 ? std::min(threads, cores) : cores;
  DeviceInfo info;
  info.name = fmt::format("CPU, {} thread{}", used, used == 1 ? "" : "s");
  info.driver = "Embree " RTC_VERSION_STRING;
  info.backend = Backend::cpu;
  info.memory_bytes = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGE_SIZE);
  info.max_buffer_bytes = info.memory_bytes;
  return info;
}

std::unique_ptr<Device> open_cpu_device(const DeviceOptions& options) {
  return std::make_unique<CpuDevice>(options.threads);
}

}  // namespace lightkiln
