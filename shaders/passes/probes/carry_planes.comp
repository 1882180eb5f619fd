// Carries each hit's plane on to the three corners of its triangle, and leaves their shares in its result.
#include "include/depth_fit.glsl"
#include "include/hit_normal.glsl"

PASS(carry_planes, DepthSurvey) {
  results[i] = vec4(no_share);
  Hit hit = hits[i];
  if (hit.triangle == none) return;
  uint probe = i / depth_rays;
  uint ray = i % depth_rays;
  vec3 direction = depth_ray_table[ray].direction;
  vec3 normal = hit_normal(hit);
  float depth = hit.distance / probe_places[params.batch.first + probe].w;
  float height = dot(normal, direction) * depth;
  if (!(abs(height) > 1e-30f)) return;
  vec3 shares = vec3(0.0f);
  vec3 facing = vec3(0.0f);
  vec3 most = vec3(0.0f);
  UNROLL for (int k = 0; k < 3; ++k) {
    uint corner = depth_ray_table[first_ray_beside(ray) + uint(k)].corner;
    shares[k] = dot(normal, depth_corner_table[corner].place) / height;
    facing[k] = dot(direction, depth_corner_table[corner].place) / max(depth, least_depth);
    most[k] = depth_corners[limit_at(probe, corner)];
  }
  // If it must be cut short, a face turned towards the probe stands in, which hides all that the hit does.
  if (max_component(shares - most) > 0.0f) shares = max(min(shares, most), facing);
  results[i] = vec4(max(shares, vec3(no_share + 1.0f)), 0.0f);
}
