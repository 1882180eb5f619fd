// Keeps the hits of `load_rays` for the host.
PASS(store_hits, Survey) {
  if (host_rays[params.batch.first + i].reach >= 0.0f) host_hits[params.batch.first + i] = hits[i];
}
