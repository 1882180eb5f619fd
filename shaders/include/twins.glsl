// Faces that lie back to back.
#ifndef LIGHTKILN_TWINS
#define LIGHTKILN_TWINS

// A tracer may give either twin, or hold only one. This gives the one that faces the ray.
Hit facing_twin(Hit hit) {
  if (!HAS(feature_twins) || hit.triangle == none || (hit.triangle & hit_back_face) == 0u) return hit;
  uint twin = twins[hit.triangle & ~hit_back_face];
  if (twin == none) return hit;
  // The twin runs round the same corners the other way.
  vec3 weights = vec3(1.0f - hit.barycentric.x - hit.barycentric.y, hit.barycentric.x, hit.barycentric.y);
  uint first = twin & 3u;
  hit.triangle = twin >> 2u;
  hit.barycentric = first == 0u   ? vec2(weights.z, weights.y)
                    : first == 1u ? vec2(weights.x, weights.z)
                                  : vec2(weights.y, weights.x);
  return hit;
}

#endif
