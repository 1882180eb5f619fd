// Draws the volume's probes as lit spheres.
#pragma once

#include "render/picture.hpp"
#include "render/viewpoint.hpp"
#include "volume/volume_data.hpp"

namespace lightkiln {

/// Draws each probe that holds light of its own as a white sphere in that light. Its rim is green, yellow or red from
/// the finest level to the coarsest.
void add_probe_spheres(const ResidentVolume& volume, const Viewpoint& view, Picture& picture);

}  // namespace lightkiln
