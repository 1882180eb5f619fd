// A triangle as it lies in the world, whether flattened or instanced. The host needs this too: no buffers here.
#ifndef LIGHTKILN_FACES
#define LIGHTKILN_FACES

#include "include/geometry.glsl"

// A point on a triangle whose corners are in the world's space, counter-clockwise from the front.
struct Face {
  vec3 a;
  vec3 b;
  vec3 c;
  vec2 barycentric;  // Of b and c. A mirror swaps them, so attributes go by the hit's own.
  float slack;       // Its instance's, or 0.
};

FUNCTION vec3 placed_point(InstanceData instance, vec3 point) {
  return vec3(dot(vec3(instance.to_world[0]), point) + instance.to_world[0].w,
              dot(vec3(instance.to_world[1]), point) + instance.to_world[1].w,
              dot(vec3(instance.to_world[2]), point) + instance.to_world[2].w);
}

// Takes a face from its prototype's space to the world's.
FUNCTION Face placed_face(InstanceData instance, Face face) {
  bool swaps = instance.mirrored != 0u;
  vec3 b = placed_point(instance, face.b);
  vec3 c = placed_point(instance, face.c);
  face.a = placed_point(instance, face.a);
  face.b = swaps ? c : b;
  face.c = swaps ? b : c;
  if (swaps) face.barycentric = vec2(face.barycentric.y, face.barycentric.x);
  face.slack = instance.slack;
  return face;
}

// An inset is this many times the offset, as in edge_inset(), so that it also clears a face met at a sharp angle.
CONSTANT float inset_per_offset = 10.0f;

// Where a ray can start from a face's point, on the side of the unit `normal`, and meet neither it nor its neighbours.
FUNCTION vec3 point_off_face(Face face, vec3 normal, float doubled_area) {
  vec3 first = face.b - face.a;
  vec3 second = face.c - face.a;
  float inset = edge_inset(face.a, face.b, face.c, doubled_area);
  if (face.slack > 0.0f) {
    float extent = max_component(max(abs(first), abs(second)));
    inset = min(inset + inset_per_offset * face.slack * extent / doubled_area, 0.25f);
  }
  vec2 inside = mix(face.barycentric, vec2(1.0f / 3.0f), inset);
  float offset = surface_offset(face.a, face.b, face.c, normal) + face.slack;
  return face.a + (first * inside.x + second * inside.y + normal * offset);
}

#endif
