// From a hit to its place in the world. World::face() is the same on the host.
#ifndef LIGHTKILN_INSTANCES
#define LIGHTKILN_INSTANCES

#include "include/faces.glsl"

// `vertices` are those of the hit's triangle.
Face face_of(IN(Hit) hit, uvec3 vertices) {
  Face face;
  face.a = vec3(positions[vertices.x]);
  face.b = vec3(positions[vertices.y]);
  face.c = vec3(positions[vertices.z]);
  face.barycentric = hit.barycentric;
  face.slack = 0.0f;
  if (HAS(feature_instances) && hit.instance != none) return placed_face(instances[hit.instance], face);
  return face;
}

#endif
