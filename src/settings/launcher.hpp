// What Open MPI and Slurm tell a process of its place among others.
#pragma once

#include <optional>

#include "lightkiln/settings.hpp"

namespace lightkiln {

/// The task numbers of one submission of a Slurm job array. Of a list, Slurm gives only the ends and the count.
struct TaskArray {
  int first = 0;
  int last = 0;
  int step = 1;
  int count = 1;

  [[nodiscard]] bool is_range() const { return (last - first) / step + 1 == count; }
  /// The place of `task` in a range; -1 if it is not in it, or if this is a list.
  [[nodiscard]] int index_of(int task) const {
    return is_range() && task >= first && task <= last && (task - first) % step == 0 ? (task - first) / step : -1;
  }
  bool operator==(const TaskArray&) const = default;
};

struct ArrayTask {
  int number = 0;
  TaskArray array;
};

/// Empty outside a job array, and under an `mpirun` inside one, which passes on the job's own variables unchanged.
std::optional<ArrayTask> slurm_array_task();

/// Its index is -1 for a task of a list, which the environment alone cannot place. Throws Failure::usage.
Shard shard_from_launcher();

inline constexpr int max_shards = 1 << 16;

}  // namespace lightkiln
