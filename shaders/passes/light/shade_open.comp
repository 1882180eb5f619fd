// Counts the rays that met nothing, for ambient occlusion and the sky's visibility.
PASS(shade_open, NoParameters) {
  if (hits[i].triangle == none) results[i] += vec4(paths[i].beta, 0.0f);
}
