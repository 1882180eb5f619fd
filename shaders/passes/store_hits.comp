// Hands the hits of `load_rays` back to the host.
PASS(store_hits) { survey_hits[params.first + i] = hits[i]; }
