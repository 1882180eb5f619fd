// Reads a proxy volume. Copy this file; it is GLSL 3.30, GLSL ES 3.00 and Vulkan GLSL.
// The texture is sampled linearly. Its entry of the manifest's `proxy_volumes` has the rest.

// From 0 to 1 across its bounds. `to_proxy` is the inverse of `to_world`.
vec3 lk_proxy_place(mat4 to_proxy, vec3 low, vec3 high, vec3 position) {
  return ((to_proxy * vec4(position, 1.0)).xyz - low) / max(high - low, 1e-20);
}

// The filter must stay within the quarter, which Unity's layout does not pad.
vec4 lk_proxy_quarter(highp sampler3D proxy, bool at_corners, vec3 place, float quarter) {
  vec3 size = vec3(textureSize(proxy, 0));
  vec3 last = size / vec3(4.0, 1.0, 1.0) - 1.0;
  vec3 probe = clamp(at_corners ? place * last : place * (last + 1.0) - 0.5, vec3(0.0), last);
  return textureLod(proxy, (probe + 0.5) / size + vec3(0.25 * quarter, 0.0, 0.0), 0.0);
}

// Irradiance / pi, for a normal in world space. `at_corners` is whether its `probes` are "corners".
vec3 lk_proxy_diffuse(highp sampler3D proxy, bool at_corners, float scale, vec3 place, vec3 normal) {
  vec3 light;
  for (int i = 0; i < 3; ++i) light[i] = dot(lk_proxy_quarter(proxy, at_corners, place, float(i)), vec4(normal, 1.0));
  return max(light, 0.0) * scale;
}

vec4 lk_proxy_shadowmask(highp sampler3D proxy, bool at_corners, vec3 place) {
  return lk_proxy_quarter(proxy, at_corners, place, 3.0);
}
