// A scene set up on a device, ready for rays.
#pragma once

#include <span>
#include <vector>

#include "backend/device.hpp"
#include "lightkiln/observer.hpp"
#include "transport/textures.hpp"
#include "transport/world.hpp"

namespace lightkiln {

class DeviceScene {
 public:
  /// `world` has at least one triangle. `device` outlives the scene, and is not used for tracing after it. It starts
  /// with the lights of all groups.
  DeviceScene(Device& device, World world, Observer& observer);
  DeviceScene(const DeviceScene&) = delete;
  DeviceScene& operator=(const DeviceScene&) = delete;

  [[nodiscard]] Device& device() const { return device_; }
  [[nodiscard]] const World& world() const { return world_; }
  [[nodiscard]] bool has(std::uint32_t features) const { return (features_ & features) != 0; }
  [[nodiscard]] std::uint32_t sun_count() const { return constants_.sun_count; }
  [[nodiscard]] std::uint32_t fixture_count() const { return fixture_count_; }
  /// Whether the suns are one, whose light at a point is the same for every sample.
  [[nodiscard]] bool has_lone_sun() const { return has_lone_sun_; }
  /// Whether a scattered ray can find light without bouncing.
  [[nodiscard]] bool has_glow() const;
  [[nodiscard]] bool is_double_sided(std::size_t triangle) const { return world_.is_double_sided(triangle); }

  /// Switches on the lights, the emission and the sky of one group, or of all.
  void light_with(const std::optional<std::string>& group);

 private:
  void upload_lighting();

  Device& device_;
  World world_;
  TexturePlaces images_;
  std::optional<std::string> group_;
  std::uint32_t fixture_count_ = 0;
  bool has_lone_sun_ = false;
  bool has_twins_ = false;
  shader::SceneConstants constants_{};
  std::uint32_t features_ = 0;
};

}  // namespace lightkiln
