// The mean albedo of each run of `width` places in survey_hits, by how likely a ray is to stop there.
#include "include/material.glsl"
#include "include/random.glsl"

PASS(average_albedo) {
  uint run = params.first + i;
  vec4 sum = vec4(0.0f);
  for (uint k = run * params.width; k < (run + 1u) * params.width; ++k) {
    Hit place = survey_hits[k];
    Triangle triangle = triangles[place.triangle];
    vec2 u = to_unit2(hash(k));
    float stopping = HAS(feature_see_through) ? 1.001f - passage_at(place.triangle, place.barycentric, u).w : 1.0f;
    sum += vec4(albedo_at(triangle, materials[triangle.material], place.barycentric, u), 1.0f) * stopping;
  }
  moments[run] = sum / sum.w;
}
