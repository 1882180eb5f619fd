// Queues the host's rays from `first` on, but for the gaps between them, whose reach is negative.
PASS(load_rays) {
  Ray ray = survey_rays[params.first + i];
  ray.slot = params.first + i;
  if (ray.reach >= 0.0f) rays[atomicAdd(queues[0].appended, 1u)] = ray;
}
