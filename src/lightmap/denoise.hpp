// The denoiser: an edge-avoiding a-trous filter (Dammertz et al. 2010) guided by variance (Schied et al. 2017), over
// the graph of linked texels in place of an image.
//
// A step gives texel i the value x_i + sum_j w_ij (x_j - x_i). The weights are symmetric, so what one texel gives,
// another takes: the sum of light stays, and a firefly is spread out, not clipped. Variance follows with the squared
// weights, so each step trusts differences more than the last. Links double in length from step to step.
//
// Call all steps together S. It flattens peaks and valleys by about (1 - S) x, so the result is S x + S (x - S x),
// whose error in smooth light is only (1 - S)^2 x: Tukey's twicing (1977).
#pragma once

#include "lightmap/links.hpp"
#include "transport/received_light.hpp"

namespace lightkiln {

/// The number of steps, whose links are 1, 2, 4 and 8 texels long. It is even, so that a term ends up where the second
/// step put it.
enum class Reach : std::uint8_t { near = 2, far = 4 };

/// Filters each noisy layer in place, as far as its own noise warrants. Its moments take the weights of its light.
void denoise(const Texels& texels, const Array<Links>& links, const ReceivedLight& light, Reach reach = Reach::far);

/// A copy of a term whose hard edges are a little wider, where texels are fine enough for that not to show.
Term soften(const Texels& texels, const Array<Links>& links, const Term& term);

}  // namespace lightkiln
