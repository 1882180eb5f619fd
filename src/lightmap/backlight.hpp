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
  /// Finds the translucent texels. The arguments must outlive it.
  Backlight(const DeviceScene& device_scene, const Texels& texels, const TexelMap& map);

  /// Traces their far sides, and mixes that into `light`, which is what `plan` gave all texels.
  void add_to(ReceivedLight& light, TracePlan plan, const Trace& trace);

 private:
  const Texels& texels_;
  Array<std::uint32_t> indices_;
  Array<vec4> weights_;  ///< As the pass average_translucency gives them.
  std::unique_ptr<Integrator> integrator_;
};

}  // namespace lightkiln
