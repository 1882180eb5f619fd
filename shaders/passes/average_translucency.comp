// For each run of `width` places in survey_hits, how a texel mixes the light of its two sides: xyz weighs that of the
// far side, and w that of its own. An engine multiplies the result by the base colour, so xyz is divided by that.
#include "include/material.glsl"
#include "include/random.glsl"

PASS(average_translucency) {
  uint run = params.first + i;
  vec4 passed = vec4(0.0f);
  vec4 base_color = vec4(0.0f);
  for (uint k = run * params.width; k < (run + 1u) * params.width; ++k) {
    Hit place = survey_hits[k];
    Triangle triangle = triangles[place.triangle];
    MaterialData material = materials[triangle.material];
    float there = coverage_at(triangle, material, place.barycentric) + 0.001f;
    vec4 translucency = translucency_at(triangle, material, place.barycentric);
    passed += vec4(vec3(translucency), 1.0f) * (translucency.w * there);
    base_color += vec4(base_color_at(triangle, material, place.barycentric, to_unit2(hash(k))), 1.0f) * there;
  }
  moments[run] =
      vec4(vec3(passed) / max(vec3(base_color), vec3(least_base_color * base_color.w)), 1.0f - passed.w / base_color.w);
}
