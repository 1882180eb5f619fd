#include "lightkiln_lightmap.hlsl"

float4 main(float4 texel : COLOR0, float3 normal : NORMAL) : SV_Target {
  float3 light = lk_decode_float(texel, 1) + lk_decode_rgbm(texel, 1) + lk_decode_dldr(texel, 1) + lk_decode_rgbd(texel, 1);
  light += lk_decode_rgbm_gamma(texel, 1) + lk_decode_dldr_gamma(texel, 1);
  return float4(lk_apply_direction(light, texel, normal) + lk_evaluate_sh(light, light, light, light, normal), 1);
}
