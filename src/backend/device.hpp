#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "backend/buffers.hpp"
#include "backend/geometry.hpp"
#include "lightkiln/devices.hpp"

namespace lightkiln {

enum class Kernel {
#define KERNEL(name) name,
#include "passes.inc"
#undef KERNEL
  trace_closest,
  trace_shadow,
};

/// The passes of one batch. Each sees all that those before it wrote.
class Commands {
 public:
  virtual ~Commands() = default;

  /// Runs `kernel` for each index below params.count, or for each entry of its queue if it has one.
  virtual void dispatch(Kernel kernel, const kernel::Params& params) = 0;
  /// False only if the ray queue is known to be empty; a device that records ahead cannot know.
  [[nodiscard]] virtual bool rays_may_remain() const = 0;
};

/// Independent items of work, which a device cuts into batches as it likes.
struct Work {
  std::string_view kind;  ///< Work of one kind takes about the same time for each unit of size.
  std::size_t items = 0;
  /// The total size of the items before `item`, in slots of the scratch buffers. None is above min_batch_capacity.
  std::function<std::size_t(std::size_t item)> size_before;
  /// Issues the passes for the items [begin, end). It may be called from several threads at once.
  std::function<void(Commands&, std::size_t begin, std::size_t end)> record;

  /// The end of the batch that starts at `begin`: as many items as fit in `size`, and at least one.
  [[nodiscard]] std::size_t batch_end(std::size_t begin, std::size_t size) const;
};

/// Runs kernels over buffers. Every call has finished with the device when it returns.
class Device {
 public:
  virtual ~Device() = default;

  [[nodiscard]] virtual const DeviceInfo& info() const = 0;
  [[nodiscard]] virtual Tracer tracer() const = 0;
  /// The most items in a batch, which is also where the second half of the ray queue starts.
  [[nodiscard]] virtual std::uint32_t batch_capacity() const = 0;
  /// The most bytes that all buffers together may take.
  [[nodiscard]] virtual std::uint64_t memory_budget() const = 0;
  [[nodiscard]] virtual std::uint64_t rays_traced() const = 0;

  /// Fills the buffers `positions` and `triangles`, and builds the acceleration structure.
  virtual void set_geometry(const Geometry& geometry) = 0;
  /// Sets the kernel::feature_* bits, and reads the geometry's triangles again for their places in the light tree.
  virtual void set_features(std::uint32_t features) = 0;
  virtual void run(const Work& work) = 0;

  /// Runs one pass for each index below `count`, with each batch's start added to params.first.
  void run_pass(std::string_view kind, Kernel kernel, std::size_t count, const kernel::Params& params);

  /// Makes room for `count` elements, whose values are undefined. Throws Failure::device past the device's limits.
  template <class Element>
  void reserve(Buffer<Element> buffer, std::size_t count) {
    reserve_bytes(buffer.binding, count * sizeof(Element));
  }

  /// Makes room for `count` elements and has `fill` write every one.
  template <class Element, class Fill>
  void write(Buffer<Element> buffer, std::size_t count, const Fill& fill) {
    reserve(buffer, count);
    write_bytes(buffer.binding, 0, count * sizeof(Element),
                [&](void* data) { fill(std::span(static_cast<Element*>(data), count)); });
  }

  template <class Element>
  void upload(Buffer<Element> buffer, const std::vector<Element>& values) {
    reserve(buffer, values.size());
    update(buffer, 0, std::span(values));
  }

  /// Overwrites elements that are already reserved, from `first` on.
  template <class Element>
  void update(Buffer<Element> buffer, std::size_t first, std::span<const Element> values) {
    write_bytes(buffer.binding, first * sizeof(Element), values.size_bytes(),
                [&](void* data) { std::ranges::copy(values, static_cast<Element*>(data)); });
  }

  /// Shows `use` the `count` elements from `first` on.
  template <class Element, class Use>
  void read(Buffer<Element> buffer, std::size_t first, std::size_t count, const Use& use) {
    read_bytes(buffer.binding, first * sizeof(Element), count * sizeof(Element),
               [&](const void* data) { use(std::span(static_cast<const Element*>(data), count)); });
  }

  template <class Element>
  void release(Buffer<Element> buffer) {
    release_bytes(buffer.binding);
  }

 protected:
  virtual void reserve_bytes(std::uint32_t binding, std::size_t bytes) = 0;
  virtual void release_bytes(std::uint32_t binding) = 0;
  virtual void write_bytes(std::uint32_t binding, std::size_t offset, std::size_t bytes,
                           const std::function<void(void*)>& fill) = 0;
  virtual void read_bytes(std::uint32_t binding, std::size_t offset, std::size_t bytes,
                          const std::function<void(const void*)>& use) = 0;
};

struct DeviceOptions {
  Backend backend = Backend::automatic;
  Tracer tracer = Tracer::automatic;
  std::optional<int> index;  ///< Into list_devices().
  int threads = 0;
  int memory_mb = 0;
  /// Loads Vulkan's validation layer with synchronization checks, and sends it what they find.
  std::function<void(std::string_view)> on_validation_message;
  /// Traces a plain binary BVH in place of the wide one, as a baseline for benchmarks.
  bool binary_bvh = false;
};

/// Throws Failure::device if nothing fits the options, and Failure::usage if they contradict each other.
std::unique_ptr<Device> open_device(const DeviceOptions& options);

}  // namespace lightkiln
