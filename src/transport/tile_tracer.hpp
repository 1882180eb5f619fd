#pragma once

#include "transport/integrator.hpp"

namespace lightkiln {

/// Traces the `groups` whose points are on the device. The result has kernel::group_size receivers for each.
Traced trace_tile(const Stage& stage, const TracePlan& plan, const ReceiverGroups& all,
                  const std::vector<std::uint32_t>& groups, const Progress& progress);

}  // namespace lightkiln
