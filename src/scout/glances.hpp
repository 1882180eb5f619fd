// Where a viewer could be, and what one sees from there.
#pragma once

#include "scout/lit_faces.hpp"

namespace lightkiln {

/// One look from a place in the open air, in the space of the faces' surfaces.
struct Glance {
  vec3 eye{0};
  SurfacePoint seen;  ///< On a lit side, whose normal it has.
};

/// Viewers stay within a few steps of things, and out of crevices. So the places that they see are densest among the
/// scene's detail, thin out over open ground, and miss what is buried. Returns up to `count`.
std::vector<Glance> take_glances(const LitFaces& faces, std::size_t count);

/// How far from a surface viewers stay.
float viewing_distance(const Surfaces& surfaces);

}  // namespace lightkiln
