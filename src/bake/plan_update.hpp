// Decides how much of the earlier bake an update can keep.
#pragma once

#include "bake/record.hpp"

namespace lightkiln {

struct UpdatePlan {
  UpdateSummary summary;
  std::optional<Inheritance> inherited;  ///< Empty if not even the layout stays.
};

/// `now` has the sketch and the options of `scene`.
UpdatePlan plan_update(const BakeContext& context, const Scene& scene, const Settings& settings, const Record& earlier,
                       const Record& now);

}  // namespace lightkiln
