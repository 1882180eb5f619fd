// How near the scene's triangles come to each of a volume's finest bricks.
#pragma once

#include <vector>

#include "transport/world.hpp"
#include "volume/volume_data.hpp"

namespace lightkiln {

inline constexpr float far_away = std::numeric_limits<float>::infinity();

/// For each finest brick within a cell of any triangle, how far its centre is from the nearest. All in finest cells.
class GeometryField {
 public:
  GeometryField(const VolumeGrid& grid, const World& world);

  /// Of the finest bricks from `low` up to `high`; `far_away` if no triangle is near any.
  [[nodiscard]] float nearest(ivec3 low, const ivec3& high) const;

 private:
  ivec3 size_;
  std::vector<float> distances_;
};

}  // namespace lightkiln
