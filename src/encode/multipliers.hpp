// Chooses RGBM multipliers that survive filtering.
#pragma once

#include "encode/mips.hpp"

namespace lightkiln {

/// RGBM's alpha for each texel, given the least that holds its light. A sampler filters colour and multiplier apart,
/// which is exact only where the multiplier holds still, while a low one leaves the colour more precision. So it falls
/// away from bright texels at a bounded rate: for each chart, the rate with the least error.
Image<float> filterable_multipliers(const MipLevel& level, const Image<float>& least);

}  // namespace lightkiln
