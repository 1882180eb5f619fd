// Counts the rays that met nothing, for ambient occlusion and the sky's visibility.
RAY_PASS(shade_open) {
  if (hits[i].triangle == none) results[rays[i].slot] += vec4(paths[i].beta, 0.0f);
}
