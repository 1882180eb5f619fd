// next_hit() over a plain binary BVH: the baseline that benchmarks hold the wide one against.
// A node is its two children's boxes, each a low corner with an index in w, and a high corner with a triangle count.
#include "tracers/triangle.glsl"

float enter_distance(uvec4 low, uvec4 high, vec3 origin, vec3 inverse, float reach) {
  vec3 a = (uintBitsToFloat(low.xyz) - origin) * inverse;
  vec3 b = (uintBitsToFloat(high.xyz) - origin) * inverse;
  vec3 near = min(a, b);
  vec3 far = max(a, b);
  float enter = max(max(near.x, near.y), max(near.z, 0.0));
  return enter <= min(min(far.x, far.y), min(far.z, reach)) * 1.0000004 ? enter : -1.0;
}

Hit next_hit(Ray ray, float after, bool any_opaque) {
  Hit hit = Hit(ray.reach, none, vec2(0.0), none, 0u);
  LocalRay local = local_ray(ray.origin, ray.direction, none);
  uint first_see_through = constants[0].first_see_through;

  // An entry is an index | its triangle count << 28; the count is zero for a node.
  uint stack[64];
  uint depth = 0u;
  uint entry = 0u;
  while (entry != none) {
    uint next = none;
    if (entry < 1u << 28u) {
      uvec4 low0 = texelFetch(bvh_nodes, int(4u * entry));
      uvec4 high0 = texelFetch(bvh_nodes, int(4u * entry + 1u));
      uvec4 low1 = texelFetch(bvh_nodes, int(4u * entry + 2u));
      uvec4 high1 = texelFetch(bvh_nodes, int(4u * entry + 3u));
      float t0 = enter_distance(low0, high0, local.origin, local.inverse, hit.distance);
      float t1 = enter_distance(low1, high1, local.origin, local.inverse, hit.distance);
      uint child0 = t0 < 0.0 ? none : low0.w | (high0.w << 28u);
      uint child1 = t1 < 0.0 ? none : low1.w | (high1.w << 28u);
      bool second_first = t0 < 0.0 || (t1 >= 0.0 && t1 < t0);
      next = second_first ? child1 : child0;
      uint later = second_first ? child0 : child1;
      if (later != none) stack[depth++] = later;
    } else {
      for (uint k = 0u; k < entry >> 28u; ++k) {
        if (intersect_triangle((entry & 0x0FFFFFFFu) + k, local, after, first_see_through, hit) && any_opaque)
          return hit;
      }
    }
    entry = next == none && depth > 0u ? stack[--depth] : next;
  }
  return hit;
}
