// Checks settings, and fills in their preset.
#pragma once

#include "lightkiln/settings.hpp"

namespace lightkiln {

/// Throws Failure::usage for a value that the command line would refuse.
void validate(const Settings& settings);

/// Fills in the samples, bounces and denoiser that the settings leave to their quality.
Settings with_preset(Settings settings);

}  // namespace lightkiln
