// Reads and samples the light volume of a bake.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "lightkiln/error.hpp"
#include "lightkiln/object_settings.hpp"

namespace lightkiln {

using Color = std::array<float, 3>;
using Direction = std::array<float, 3>;
using Position = std::array<double, 3>;

/// The light at a point in the air.
struct LIGHTKILN_API Probe {
  /// Means over the sphere of the radiance times 1, y, z, x, 2xy, 2yz, (3zz - 1) / 2, 2xz and xx - yy.
  std::array<Color, 9> moments{};
  Direction sky{};  ///< The sky's bent normal, as long as the share of the sphere that is open.
  float sun = 1;    ///< How much of the brightest directional light gets here.
  std::array<float, 4> shadowmask{1, 1, 1, 1};

  /// Irradiance / pi on a surface with this unit normal.
  [[nodiscard]] Color diffuse(const Direction& normal) const;
  /// The radiance that fog scatters back along a ray with the unit direction `view`, for each unit of optical depth, by
  /// the Henyey-Greenstein phase function of anisotropy `g`.
  [[nodiscard]] Color scattered(const Direction& view, float g) const;
};

/// A 3D texture to upload as it is.
struct VolumeTexture {
  std::uint32_t vk_format = 0;
  std::array<int, 3> size{};
  std::vector<std::byte> bytes;
};

/// All that lightkiln_volume.glsl reads.
struct VolumeTextures {
  Position origin{};
  float cell = 1;
  std::array<float, 3> extent{};
  float scale = 1;
  VolumeTexture indirection;
  VolumeTexture ambient;
  VolumeTexture detail;
  VolumeTexture placement;
  VolumeTexture visibility;
};

struct VolumeSelection {
  std::optional<std::string> group;                ///< One light group; empty is their sum.
  std::optional<std::vector<std::string>> chunks;  ///< Those to load besides the resident bricks; empty is all.
};

struct ResidentVolume;

/// A baked light volume. Copies share their data, and any number of threads may read it.
class LIGHTKILN_API Volume {
 public:
  /// Throws Failure::input if the bake is damaged or has no volume, and Failure::usage for a name that it lacks.
  static Volume load(const std::filesystem::path& folder, const VolumeSelection& selection = {});
  explicit Volume(std::shared_ptr<const ResidentVolume> data) : data_(std::move(data)) {}

  /// From the probes that can see the point. Outside the volume, from its nearest point.
  [[nodiscard]] Probe at(const Position& point) const;
  /// At the centre of an object's bounds.
  [[nodiscard]] Probe for_object(const Box& bounds) const;
  /// As plain trilinear filtering gives it, which leaks through walls thinner than a cell.
  [[nodiscard]] Probe plain_at(const Position& point) const;

  [[nodiscard]] Box bounds() const;
  [[nodiscard]] VolumeTextures textures() const;

 private:
  std::shared_ptr<const ResidentVolume> data_;
};

}  // namespace lightkiln
