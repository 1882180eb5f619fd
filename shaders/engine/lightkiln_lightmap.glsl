// Decodes lightkiln's lightmaps. Copy what you need; it is GLSL 3.30, GLSL ES 3.00 and Vulkan GLSL.
// `texel` is what the sampler returns, and `scale` the format's own from the manifest. The result is irradiance / pi.

// half, rgb9e5, bc6h, astc-hdr and hdr.
vec3 lk_decode_float(vec4 texel, float scale) { return texel.rgb * scale; }

// For --color-space linear: sample the texture as sRGB.
vec3 lk_decode_rgbm(vec4 texel, float scale) { return texel.rgb * (pow(texel.a, 2.2) * 34.493242 * scale); }
vec3 lk_decode_dldr(vec4 texel, float scale) { return texel.rgb * (4.59482 * scale); }

// For --color-space gamma: sample it as it is. The result is in gamma space too, the light to the power of 1 / 2.2.
vec3 lk_decode_rgbm_gamma(vec4 texel, float scale) { return texel.rgb * (texel.a * 5.0 * pow(scale, 1.0 / 2.2)); }
vec3 lk_decode_dldr_gamma(vec4 texel, float scale) { return texel.rgb * (2.0 * pow(scale, 1.0 / 2.2)); }

// Sample it as it is.
vec3 lk_decode_rgbd(vec4 texel, float scale) { return pow(texel.rgb, vec3(2.2)) * (scale / texel.a); }

// The light for another normal than the baked one, in world space, from the `direction` texture...
vec3 lk_apply_direction(vec3 light, vec4 direction, vec3 normal) {
  return light * ((dot(normal, direction.xyz - 0.5) + 0.5) / max(direction.w, 1e-4));
}

// ...or from the four `sh` textures.
vec3 lk_evaluate_sh(vec3 l0, vec3 x, vec3 y, vec3 z, vec3 normal) {
  return max(l0 + x * normal.x + y * normal.y + z * normal.z, 0.0);
}
