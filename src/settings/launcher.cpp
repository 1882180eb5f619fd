#include "settings/launcher.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "lightkiln/error.hpp"
#include "settings/values.hpp"

namespace lightkiln {
namespace {

/// Slurm's own limit is about 4 million.
constexpr int max_task_number = 1 << 24;

bool is_set(const char* name) { return std::getenv(name) != nullptr; }

int variable(const char* name, int least, int most) try {
  const char* value = std::getenv(name);
  return static_cast<int>(parse_whole_number(value == nullptr ? "" : value, least, most));
} catch (const Error& error) {
  throw Error(Failure::usage, fmt::format("give I/N, or for {} {}", name, error.what()));
}

Shard rank_of(const char* rank, const char* size) {
  const int count = variable(size, 1, max_shards);
  return {variable(rank, 0, count - 1), count, true};
}

}  // namespace

std::optional<ArrayTask> slurm_array_task() {
  if (is_set("OMPI_COMM_WORLD_RANK") || !is_set("SLURM_ARRAY_TASK_ID")) return std::nullopt;
  const auto number = [](const char* name, int fallback) {
    return is_set(name) ? variable(name, 0, max_task_number) : fallback;
  };
  ArrayTask task{number("SLURM_ARRAY_TASK_ID", 0)};
  TaskArray& array = task.array;
  array.first = number("SLURM_ARRAY_TASK_MIN", 0);
  array.step = std::max(number("SLURM_ARRAY_TASK_STEP", 1), 1);
  array.count = variable("SLURM_ARRAY_TASK_COUNT", 1, max_shards);
  const double last_of_range = array.first + (array.count - 1.0) * array.step;
  array.last = number("SLURM_ARRAY_TASK_MAX", static_cast<int>(std::min<double>(last_of_range, max_task_number)));
  return task;
}

Shard shard_from_launcher() {
  if (const std::optional<ArrayTask> task = slurm_array_task())
    return {task->array.index_of(task->number), task->array.count, true};
  if (is_set("OMPI_COMM_WORLD_RANK")) return rank_of("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE");
  if (is_set("SLURM_PROCID")) return rank_of("SLURM_PROCID", "SLURM_NTASKS");
  throw Error(Failure::usage, "run it under mpirun, srun or a Slurm job array, or give I/N");
}

}  // namespace lightkiln
