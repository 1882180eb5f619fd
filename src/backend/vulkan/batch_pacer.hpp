#pragma once

#include <algorithm>
#include <cstddef>

namespace lightkiln::vulkan {

/// Sizes batches by how long the last ones took: long enough to fill a device, far below a 2 s watchdog.
class BatchPacer {
 public:
  static constexpr double target_seconds = 0.1;

  [[nodiscard]] std::size_t size() const { return size_; }

  void finished(std::size_t size, double seconds) {
    const double fitting = static_cast<double>(size) * target_seconds / std::max(seconds, 1e-9);
    // A short batch is mostly overhead, so being quick it says nothing against a longer one.
    if (size < size_ && seconds < target_seconds) return;
    // Growth is gradual because the next items may cost more than the last.
    size_ =
        static_cast<std::size_t>(std::clamp(fitting, smallest, std::max(smallest, 4.0 * static_cast<double>(size))));
  }

 private:
  static constexpr double smallest = 256;

  std::size_t size_ = 8192;
};

}  // namespace lightkiln::vulkan
