// Moves some terms from the lanes to their receivers' places, and with the first, the hidden share.
PASS(deliver_terms, DeliverTerms) {
  uint lane = i / params.count;
  uint k = i % params.count;
  uint receiver = lane_receivers[lane];
  if (receiver >= lane_is_spare) return;
  vec4 value = lane_terms[lane * params.place.stride + params.place.first + k];
  if (k == 0u) delivered_0[receiver] = value;
  if (k == 1u) delivered_1[receiver] = value;
  if (k == 2u) delivered_2[receiver] = value;
  if (k == 3u) delivered_3[receiver] = value;
  if (k == 4u) delivered_4[receiver] = value;
  if (params.place.first + k == 0u) hidden_shares[receiver] = lane_hidden[lane];
}
