// The first pass: how fast the light changes at the places that viewers see.
//
// Each place is the middle of three points in a row, about as far apart as the places are. A bilinear filter gives the
// mean of the outer two for the middle one, so their difference is its error at that size. Direct light is traced at
// the points, for each group and each channel of the shadowmask. Bounced light and occlusion would be too noisy, but
// change no faster than the inverse distance to other surfaces, and with the normal (Ward et al. 1988).
#pragma once

#include "atlas/scout.hpp"
#include "scout/glances.hpp"
#include "transport/device_scene.hpp"

namespace lightkiln {

/// Adds a sample for each glance at an instance that has a lightmap and is of that level of detail.
void measure_detail(const LitFaces& faces, std::vector<Glance> glances, int lod, DeviceScene& device_scene,
                    const Progress& progress, std::vector<DetailSample>& samples);

}  // namespace lightkiln
