// Turns each pilot of each group into its demand for samples.
#include "include/geometry.glsl"
#include "include/sharing.glsl"

// How much of a group that sees only the backs of faces is taken to be out of sight.
CONSTANT float surely_hidden = 0.9f;
// Samples grow as this power of the noise. It is above 2 / 3, since the denoiser does least where noise is high.
CONSTANT float noise_power = 0.75f;
// The noise of a rare bright sample says little, and must not take the budget.
CONSTANT float max_noise = 4.0f;
// A group is done when it is as clean as the nominal samples would leave one with this noise.
CONSTANT float negligible_noise = 0.04f;
CONSTANT float most_share = 6.0f;

PASS(weigh_demands, WeighDemands) {
  Budget budget = params.budget;
  uint group = i % budget.groups;
  uint last_pilot = (budget.samplings - 1u) * budget.groups + group;
  float deviation = sqrt(group_pilots[i].sample_variance) / light_level(group);
  float noise = sqrt(square(deviation) + (i == last_pilot ? square(params.basis_noise) : 0.0f));
  noise = noise < max_noise ? noise : max_noise;
  float seen = 1.0f - surely_hidden * min(group_pilots[last_pilot].hidden, 1.0f);
  demands[i].noise = noise;
  demands[i].weight =
      noise > 0.0f ? pow(noise, noise_power) * pow(groups[group].importance, params.importance_power) * seen : 0.0f;
  demands[i].most =
      clamp(budget.nominal * square(noise / negligible_noise), least_samples(budget), budget.nominal * most_share);
}
