// Counts the marks in each run of pixels.
PASS(count_marks, NoParameters) {
  uint end = min((i + 1u) * marks_per_run, texel_grid[0].pixels);
  uint count = 0u;
  for (uint pixel = i * marks_per_run; pixel < end; ++pixel) count += marks[pixel];
  run_marks[i] = count;
}
