#ifndef LIGHTKILN_HIT_NORMAL
#define LIGHTKILN_HIT_NORMAL

#include "include/instances.glsl"

// Of the front of the face that was hit; zero if that has no area.
vec3 hit_normal(IN(Hit) hit) {
  Face face = face_of(hit, triangles[hit.triangle & ~hit_back_face].vertices);
  vec3 area = cross(face.b - face.a, face.c - face.a);
  return area / max(scaled_length(area), 1e-36f);
}

#endif
