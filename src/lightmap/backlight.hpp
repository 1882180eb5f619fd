// The light that comes through leaves and lamp shades from behind.
//
// An engine draws a texel times the base colour. So that this is the light which really leaves the surface, a texel of
// translucency t holds (1 - t) E + t (tint / base colour) E', where E' is the light on its far side.
#pragma once

#include <memory>

#include "lightmap/texel_map.hpp"
#include "transport/integrator.hpp"

namespace lightkiln {

class Backlight {
 public:
  /// Finds the translucent texels. `stage` and `map` must outlive it.
  Backlight(const Stage& stage, const TexelMap& map);

  /// Traces their far sides, and mixes that light into `traced`, which is what `plan` gave all texels.
  void add_to(Traced& traced, TracePlan plan, const TraceRun& run);

 private:
  std::vector<std::uint32_t> indices_;  ///< In the map.
  std::vector<Texel> texels_;
  std::vector<vec4> weights_;  ///< As shaders/passes/average_translucency.comp gives them.
  std::unique_ptr<Integrator> integrator_;
};

}  // namespace lightkiln
