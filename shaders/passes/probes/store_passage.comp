// Completes each texel of the sun's map with the share of every colour that passes its see-through surfaces.
PASS(store_passage, Survey) {
  vec4 passed = results[i];
  float share = clamp(min(passed.x, min(passed.y, passed.z)), 0.0f, 1.0f);
  sun_map[params.batch.first + i] |= uint(int(share * 255.0f + 0.5f)) << (2u * sun_depth_bits);
}
