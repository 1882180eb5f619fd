// Records the passes of one round of samples: a wavefront path tracer (Laine, Karras and Aila 2013).
#pragma once

#include <optional>

#include "transport/trace_plan.hpp"

namespace lightkiln {

/// The most samples of one job, so that its results fit any device's batch.
inline std::uint32_t max_job_samples(const Sampling& sampling) {
  return min_batch_capacity / shader::group_size / sampling.light_groups;
}

struct Round {
  Sampling sampling;
  /// A pilot goes to the buffer pilot_estimates, which has this many for each light group. Other rounds add their
  /// shares to the lanes' terms.
  std::optional<std::uint32_t> pilot_lanes;
  float basis_noise = 0;   ///< As in shader::Resolve.
  bool is_guided = false;  ///< Follows the guides that an earlier round learned for these groups.
  bool learns = false;     ///< Adds to their moments.
};

/// Traces `jobs`, at most one for each group of the sweep that is bound. Returns them as the buffer `jobs`.
Array<shader::Job> run_round(const DeviceScene& device_scene, const TracePlan& plan, const Round& round,
                             std::vector<shader::Job> jobs, const Progress& progress);

}  // namespace lightkiln
