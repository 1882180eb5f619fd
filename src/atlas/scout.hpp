// What an atlas needs to know of the scene around its meshes: where the light changes, and where walls stand.
#pragma once

#include <vector>

#include "core/math.hpp"

namespace lightkiln {

/// A place that a viewer sees. They lie densest where a viewer looks most, so each counts alike.
struct DetailSample {
  std::uint32_t instance = 0;
  std::uint32_t triangle = 0;  ///< In its mesh.
  vec3 weights{0};             ///< Of that triangle's vertices.
  float roughness = 0;         ///< The relative error of texels there, for each metre of their size.
  float area = 0;              ///< What it stands for, in square metres.
};

/// A line over a surface, in the world.
struct SkimLine {
  dvec3 from{0};
  dvec3 to{0};
  dvec3 up{0};       ///< The surface's normal.
  double texel = 1;  ///< Metres.
};

/// Where a line meets something too thin to keep the texels on its two sides apart.
struct WallCrossing {
  dvec3 middle{0};  ///< Halfway through it.
  dvec3 normal{0};  ///< Of either side.
  double thickness = 0;
};

/// The base class knows of nothing, which leaves charts whole and their density even. Several threads use it at once.
class Scout {
 public:
  virtual ~Scout() = default;

  /// Adds the walls that cross a line over `instance`.
  virtual void find_walls(std::uint32_t /*instance*/, const SkimLine& /*line*/,
                          std::vector<WallCrossing>& /*found*/) const {}
  /// Whether a triangle lies back to back with one of another instance, and so must keep its corners.
  [[nodiscard]] virtual bool is_bound(std::uint32_t /*instance*/, std::uint32_t /*triangle*/) const { return false; }

  std::vector<DetailSample> samples;
};

}  // namespace lightkiln
