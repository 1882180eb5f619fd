// Adds a multiple of source_term to target_term, and keeps the sum above a floor.
PASS(add_term, AddTerm) { target_term[i] = max(target_term[i] + source_term[i] * params.factor, vec4(params.least)); }
