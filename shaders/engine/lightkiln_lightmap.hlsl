// Decodes lightkiln's lightmaps. Copy what you need; it is HLSL.
// `texel` is what the sampler returns, and `scale` the format's own from the manifest. The result is irradiance / pi.

// half, rgb9e5, bc6h, astc-hdr and hdr.
float3 lk_decode_float(float4 texel, float scale) { return texel.rgb * scale; }

// For --color-space linear: sample the texture as sRGB.
float3 lk_decode_rgbm(float4 texel, float scale) { return texel.rgb * (pow(texel.a, 2.2) * 34.493242 * scale); }
float3 lk_decode_dldr(float4 texel, float scale) { return texel.rgb * (4.59482 * scale); }

// For --color-space gamma: sample it as it is. The result is in gamma space too, the light to the power of 1 / 2.2.
float3 lk_decode_rgbm_gamma(float4 texel, float scale) { return texel.rgb * (texel.a * 5.0 * pow(scale, 1.0 / 2.2)); }
float3 lk_decode_dldr_gamma(float4 texel, float scale) { return texel.rgb * (2.0 * pow(scale, 1.0 / 2.2)); }

// Sample it as it is.
float3 lk_decode_rgbd(float4 texel, float scale) { return pow(texel.rgb, 2.2) * (scale / texel.a); }

// The light for another normal than the baked one, in world space, from the `direction` texture...
float3 lk_apply_direction(float3 light, float4 direction, float3 normal) { return light * ((dot(normal, direction.xyz - 0.5) + 0.5) / max(direction.w, 1e-4)); }

// ...or from the four `sh` textures.
float3 lk_evaluate_sh(float3 l0, float3 x, float3 y, float3 z, float3 normal) { return max(l0 + x * normal.x + y * normal.y + z * normal.z, 0.0); }
