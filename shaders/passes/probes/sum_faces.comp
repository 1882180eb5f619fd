// Sums one moment over the six receivers of each probe.
PASS(sum_faces, NoParameters) {
  vec4 sum = vec4(0.0f);
  UNROLL for (uint face = 0u; face < probe_faces; ++face) sum += source_term[i * probe_faces + face];
  target_term[i] = sum;
}
