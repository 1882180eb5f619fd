// Which sample of which receiver a slot of the batch stands for.
#ifndef LIGHTKILN_RECEIVER
#define LIGHTKILN_RECEIVER

#include "include/random.glsl"

struct Start {
  Job job;
  uint row;  // Within the job.
  uint lane;
  uint seed;  // The receiver's.
  uint sample_index;
  Point point;
};

// Reads params.first_row.
Start start_of(uint slot) {
  Start start;
  uint row = params.first_row + slot / group_size;
  start.job = jobs[row_jobs[row]];
  start.row = row - start.job.first_row;
  start.lane = slot % group_size;
  start.seed = hash(~start.job.seed, start.lane);
  start.sample_index = start.job.first_sample + start.row;
  // Any aligned 16 samples use each point once, and the lanes of a row read neighbouring memory.
  uint point = (start.sample_index ^ start.job.seed) % points_per_receiver;
  start.point = points[(start.job.group * points_per_receiver + point) * group_size + start.lane];
  return start;
}

// The slot of a job's first sample.
uint first_slot(IN(Job) job) { return (job.first_row - params.first_row) * group_size; }

#endif
