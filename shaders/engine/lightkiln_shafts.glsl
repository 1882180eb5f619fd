// Light shafts, by two methods. Copy this file; it is GLSL 3.30, GLSL ES 3.00 and Vulkan GLSL. Define these two
// anywhere, or delete the method that needs one.

// For lk_march(): what fog at a position scatters back along a ray in the direction `view`, for each unit of optical
// depth. With the volume, lk_scattered(lk_probe(position), view, g) has the sun's shadows and all bounces. A light of
// the engine's own adds its irradiance x its shadow x lk_phase().
vec3 lk_fog_light(vec3 position, vec3 view);
// For lk_radial_shafts(): the picture's bright pass, from (0, 0) to (1, 1).
vec3 lk_bright_pass(vec2 uv);

// Henyey-Greenstein. `cosine` is between the view and the direction towards the light.
float lk_phase(float cosine, float g) {
  float spread = max(1.0 + g * g - 2.0 * g * cosine, 1e-6);
  return (1.0 - g * g) / (12.5663706 * spread * sqrt(spread));
}

// From 0 to 1, in Bayer's order. A blur over 4 x 4 pixels of like depth then hides the steps.
float lk_dither(ivec2 pixel) {
  int mixed = pixel.x ^ pixel.y;
  return (float((mixed & 1) << 3 | (pixel.y & 1) << 2 | (mixed & 2) | (pixel.y & 2) >> 1) + 0.5) / 16.0;
}

// The light that fog adds between two distances along a ray, and as w the share that it passes: the pixel becomes
// pixel x w + rgb. `extinction` is in 1 / m.
vec4 lk_march(vec3 eye, vec3 view, float start, float end, float extinction, int steps, float dither) {
  float stride = max(end - start, 0.0) / float(steps);
  float passes = exp(-extinction * stride);
  vec4 fog = vec4(0.0, 0.0, 0.0, 1.0);
  for (int i = 0; i < steps; ++i) {
    fog.rgb += lk_fog_light(eye + view * (start + stride * (float(i) + dither)), view) * (fog.w * (1.0 - passes));
    fog.w *= passes;
  }
  return fog;
}

// The bright pass of one pixel: what stands out of the picture, and the light's own glow where nothing hides it.
// `render` takes three times the picture's median as the threshold.
vec3 lk_bright(vec3 radiance, float threshold, bool sees_light, vec3 irradiance, float cosine) {
  return max(radiance - threshold, 0.0) + (sees_light ? irradiance * lk_phase(cosine, 0.7) : vec3(0.0));
}

// What to add to the pixel at `uv`, for a light that is ahead of the camera and shows at `light_uv`. It fades until the
// light is half a picture's height outside. `aspect` is the width over the height.
vec3 lk_radial_shafts(vec2 uv, vec2 light_uv, float aspect, float extinction, int taps, float dither) {
  float fade = max(1.0 - 2.0 * length((light_uv - clamp(light_uv, 0.0, 1.0)) * vec2(aspect, 1.0)), 0.0);
  vec3 sum = vec3(0.0);
  for (int i = 0; i < taps; ++i) {
    float share = (float(i) + dither) / float(taps);
    vec2 from = mix(uv, light_uv, share);
    if (from == clamp(from, 0.0, 1.0)) sum += lk_bright_pass(from) * (2.0 * (1.0 - share));
  }
  // As strong as 2.5 m of the fog would scatter.
  return sum * ((1.0 - exp(-2.5 * extinction)) * fade * fade / float(taps));
}
