// Hands the hits of `load_rays` back to the host.
RAY_PASS(store_hits) { survey_hits[rays[i].slot] = hits[i]; }
