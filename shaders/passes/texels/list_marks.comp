// Lists each run's marked texels. run_marks holds how many come before it.
PASS(list_marks, NoParameters) {
  uint end = min((i + 1u) * marks_per_run, texel_grid[0].pixels);
  uint next = run_marks[i];
  for (uint pixel = i * marks_per_run; pixel < end; ++pixel) {
    if (marks[pixel] != 0u) chosen_texels[next++] = pixel;
  }
}
