// Watertight ray-triangle intersection (Woop, Benthin and Wald 2013), over bvh_triangles: three corners each, with the
// triangle's index in the first w.

// The shear that turns the ray into the z axis. Its rows hold the axis permutation too, so nothing is indexed by axis.
struct Shear {
  vec3 x;
  vec3 y;
  vec3 z;
};

Shear shear_of(vec3 direction) {
  vec3 size = abs(direction);
  vec3 z = size.x >= max(size.y, size.z) ? vec3(1, 0, 0) : size.y >= size.z ? vec3(0, 1, 0) : vec3(0, 0, 1);
  float along = dot(direction, z);
  // Swapping x and y for a negative direction keeps the winding.
  vec3 x = along < 0.0 ? z.yzx : z.zxy;
  vec3 y = along < 0.0 ? z.zxy : z.yzx;
  return Shear(x - z * (dot(direction, x) / along), y - z * (dot(direction, y) / along), z / along);
}

// `precise` forbids fused multiply-adds, so neighbouring triangles compute the very same numbers for a shared edge.
vec2 project(Shear shear, vec3 p) {
  precise vec2 projected =
      vec2(shear.x.x, shear.y.x) * p.x + vec2(shear.x.y, shear.y.y) * p.y + vec2(shear.x.z, shear.y.z) * p.z;
  return projected;
}

// Replaces `hit` if the triangle is nearer, and says whether it did so with an opaque one.
bool intersect_triangle(uint index, vec3 origin, Shear shear, float after, uint first_see_through, inout Hit hit) {
  uvec4 first = texelFetch(bvh_triangles, int(3u * index));
  vec3 a = uintBitsToFloat(first.xyz) - origin;
  vec3 b = uintBitsToFloat(texelFetch(bvh_triangles, int(3u * index + 1u))).xyz - origin;
  vec3 c = uintBitsToFloat(texelFetch(bvh_triangles, int(3u * index + 2u))).xyz - origin;
  vec2 pa = project(shear, a);
  vec2 pb = project(shear, b);
  vec2 pc = project(shear, c);
  precise vec3 edges = vec3(pc.x * pb.y - pc.y * pb.x, pa.x * pc.y - pa.y * pc.x, pb.x * pa.y - pb.y * pa.x);
  float determinant = edges.x + edges.y + edges.z;
  vec3 weights = edges / determinant;
  float t = dot(weights, vec3(dot(shear.z, a), dot(shear.z, b), dot(shear.z, c)));

  uint triangle = first.w;
  bool opaque = !HAS(feature_see_through) || triangle < first_see_through;
  bool inside = min(edges.x, min(edges.y, edges.z)) >= 0.0 || max(edges.x, max(edges.y, edges.z)) <= 0.0;
  bool nearer = inside && determinant != 0.0 && t > (opaque ? 0.0 : after) && t < hit.distance;
  if (nearer) hit = Hit(t, determinant < 0.0 ? triangle | hit_back_face : triangle, weights.yz, none, 0u);
  return nearer && opaque;
}

// Finite even along an axis, so that slab tests never meet zero times infinity.
vec3 safe_inverse(vec3 direction) { return 1.0 / mix(direction, vec3(1e-18), lessThan(abs(direction), vec3(1e-18))); }
