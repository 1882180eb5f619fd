#pragma once

#include <span>
#include <vector>

#include "backend/device.hpp"
#include "lightkiln/observer.hpp"
#include "transport/world.hpp"

namespace lightkiln {

/// A scene set up on a device, ready for rays.
class Stage {
 public:
  /// `world` has at least one triangle. `device` outlives the stage, and is not used for tracing after it.
  Stage(Device& device, const Scene& scene, World world, Observer& observer);
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

  [[nodiscard]] Device& device() const { return device_; }
  [[nodiscard]] const World& world() const { return world_; }
  [[nodiscard]] bool has(std::uint32_t features) const { return (features_ & features) != 0; }
  [[nodiscard]] std::uint32_t sun_count() const { return constants_.sun_count; }
  /// Whether a scattered ray can find light without bouncing.
  [[nodiscard]] bool has_glow() const;
  [[nodiscard]] bool is_double_sided(std::size_t triangle) const {
    return double_sided_[world_.triangles[triangle].material];
  }

  void set_cache_width(std::uint32_t pixels);

 private:
  Device& device_;
  World world_;
  std::vector<bool> double_sided_;
  kernel::SceneConstants constants_{};
  std::uint32_t features_ = 0;
};

}  // namespace lightkiln
