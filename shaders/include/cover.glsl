// What lies above a texel's middle.
#ifndef LIGHTKILN_COVER
#define LIGHTKILN_COVER

#include "include/skim.glsl"

// How high the smooth surface may rise in the texel: twice as high as at its middle.
float highest_lift(uint index, IN(Texel) texel) {
  return 2.0f * site_in(ground_at(index, texel, anchor_of(texel)), middle_place(texel)).lift;
}

#endif
