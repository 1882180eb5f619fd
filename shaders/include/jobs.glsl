// Which sample of which receiver a slot of a batch of jobs stands for.
#ifndef LIGHTKILN_JOBS
#define LIGHTKILN_JOBS

#include "include/lanes.glsl"
#include "include/random.glsl"
#include "include/results.glsl"

struct Start {
  Job job;
  uint row;   // Within the job.
  uint lane;  // Within its group.
  uint seed;  // The receiver's.
  uint sample_index;
  Point point;
};

uint lane_seed(IN(Job) job, uint lane) { return hash(~job.seed, lane); }

// Any aligned 16 samples use each point once.
uint first_point_of_row(IN(Job) job, uint sample_index) {
  return point_index(job.group * group_size, (sample_index ^ job.seed) % points_per_receiver);
}

Start start_of(IN(JobBatch) batch, uint slot) {
  Start start;
  uint row = batch.first_row + slot / group_size;
  start.job = jobs[row_jobs[row]];
  start.row = row - start.job.first_row;
  start.lane = slot % group_size;
  start.seed = lane_seed(start.job, start.lane);
  start.sample_index = start.job.first_sample + start.row;
  start.point = points[first_point_of_row(start.job, start.sample_index) + start.lane];
  return start;
}

// The slot of a job's first sample.
uint first_slot(IN(JobBatch) batch, IN(Job) job) { return (job.first_row - batch.first_row) * group_size; }

#endif
