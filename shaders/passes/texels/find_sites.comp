// Finds each texel's place in the world.
#include "include/texel.glsl"

PASS(find_sites, NoParameters) {
  Texel texel = texels[i];
  if (!is_empty(texel)) {
    store_texel(i, texel, points_of(texel));
    return;
  }
  texel_sites[i].origin = vec3(0.0f);
  texel_sites[i].size = 0.0f;
  texel_sites[i].normal = vec3(0.0f);
  texel_sites[i].face_normal = 0u;
}
