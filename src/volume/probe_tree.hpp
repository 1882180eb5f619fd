// The volume as the tetrahedra in which Godot looks up a moving object's light.
#pragma once

#include "core/archive.hpp"
#include "volume/volume_data.hpp"

namespace lightkiln {

/// A k-d tree that is deepest where the light changes fastest, as it does at a wall. The light is linear in each leaf,
/// and one tetrahedron round the leaf carries it, so no probe is shared across a wall.
struct ProbeTree {
  struct Node {
    vec4 plane{0};
    /// Where dot(plane.xyz, point) is over plane.w, and elsewhere: a later node, or -1 less the number of a leaf.
    std::array<std::int32_t, 2> children{};
  };

  std::vector<Node> nodes;
  std::vector<vec3> corners;  ///< Four for each leaf.
  /// For each corner: the radiance over pi, on the orthonormal basis.
  std::vector<std::array<vec4, 9>> lights;

  /// The three arrays, one after another.
  [[nodiscard]] Bytes to_bytes() const;
};

ProbeTree build_probe_tree(const ResidentVolume& volume);

}  // namespace lightkiln
