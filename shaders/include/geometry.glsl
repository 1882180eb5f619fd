// Geometry that the host needs too: no buffers here.
#ifndef LIGHTKILN_GEOMETRY
#define LIGHTKILN_GEOMETRY

FUNCTION float luminance(vec3 c) { return 0.2126f * c.x + 0.7152f * c.y + 0.0722f * c.z; }
FUNCTION float max_component(vec3 v) { return max(v.x, max(v.y, v.z)); }
FUNCTION float square(float x) { return x * x; }
FUNCTION float saturate(float x) { return clamp(x, 0.0f, 1.0f); }
FUNCTION float cross_z(vec2 a, vec2 b) { return a.x * b.y - a.y * b.x; }
FUNCTION vec3 choose(bool first, vec3 a, vec3 b) {
  return vec3(first ? a.x : b.x, first ? a.y : b.y, first ? a.z : b.z);
}

// The length of a vector whose square may be too small or too large for a float.
FUNCTION float scaled_length(vec3 v) {
  float squared = dot(v, v);
  if (squared > 1e-30f && squared < 1e30f) return sqrt(squared);
  float largest = max_component(abs(v));
  return largest > 1e-37f ? largest * length(v / largest) : 0.0f;
}

// A unit vector on the octahedron, 16 bits an axis. The coordinate axes are exact.
FUNCTION uint pack_normal(vec3 n) {
  vec2 p = vec2(n.x, n.y) / (abs(n.x) + abs(n.y) + abs(n.z));
  if (n.z < 0.0f)
    p = vec2((1.0f - abs(p.y)) * (p.x < 0.0f ? -1.0f : 1.0f), (1.0f - abs(p.x)) * (p.y < 0.0f ? -1.0f : 1.0f));
  return uint(p.x * 32767.0f + 32767.5f) | (uint(p.y * 32767.0f + 32767.5f) << 16u);
}

FUNCTION vec3 unpack_normal(uint bits) {
  float x = float(int(bits & 0xFFFFu) - 32767) * (1.0f / 32767.0f);
  float y = float(int(bits >> 16u) - 32767) * (1.0f / 32767.0f);
  float z = 1.0f - abs(x) - abs(y);
  float fold = max(-z, 0.0f);
  return normalize(vec3(x + (x < 0.0f ? fold : -fold), y + (y < 0.0f ? fold : -fold), z));
}

// How far to leave a triangle so that rounding cannot put a ray behind it. Coordinates err by a few ulps of their
// size, which counts along the normal only; the intersection test errs by a few ulps of the triangle's extent.
FUNCTION float surface_offset(vec3 a, vec3 b, vec3 c, vec3 normal) {
  vec3 size = max(abs(a), max(abs(b), abs(c)));
  return 6e-7f * dot(abs(normal), size) + 4e-7f * max_component(max(abs(b - a), abs(c - a)));
}

// The share of the way to its centroid that keeps any point of a triangle clear of the faces that meet its edges.
FUNCTION float edge_inset(vec3 a, vec3 b, vec3 c, float doubled_area) {
  float size = max_component(max(abs(a), max(abs(b), abs(c))));
  float extent = max_component(max(abs(b - a), abs(c - a)));
  return min(6e-6f * (size + extent) * extent / max(doubled_area, 1e-37f), 0.25f);
}

// Point k of a texel, from its top left corner. The points are a (0, 4, 2)-net, so each is alone in its row, its
// column and its cell of a 4 x 4 grid, and so are any aligned four in a 2 x 2 grid.
FUNCTION vec2 texel_point(uint k) {
  uint shift = 4u * (k & 7u);
  uint x = (k < 8u ? 0x1A4F396Du : 0x0B5E287Cu) >> shift;
  uint y = (k < 8u ? 0x926D1AE4u : 0x5FB0C738u) >> shift;
  return vec2(float(x & 15u) + 0.5f, float(y & 15u) + 0.5f) * (1.0f / 16.0f);
}

// The nearest of them to the centre.
CONSTANT uint central_point = 10u;

#endif
