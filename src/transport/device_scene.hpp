// A scene set up on a device, ready for rays.
#pragma once

#include <span>
#include <vector>

#include "backend/device.hpp"
#include "lightkiln/observer.hpp"
#include "transport/textures.hpp"
#include "transport/world.hpp"

namespace lightkiln {

struct Source {
  shader::LightSource data;
  bool is_lone_sun = false;  ///< Its light at a point is the same for every sample.
};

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
  [[nodiscard]] std::uint32_t light_group_count() const { return constants_.light_groups; }
  /// By light group, and in each the suns, the lamps and the sky.
  [[nodiscard]] std::span<const Source> sources() const { return sources_; }
  [[nodiscard]] std::uint32_t fixture_count() const { return fixture_count_; }
  /// Whether a scattered ray can find light without bouncing.
  [[nodiscard]] bool has_glow() const;
  [[nodiscard]] bool is_double_sided(std::size_t triangle) const { return world_.is_double_sided(triangle); }

  /// Switches on the lights, the emission and the sky of up to shader::max_light_groups, whose light traces then keep
  /// apart.
  void light_with(std::vector<std::string> groups);

 private:
  void upload_lighting();
  void set_sources(std::vector<shader::LightSource> sources, std::span<const shader::LightData> lights);

  Device& device_;
  World world_;
  TexturePlaces images_;
  std::vector<std::string> light_groups_;  ///< None stand for all lights as one.
  std::vector<Source> sources_;
  std::uint32_t fixture_count_ = 0;
  bool has_twins_ = false;
  shader::SceneConstants constants_{};
  std::uint32_t features_ = 0;
};

}  // namespace lightkiln
