// A finished volume.
#pragma once

#include "core/key.hpp"
#include "volume/kept_probes.hpp"

namespace lightkiln {

struct DroppedBricks {
  std::uint64_t buried = 0;
  std::uint64_t predicted = 0;
  std::uint64_t over_budget = 0;
  std::uint64_t unvisited = 0;
};

struct BakedVolume {
  VolumeGrid grid;
  int detail_layers = max_detail_layers - 1;
  std::vector<VolumePart> parts;  ///< The resident one first.
  DroppedBricks dropped;
  std::uint64_t open_probes = 0;
  Key probe_places;
  std::vector<glm::dvec4> sample_places;  ///< For the export of sparse samples: positions and radii.
  /// With it, the parts' last layer is the whole light without it. If there are groups, its own comes before that.
  std::optional<Sunlight> sun;
  std::uint32_t sun_group = 0;
  KeptProbes kept;

  /// Whether a light group, by its number, has the sun that is kept apart.
  [[nodiscard]] bool is_sun_group(std::size_t group) const { return sun && group == sun_group; }

  /// Of all parts.
  [[nodiscard]] ResidentVolume resident() const {
    ResidentVolume volume(grid, parts, detail_layers);
    volume.sun = sun;
    volume.sunless_layer = sun ? parts[0].lights.size() - 1 : 0;
    return volume;
  }

  static void members(auto& self, auto& visit) {
    visit(self.grid, self.detail_layers, self.parts, self.dropped, self.open_probes, self.probe_places,
          self.sample_places, self.sun, self.sun_group, self.kept);
  }
};

}  // namespace lightkiln
