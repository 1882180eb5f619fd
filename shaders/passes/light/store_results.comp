// Keeps the batch's results in target_term.
PASS(store_results, StoreResults) { target_term[params.first + i] = results[i]; }
