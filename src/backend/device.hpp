// What a bake asks of a GPU or of the CPU: to keep arrays, and to run passes over them.
//
// Calls only record, in order, and each sees all that those before it wrote. The host runs a few submits ahead, and
// waits for the device only in Download::wait(), take_usage(), set_geometry() and, short of memory, set_table().
// A device is used from one thread at a time.
#pragma once

#include <algorithm>
#include <optional>
#include <string_view>
#include <vector>

#include "backend/array.hpp"
#include "backend/buffers.hpp"
#include "backend/geometry.hpp"
#include "backend/work.hpp"
#include "lightkiln/devices.hpp"

namespace lightkiln {

/// What a device has done since it was last asked.
struct DeviceUsage {
  std::uint64_t rays = 0;
  double busy_seconds = 0;
  std::array<double, pass_names.size()> pass_seconds{};  ///< By PassId; only with DeviceOptions::time_passes.
  std::uint64_t spilled_bytes = 0;                       ///< The most that lay in the host's memory for want of room.
};

class Device {
 public:
  virtual ~Device() = default;

  [[nodiscard]] virtual const DeviceInfo& info() const = 0;
  [[nodiscard]] virtual Tracer tracer() const = 0;
  /// The most slots in a batch, which is also where the second half of `rays` and `paths` starts.
  [[nodiscard]] virtual std::uint32_t batch_capacity() const = 0;
  /// The most bytes that all arrays together may take of the device's own memory.
  [[nodiscard]] virtual std::uint64_t memory_budget() const = 0;
  [[nodiscard]] virtual DeviceUsage take_usage() = 0;

  /// Fills the buffers `positions` and `triangles`, and builds the acceleration structure.
  virtual void set_geometry(const Geometry& geometry) = 0;
  /// Sets the shader::feature_* bits, and reads the geometry's triangles again for their places in the light tree.
  virtual void set_features(std::uint32_t features) = 0;
  /// Compiles all passes side by side, so that none holds up the device when its turn comes.
  virtual void compile_passes() = 0;

  virtual void run(const Work& work) = 0;

  /// Runs a pass that needs no scratch buffers, for each index below `threads`.
  template <class Parameters>
  void run(Pass<Parameters> pass, std::size_t threads, const std::type_identity_t<Parameters>& parameters = {}) {
    run_launch(launch_of(pass, parameters, threads));
  }

  /// A new array with undefined values, which is bound to `buffer` and belongs to the caller. Past the budget it lies
  /// in the host's memory, where passes are slower. Throws Failure::device past the limit of one buffer.
  template <class Element>
  [[nodiscard]] Array<Element> allocate(Buffer<Element> buffer, std::size_t size) {
    Array<Element> array{allocate_bytes(buffer.binding, size * sizeof(Element), Need::spillable), size};
    bind(buffer, array);
    return array;
  }

  /// The same with `word` in every four bytes.
  template <class Element>
  [[nodiscard]] Array<Element> allocate_filled(Buffer<Element> buffer, std::size_t size, std::uint32_t word) {
    Array<Element> array = allocate(buffer, size);
    fill(array, word);
    return array;
  }

  /// The same with a copy of `values`.
  template <class Element>
  [[nodiscard]] Array<Element> upload(Buffer<Element> buffer, std::type_identity_t<std::span<const Element>> values) {
    Array<Element> array = allocate(buffer, values.size());
    write(array, [&](std::span<Element> elements) { std::ranges::copy(values, elements.begin()); });
    return array;
  }

  /// Later passes reach `array` as `buffer`, for as long as someone holds it.
  template <class Element>
  void bind(Buffer<Element> buffer, const Array<Element>& array) {
    bound_[buffer.binding] = array.memory;
  }

  template <class Element>
  void fill(const Array<Element>& array, std::uint32_t word) {
    fill_words(array.memory, array.size * sizeof(Element), word);
  }

  /// Binds `array`, once it is replaced by a new one if it has fewer than `size` elements.
  template <class Element>
  void reserve(Buffer<Element> buffer, Array<Element>& array, std::size_t size) {
    if (array.size >= size) return bind(buffer, array);
    array = {};
    array = allocate(buffer, size);
  }

  /// `make` writes every element.
  template <class Element, class Make>
  void write(const Array<Element>& array, const Make& make) {
    write_bytes(array.memory, array.size * sizeof(Element),
                [&](void* data) { make(std::span(static_cast<Element*>(data), array.size)); });
  }

  template <class Element>
  [[nodiscard]] Download<Element> download(const Array<Element>& array, std::size_t first, std::size_t size) {
    return {download_bytes(array.memory, first * sizeof(Element), size * sizeof(Element)), size};
  }

  template <class Element>
  [[nodiscard]] Download<Element> download(const Array<Element>& array) {
    return download(array, 0, array.size);
  }

  /// Sets one of the scene's tables, which the device keeps until it is set again. `make` writes every element. Rays
  /// read tables at random, so this throws Failure::device past the budget.
  template <class Element, class Make>
  void set_table(Buffer<Element> buffer, std::size_t size, const Make& make) {
    std::shared_ptr<Memory>& table = tables_[buffer.binding];
    table.reset();
    bound_[buffer.binding] = table = allocate_bytes(buffer.binding, size * sizeof(Element), Need::resident);
    write(Array<Element>{table, size}, make);
  }

  template <class Element>
  void set_table(Buffer<Element> buffer, std::type_identity_t<std::span<const Element>> values) {
    set_table(buffer, values.size(), [&](std::span<Element> table) { std::ranges::copy(values, table.begin()); });
  }

 protected:
  enum class Need { resident, spillable };

  virtual void run_launch(const Launch& launch) = 0;
  virtual std::shared_ptr<Memory> allocate_bytes(std::uint32_t binding, std::size_t bytes, Need need) = 0;
  virtual void fill_words(const std::shared_ptr<Memory>& memory, std::size_t bytes, std::uint32_t word) = 0;
  virtual void write_bytes(const std::shared_ptr<Memory>& memory, std::size_t bytes,
                           const std::function<void(void*)>& make) = 0;
  virtual std::shared_ptr<Transfer> download_bytes(const std::shared_ptr<Memory>& memory, std::size_t offset,
                                                   std::size_t bytes) = 0;

  /// Null if nothing is bound there.
  [[nodiscard]] std::shared_ptr<Memory> bound(std::uint32_t binding) const { return bound_[binding].lock(); }
  void keep_table(std::uint32_t binding, std::shared_ptr<Memory> memory) {
    bound_[binding] = tables_[binding] = std::move(memory);
  }
  /// For a backend whose memory cannot outlive its own members.
  void drop_tables() { tables_ = {}; }

 private:
  std::array<std::weak_ptr<Memory>, buffer::count> bound_;
  std::array<std::shared_ptr<Memory>, buffer::count> tables_;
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
  bool time_passes = false;
  /// With it, `automatic` tries a GPU against the CPU, and tells it why if it then takes the CPU.
  std::function<void(std::string_view)> on_slow_gpu;
};

/// Throws Failure::device if `devices` has none with that index.
void check_device_index(int index, std::span<const DeviceInfo> devices);

/// Throws Failure::device if nothing fits the options, and Failure::usage if they contradict each other.
std::unique_ptr<Device> open_device(const DeviceOptions& options);

}  // namespace lightkiln
