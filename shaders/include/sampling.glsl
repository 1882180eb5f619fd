// Warps from the unit square, and MIS.
#ifndef LIGHTKILN_SAMPLING
#define LIGHTKILN_SAMPLING

#include "include/geometry.glsl"

// Around +Z with pdf = cos / pi: the concentric disc (Shirley and Chiu 1997), raised to the hemisphere.
FUNCTION vec3 cosine_direction(vec2 u) {
  vec2 p = u * 2.0f - 1.0f;
  bool wide = abs(p.x) > abs(p.y);
  float radius = wide ? p.x : p.y;
  float angle = (pi / 4.0f) * (wide ? p.y : p.x) / (radius == 0.0f ? 1.0f : radius);
  // Within pi / 4 these series are exact to float precision, and far cheaper than sin and cos on a CPU.
  float a2 = angle * angle;
  float sine = angle * (1.0f + a2 * (-1.0f / 6.0f + a2 * (1.0f / 120.0f - a2 * (1.0f / 5040.0f))));
  float cosine = 1.0f + a2 * (-0.5f + a2 * (1.0f / 24.0f + a2 * (-1.0f / 720.0f + a2 * (1.0f / 40320.0f))));
  return vec3(radius * (wide ? cosine : sine), radius * (wide ? sine : cosine),
              sqrt(max(1.0f - radius * radius, 1e-8f)));
}

// A unit vector at right angles to `n` (Duff et al. 2017).
FUNCTION vec3 any_tangent(vec3 n) {
  float side = n.z < 0.0f ? -1.0f : 1.0f;
  float a = -1.0f / (side + n.z);
  return vec3(1.0f + side * n.x * n.x * a, side * n.x * n.y * a, -side * n.x);
}

FUNCTION vec3 from_frame(vec3 local, vec3 tangent, vec3 normal) {
  return tangent * local.x + cross(normal, tangent) * local.y + normal * local.z;
}

// Uniform barycentrics of corners 1 and 2, with little distortion (Heitz 2019).
FUNCTION vec2 uniform_triangle(vec2 u) {
  return u.y > u.x ? vec2(u.x * 0.5f, u.y - u.x * 0.5f) : vec2(u.x - u.y * 0.5f, u.y * 0.5f);
}

// For the cosine of the angle by which light turns. Its integral over the sphere is 1.
FUNCTION float henyey_greenstein(float cosine, float g) {
  float base = max(1.0f + g * g - 2.0f * g * cosine, 1e-6f);
  return (1.0f - g * g) / (4.0f * pi * base * sqrt(base));
}

// One of `count` directions spread evenly over the sphere, on a golden spiral.
FUNCTION vec3 spiral_direction(uint k, uint count) {
  float z = 1.0f - (2.0f * float(k) + 1.0f) / float(count);
  float angle = 2.39996323f * float(k);
  return vec3(vec2(cos(angle), sin(angle)) * sqrt(1.0f - z * z), z);
}

// Three bands of spherical harmonics, each scaled to run from -1 to 1.
FUNCTION float sh_polynomial(uint k, vec3 d) {
  if (k < 4u) return k == 0u ? 1.0f : k == 1u ? d.y : k == 2u ? d.z : d.x;
  if (k == 6u) return 1.5f * d.z * d.z - 0.5f;
  return k == 8u ? d.x * d.x - d.y * d.y : 2.0f * (k == 4u ? d.x * d.y : k == 5u ? d.y * d.z : d.x * d.z);
}

// The power heuristic (Veach 1997), in a form that cannot overflow.
FUNCTION float mis_weight(float pdf, float other_pdf) {
  return 1.0f / (1.0f + square(min(other_pdf / max(pdf, 1e-20f), 1e15f)));
}

#endif
