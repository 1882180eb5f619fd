// Keeps each lane's estimate from a pilot.
#include "include/estimate.glsl"

PASS(resolve_pilot, ResolvePilot) {
  Job job = jobs[params.batch.first_job + i / group_size];
  pilot_estimates[params.first_estimate + job.group * group_size + i % group_size] =
      estimate_of(params.batch, job, i % group_size, params.result, params.in_strata != 0u);
}
