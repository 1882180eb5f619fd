// A volume's bricks and probes as a bake keeps them for an update.
#pragma once

#include "volume/probe_set.hpp"

namespace lightkiln {

enum class BrickFate : std::uint8_t { stored, buried, predicted };

struct KeptBrick : Brick {
  BrickFate fate = BrickFate::stored;
};

/// What was traced for each of some probes.
struct TracedProbes {
  std::vector<std::vector<Harmonics>> groups;  ///< Without the sun that is kept apart.
  std::vector<std::array<vec4, 2>> shadows;    ///< ProbeLight's sky and mask.
  std::vector<vec3> sun_seen;                  ///< The share of each colour of the brightest sun that reaches it.

  static void members(auto& self, auto& visit) { visit(self.groups, self.shadows, self.sun_seen); }
};

struct KeptProbes {
  double planned_bytes = 0;     ///< VolumePlan::bytes.
  bool follows_haunts = false;  ///< Whether bricks were left out for want of visits.
  std::vector<KeptBrick> bricks;
  std::vector<ProbeSite> probes;  ///< Those of `traced`, and then the buried ones.
  std::vector<DepthMap> maps;
  TracedProbes traced;

  [[nodiscard]] std::size_t open_count() const { return traced.shadows.size(); }

  static void members(auto& self, auto& visit) {
    visit(self.planned_bytes, self.follows_haunts, self.bricks, self.probes, self.maps, self.traced);
  }
};

}  // namespace lightkiln
