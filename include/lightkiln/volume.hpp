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
  /// The sun's part of `moments` once more, which the functions below take exactly. Black if the bake keeps none apart.
  Direction sun_direction{0, 1, 0};  ///< Towards it.
  Color sunlight{};                  ///< The lux that get here.

  /// Irradiance / pi on a surface with this unit normal.
  [[nodiscard]] Color diffuse(const Direction& normal) const;
  /// The radiance that fog scatters back along a ray with the unit direction `view`, for each unit of optical depth, by
  /// the Henyey-Greenstein phase function of anisotropy `g`.
  [[nodiscard]] Color scattered(const Direction& view, float g) const;
};

/// A texture to upload as it is: 3D, or 2D if its depth is 0.
struct VolumeTexture {
  std::uint32_t vk_format = 0;
  std::array<int, 3> size{};
  std::vector<std::byte> bytes;
};

/// What lightkiln_volume.glsl reads under LK_SUN.
struct SunTextures {
  Direction direction{};
  Color lux{};
  std::array<float, 12> to_map{};  ///< A mat4x3, column by column.
  VolumeTexture map;
  VolumeTexture ambient;  ///< Without the sun, as is the next. They take the place of those with it.
  VolumeTexture detail;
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
  std::optional<SunTextures> sun;  ///< If the bake keeps one apart.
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
  /// At the centre of an object's bounds, with the mean of the sun's shadow over them.
  [[nodiscard]] Probe for_object(const Box& bounds) const;
  /// As plain trilinear filtering gives it, which leaks through walls thinner than a cell.
  [[nodiscard]] Probe plain_at(const Position& point) const;

  [[nodiscard]] Box bounds() const;
  [[nodiscard]] VolumeTextures textures() const;

 private:
  std::shared_ptr<const ResidentVolume> data_;
};

}  // namespace lightkiln
