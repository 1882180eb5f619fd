// A path has a result for each light group. Any other sample has only the first, which is at its slot.
#ifndef LIGHTKILN_RESULTS
#define LIGHTKILN_RESULTS

uint light_group_count() { return HAS(feature_light_groups) ? constants[0].light_groups : 1u; }

uint result_index(uint slot, uint result) {
  return HAS(feature_light_groups) ? slot + result * constants[0].results_apart : slot;
}

#endif
