// Mixes the light of each chosen texel's far side, in source_term, into one term of its own, in target_term.
#include "include/geometry.glsl"

PASS(mix_in_far_side, MixInFarSide) {
  uint index = chosen_texels[i];
  vec3 far = vec3(side_weights[i]);
  float near = side_weights[i].w;
  vec4 own = target_term[index];
  vec3 added = vec3(source_term[index]) * far;
  // Scattered light has lost its direction, so it gets the moments of light that is even all over the hemisphere.
  vec3 normal = texel_sites[index].normal;
  if (params.term == 1u) added = normal * (luminance(added) * (2.0f / 3.0f));
  if (params.term > 1u) added *= params.term == 2u ? normal.x : params.term == 3u ? normal.y : normal.z;
  float variance = own.w * near * near + source_term[index].w * square(luminance(far));
  target_term[index] = vec4(vec3(own) * near + added, variance);
}
