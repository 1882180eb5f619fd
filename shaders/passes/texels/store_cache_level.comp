// Stores the direct light in source_term and the gathered light in second_term as one level of the radiance cache.
PASS(store_cache_level, StoreCacheLevel) {
  if (is_empty(texels[i])) return;
  cache_light[params.first + i * params.stride] = vec4(vec3(source_term[i] + second_term[i]), cell_albedos[i]);
}
