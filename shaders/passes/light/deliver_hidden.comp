// Moves each lane's hidden share to its receiver's place.
PASS(deliver_hidden, NoParameters) {
  uint receiver = lane_receivers[i];
  if (receiver < lane_is_spare) hidden_shares[receiver] = lane_hidden[i];
}
