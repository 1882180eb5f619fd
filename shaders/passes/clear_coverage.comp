// Empties the points from `first` on, ahead of `rasterize`.
PASS(clear_coverage) { coverage[params.first + i] = none; }
