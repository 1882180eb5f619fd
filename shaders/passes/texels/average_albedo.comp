// The mean albedo of each cell of the radiance cache, by how likely a ray is to stop at each place.
#include "include/average.glsl"

PASS(average_albedo, NoParameters) {
  cell_albedos[i] = 0.0f;
  Texel texel = texels[i];
  if (is_empty(texel) || clear_squares[i] == 0u) return;
  vec4 sum = vec4(0.0f);
  uint left = 0u;
  for (uint k = 0u; k < averaged_points; ++k) {
    MaterialPlace place = next_place(i, texel, k, left);
    Triangle triangle = triangles[place.triangle];
    float stopping =
        HAS(feature_see_through) ? 1.001f - passage_at(place.triangle, place.barycentric, place.u).w : 1.0f;
    sum += vec4(albedo_at(triangle, materials[triangle.material], place.barycentric, place.u), 1.0f) * stopping;
  }
  vec3 root = floor(sqrt(min(vec3(sum) / sum.w, vec3(1.0f))) * 255.0f + 0.5f);
  cell_albedos[i] = dot(root, vec3(1.0f, 256.0f, 65536.0f));
}
