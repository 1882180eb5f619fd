// How each chosen texel mixes the light of its two sides: xyz weighs that of the far side, and w that of its own. An
// engine multiplies the result by the base colour, so xyz is divided by that.
#include "include/average.glsl"

PASS(average_translucency, NoParameters) {
  uint index = chosen_texels[i];
  Texel texel = texels[index];
  vec4 passed = vec4(0.0f);
  vec4 base_color = vec4(0.0f);
  uint left = 0u;
  for (uint k = 0u; k < averaged_points; ++k) {
    MaterialPlace place = next_place(index, texel, k, left);
    Triangle triangle = triangles[place.triangle];
    MaterialData material = materials[triangle.material];
    float there = coverage_at(triangle, material, place.barycentric) + 0.001f;
    vec4 translucency = translucency_at(triangle, material, place.barycentric);
    passed += vec4(vec3(translucency), 1.0f) * (translucency.w * there);
    base_color += vec4(base_color_at(triangle, material, place.barycentric, place.u), 1.0f) * there;
  }
  side_weights[i] =
      vec4(vec3(passed) / max(vec3(base_color), vec3(least_base_color * base_color.w)), 1.0f - passed.w / base_color.w);
}
