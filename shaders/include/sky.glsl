// The sky, constant over each pixel. A pixel's w is its share of the samples times the number of pixels.
// sky_cdf holds the rows' CDF, then each row's own; each starts at 0 and ends at 1.
#ifndef LIGHTKILN_SKY
#define LIGHTKILN_SKY

#include "include/geometry.glsl"

// xyz: the radiance from `direction`. w: the pdf with which sample_sky() gives it, by solid angle.
vec4 sky_at(vec3 direction) {
  if (!HAS(feature_sky_image)) return vec4(constants[0].sky_color, 0.0f);
  uint width = constants[0].sky_width;
  uint height = constants[0].sky_height;
  float sine = max(length(vec2(direction.x, direction.z)), 1e-6f);
  float u = 0.5f + atan(direction.z, direction.x == 0.0f ? 1e-20f : direction.x) / (2.0f * pi);
  float v = atan(sine, direction.y) / pi;
  u += constants[0].sky_turn;
  u -= u >= 1.0f ? 1.0f : 0.0f;
  vec4 pixel = sky_pixels[min(uint(max(v, 0.0f) * float(height)), height - 1u) * width +
                          min(uint(max(u, 0.0f) * float(width)), width - 1u)];
  return vec4(vec3(pixel), pixel.w / (2.0f * pi * pi * sine));
}

// Inverts one CDF of `count` steps: the step that holds `u`, and `u` rescaled within it.
uint invert_sky_cdf(uint first, uint count, INOUT(float) u) {
  uint low = 0u;
  uint high = count;
  while (high - low > 1u) {
    uint middle = (low + high) >> 1u;
    if (sky_cdf[first + middle] <= u)
      low = middle;
    else
      high = middle;
  }
  float start = sky_cdf[first + low];
  u = saturate((u - start) / max(sky_cdf[first + low + 1u] - start, 1e-20f));
  return low;
}

// Returns what sky_at() would for the direction that it picks.
vec4 sample_sky(vec2 u, OUT(vec3) direction) {
  uint width = constants[0].sky_width;
  uint height = constants[0].sky_height;
  uint row = invert_sky_cdf(0u, height, u.y);
  uint column = invert_sky_cdf(height + 1u + row * (width + 1u), width, u.x);
  float theta = (float(row) + u.y) / float(height) * pi;
  float phi = ((float(column) + u.x) / float(width) - 0.5f - constants[0].sky_turn) * 2.0f * pi;
  float sine = max(sin(theta), 1e-6f);
  direction = normalize(vec3(sine * cos(phi), cos(theta), sine * sin(phi)));
  vec4 pixel = sky_pixels[row * width + column];
  return vec4(vec3(pixel), pixel.w / (2.0f * pi * pi * sine));
}

#endif
