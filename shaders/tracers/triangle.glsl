// Watertight ray-triangle intersection (Woop, Benthin and Wald 2013), over bvh_triangles: three corners each, with the
// triangle's index in the first w.

// The shear that turns the ray into the z axis, once its longest axis has been rotated there. A GPU keeps the booleans
// of all lanes in scalar registers, so they cost it no occupancy.
struct Shear {
  bool along_x;
  bool along_y;
  vec2 slope;
};

vec3 rotate_axes(Shear shear, vec3 p) { return shear.along_x ? p.yzx : shear.along_y ? p.zxy : p; }

Shear shear_of(vec3 direction) {
  vec3 size = abs(direction);
  Shear shear = Shear(size.x >= max(size.y, size.z), size.y >= size.z, vec2(0.0));
  vec3 rotated = rotate_axes(shear, direction);
  shear.slope = rotated.xy / rotated.z;
  return shear;
}

// `precise` forbids fused multiply-adds, so neighbouring triangles compute the very same numbers for a shared edge.
vec3 project(Shear shear, vec3 p) {
  vec3 rotated = rotate_axes(shear, p);
  precise vec2 projected = rotated.xy - shear.slope * rotated.z;
  return vec3(projected, rotated.z);
}

// Finite even along an axis, so that slab tests never meet zero times infinity.
vec3 safe_inverse(vec3 direction) { return 1.0 / mix(direction, vec3(1e-18), lessThan(abs(direction), vec3(1e-18))); }

// A ray in the world's space or in a prototype's. Its direction is never normalized, so distances are the same in both.
struct LocalRay {
  vec3 origin;
  vec3 inverse;
  Shear shear;
  uint instance;
};

LocalRay local_ray(vec3 origin, vec3 direction, uint instance) {
  return LocalRay(origin, safe_inverse(direction), shear_of(direction), instance);
}

// Replaces `hit` if the triangle is nearer, and says whether it did so with an opaque one.
bool intersect_triangle(uint index, LocalRay ray, float after, uint first_see_through, inout Hit hit) {
  uvec4 first = texelFetch(bvh_triangles, int(3u * index));
  vec3 a = project(ray.shear, uintBitsToFloat(first.xyz) - ray.origin);
  vec3 b = project(ray.shear, uintBitsToFloat(texelFetch(bvh_triangles, int(3u * index + 1u))).xyz - ray.origin);
  vec3 c = project(ray.shear, uintBitsToFloat(texelFetch(bvh_triangles, int(3u * index + 2u))).xyz - ray.origin);
  precise vec3 edges = vec3(c.x * b.y - c.y * b.x, a.x * c.y - a.y * c.x, b.x * a.y - b.y * a.x);
  float determinant = edges.x + edges.y + edges.z;
  vec3 weights = edges / determinant;
  float per_depth = rotate_axes(ray.shear, ray.inverse).z;
  float t = dot(weights, vec3(a.z, b.z, c.z)) * per_depth;

  uint triangle = first.w;
  bool opaque = !HAS(feature_see_through) || triangle < first_see_through;
  bool inside = min(edges.x, min(edges.y, edges.z)) >= 0.0 || max(edges.x, max(edges.y, edges.z)) <= 0.0;
  bool nearer = inside && determinant != 0.0 && t > (opaque ? 0.0 : after) && t < hit.distance;
  bool from_back = (determinant < 0.0) != (per_depth < 0.0);
  if (nearer) hit = Hit(t, from_back ? triangle | hit_back_face : triangle, weights.yz, ray.instance, 0u);
  return nearer && opaque;
}
