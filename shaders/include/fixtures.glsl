// The shapes and the beams of lights.
#ifndef LIGHTKILN_FIXTURES
#define LIGHTKILN_FIXTURES

#include "include/material.glsl"
#include "include/sampling.glsl"

// In the light's own frame, whose z is its direction.
vec3 to_light_frame(IN(LightData) lamp, vec3 v) {
  return vec3(dot(v, lamp.right), dot(v, cross(lamp.right, lamp.direction)), dot(v, lamp.direction));
}

// Turns about the light's axis, and half turns away from it.
vec2 polar_angles(vec3 local) {
  float turns = atan(local.y, local.x == 0.0f ? 1e-20f : local.x) / (2.0f * pi);
  return vec2(turns - floor(turns), atan(max(length(vec2(local)), 1e-20f), local.z) / pi);
}

float profile_at(IN(LightData) lamp, vec3 local) {
  if (lamp.profile == none) return 1.0f;
  vec2 place = polar_angles(local) * vec2(float(lamp.profile_columns), float(profile_rows - 1u));
  uint left = min(uint(place.x), lamp.profile_columns - 1u);
  uint right = left + 1u == lamp.profile_columns ? 0u : left + 1u;
  uint row = min(uint(max(place.y, 0.0f)), profile_rows - 2u);
  uint above = lamp.profile + row * lamp.profile_columns;
  uint below = above + lamp.profile_columns;
  float across = saturate(place.x - float(left));
  return mix(mix(light_profiles[above + left], light_profiles[above + right], across),
             mix(light_profiles[below + left], light_profiles[below + right], across), saturate(place.y - float(row)));
}

// `place` is in the light's own x and y, where half_size reaches the image's edge.
vec3 cookie_at(IN(LightData) lamp, vec2 place) {
  return filtered_color(lamp.cookie, place / lamp.half_size * vec2(0.5f, -0.5f) + 0.5f);
}

// The share of a point or spot light's intensity that leaves it in the direction `local`, its cone apart.
vec3 beam_at(IN(LightData) lamp, vec3 local) {
  vec3 share = vec3(profile_at(lamp, local));
  if (lamp.cookie == none) return share;
  if (lamp.type == light_spot) return share * cookie_at(lamp, vec2(local) / max(local.z, 1e-6f));
  return share * filtered_color(lamp.cookie, polar_angles(local));
}

// Evenly over the cone about `axis` whose half angle has the squared sine `sine2`. `height` is 1 - its cosine.
vec3 cone_direction(vec3 axis, float sine2, vec2 u, OUT(float) height) {
  height = sine2 / (1.0f + sqrt(max(1.0f - sine2, 0.0f)));
  vec2 disc = vec2(cosine_direction(u));
  float drop = dot(disc, disc) * height;
  return from_frame(vec3(disc * sqrt(height * (2.0f - drop)), 1.0f - drop), any_tangent(axis), axis);
}

// A point of the rectangle from `low` to `high`, at the distance `depth` from its plane, evenly by solid angle (Urena
// et al. 2013). From afar that loses its precision, and evenly by area is as good. `weight` is one over the pdf.
vec2 rectangle_point(vec2 low, vec2 high, float depth, vec2 u, OUT(float) weight) {
  vec4 edges = vec4(-low.y, high.x, high.y, -low.x);
  vec4 slopes = edges / sqrt(edges * edges + depth * depth);
  vec4 cosines = -slopes * vec4(slopes.y, slopes.z, slopes.w, slopes.x);
  // Each corner's angle less a right angle, which atan gives more exactly than acos does.
  vec4 excess = atan(-cosines, sqrt(max(1.0f - cosines * cosines, vec4(1e-12f))));
  weight = excess.x + excess.y + excess.z + excess.w;
  if (weight < 0.1f) {
    vec2 point = low + (high - low) * u;
    float distance2 = dot(point, point) + depth * depth;
    weight = (high.x - low.x) * (high.y - low.y) * depth / (distance2 * sqrt(distance2));
    return point;
  }
  float angle = u.x * weight + pi - excess.z - excess.w;
  float sine = sin(angle);
  float ratio = (cos(angle) * slopes.x - slopes.z) / (abs(sine) < 1e-12f ? 1e-12f : sine);
  float cosine =
      clamp((ratio > 0.0f ? 1.0f : -1.0f) / sqrt(ratio * ratio + slopes.x * slopes.x), -0.999999f, 0.999999f);
  float x = clamp(cosine * depth / sqrt(1.0f - cosine * cosine), low.x, high.x);
  float across2 = x * x + depth * depth;
  float rise = mix(low.y / sqrt(across2 + low.y * low.y), high.y / sqrt(across2 + high.y * high.y), u.y);
  return vec2(x, clamp(rise * sqrt(across2 / max(1.0f - rise * rise, 1e-12f)), low.y, high.y));
}

#endif
