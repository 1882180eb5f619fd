// Settles which shard a process bakes, and into which folder.
#pragma once

#include <filesystem>

#include "lightkiln/observer.hpp"
#include "lightkiln/settings.hpp"

namespace lightkiln::cli {

/// The folder that `shard`, of a bake with these settings, writes to, given `-o output`. Warns if that holds another
/// finished shard.
///
/// Slurm presents resubmitted tasks as an array of their own, so each task leaves a record of its array in its folder,
/// and `shard` becomes the one that the task had there. Throws rather than let a few tasks start a bake of their own
/// amid the parts of a larger one.
std::filesystem::path place_shard(Shard& shard, const std::filesystem::path& scene, const Settings& settings,
                                  const std::filesystem::path& output, Observer& observer);

}  // namespace lightkiln::cli
