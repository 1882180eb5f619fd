// Moves one term from the lanes to their receivers' places in target_term.
PASS(deliver_term, LanePlace) {
  uint receiver = lane_receivers[i];
  if (receiver < lane_is_spare) target_term[receiver] = lane_terms[i * params.stride + params.first];
}
