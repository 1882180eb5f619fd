// The volume as docs/volume-format.md describes it, with each brick's probes in one run.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "volume/depth_map.hpp"
#include "volume/probe_light.hpp"
#include "volume/sunlight.hpp"

namespace lightkiln {

inline constexpr int volume_levels = 3;
inline constexpr int brick_cells = 4;
inline constexpr int brick_side = brick_cells + 1;
inline constexpr std::size_t brick_probes = std::size_t{brick_side} * brick_side * brick_side;
inline constexpr double max_indirection_entries = 1U << 24U;
inline constexpr double max_indirection_side = 2048;

/// A level's cell in finest cells, which is also its brick in finest bricks.
constexpr int level_size(int level) { return 1 << (2 * level); }

/// The `index`th of a box of `size`, with x fastest.
inline ivec3 unflatten(std::size_t index, const ivec3& size) {
  return {index % size.x, index / size.x % size.y, index / size.x / size.y};
}
inline std::size_t flatten(const ivec3& place, const ivec3& size) {
  return (static_cast<std::size_t>(place.z) * size.y + place.y) * size.x + place.x;
}
inline std::size_t volume_of(const ivec3& size) { return static_cast<std::size_t>(size.x) * size.y * size.z; }

struct VolumeGrid {
  dvec3 origin{0};
  double cell = 1;
  vec3 extent{1};  ///< In finest cells, which need not be whole.
  float scale = 1;

  /// In finest bricks.
  [[nodiscard]] ivec3 bricks() const { return max(ivec3(ceil(extent / float{brick_cells})), 1); }
  [[nodiscard]] ivec3 coarsest_bricks() const { return (bricks() - 1) / level_size(volume_levels - 1) + 1; }
  [[nodiscard]] Bounds<dvec3> bounds() const { return {origin, origin + dvec3(extent) * cell}; }
};

struct Brick {
  ivec3 corner{0};  ///< In finest bricks.
  int level = 0;

  [[nodiscard]] Bounds<dvec3> bounds(const VolumeGrid& grid) const {
    return {grid.origin + dvec3(corner) * (brick_cells * grid.cell),
            grid.origin + dvec3(corner + level_size(level)) * (brick_cells * grid.cell)};
  }
};

enum class ProbeState : std::uint8_t {
  open,
  buried,    ///< Or out of bounds. It holds its neighbours' light, for plain filtering.
  deferred,  ///< On the border with a coarser level, whose light it holds.
};

struct ProbePlacement {
  glm::i8vec3 offset{0};  ///< From its lattice point, in 127ths of its level's cell.
  ProbeState state = ProbeState::open;
  std::uint32_t link = 0;  ///< If deferred, its brick's parent. Else one more than its depth map, or 0 if it has none.
};
static_assert(sizeof(ProbePlacement) == 8);

/// The bricks that are always there, or those of one chunk.
struct VolumePart {
  std::string name;
  std::vector<Brick> bricks;  ///< Coarser ones first.
  std::vector<ProbePlacement> placements;
  std::vector<DepthMap> maps;
  std::vector<std::vector<PackedLight>>
      lights;  ///< The whole, each group if there are several, then any without the sun.

  static void members(auto& self, auto& visit) {
    visit(self.name, self.bricks, self.placements, self.maps, self.lights);
  }
};

/// Some parts put together, for lookups.
struct ResidentVolume {
  /// The first part must cover the grid with its coarsest bricks.
  ResidentVolume(const VolumeGrid& layout, std::span<const VolumePart> parts, int layers);

  /// The first layer's light, with the sun apart if there is one.
  [[nodiscard]] ProbeLight at(const dvec3& point) const;
  [[nodiscard]] ProbeLight plain_at(const dvec3& point) const;
  /// At the middle of some bounds, with the sun's mean share over them.
  [[nodiscard]] ProbeLight for_object(const Bounds<dvec3>& bounds) const;
  /// As the probes alone have it, for those who resample them.
  [[nodiscard]] ProbeLight probed_at(const dvec3& point) const;
  /// The same from one brick, at a place in finest cells. `layer` is an index into VolumePart::lights.
  [[nodiscard]] ProbeLight in_brick(std::uint32_t slot, const vec3& place, std::size_t layer) const;
  [[nodiscard]] ProbeLight plain_in_brick(std::uint32_t slot, const vec3& place, std::size_t layer) const;

  VolumeGrid grid;
  int detail_layers;
  VolumePart all;
  std::vector<std::uint32_t> finest;  ///< For each finest brick's place, the slot of the finest brick that is there.
  std::optional<Sunlight> sun;
  std::size_t sunless_layer = 0;  ///< The first layer without `sun`.
};

}  // namespace lightkiln
