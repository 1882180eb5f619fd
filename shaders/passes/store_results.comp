// Hands the batch's results to the host, in `moments` from `first` on.
PASS(store_results) { moments[params.first + i] = results[i]; }
