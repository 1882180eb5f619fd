// The work of a bake's stages, for the estimate of its time.
#pragma once

#include "core/forecast.hpp"
#include "lightkiln/settings.hpp"
#include "scene/measure.hpp"
#include "scene/scene.hpp"
#include "transport/trace_plan.hpp"

namespace lightkiln {

/// What the work depends on besides the settings. It starts as guesses, which become counts as the bake goes.
struct Workload {
  double triangles = 0;
  double texels = 0;
  double probes = 0;  ///< Those that are traced.
  int bundles = 1;
  int lods = 1;
  bool has_shadowmask = false;
};

Workload guess_workload(const Scene& scene, const Measure& size, const Settings& settings);

void expect_layout(Forecast& forecast, const Workload& load, const Settings& settings);
/// Nothing, if the load has neither texels nor probes.
void expect_lighting(Forecast& forecast, const Workload& load, const Settings& settings);
void expect_writing(Forecast& forecast, const Workload& load, const Settings& settings);

/// Of one trace of so many receivers.
double trace_work(const TracePlan& plan, std::size_t receivers);

}  // namespace lightkiln
