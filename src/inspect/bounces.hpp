// Finds how many bounces a scene's light needs to converge.
#pragma once

#include <functional>

#include "inspect/air.hpp"
#include "inspect/findings.hpp"

namespace lightkiln {

/// Enough that no path of a pilot outlives them, and so they lose no light that could be measured. Russian roulette
/// ends nearly every path far sooner, so a high count costs little. Notes a lit room that never converges.
int count_bounces(const RayCaster& caster, const std::function<const Air&()>& air, Findings& findings);

}  // namespace lightkiln
