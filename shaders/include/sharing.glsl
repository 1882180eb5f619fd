// The sharing out of a tile's samples among its groups and their ways of sampling.
//
// With n samples, a demand whose one sample has the relative noise s is left with the error s / n^q. Under a fixed
// sum of n, the sum of errors is least where their slopes are equal, for n in proportion to s^(1 / (1 + q)): Neyman's
// allocation (1934), but for errors where he has variances. That power is 2 / 3 for independent samples. The factor of
// proportion is the scale at which the clamped counts use up the budget. Their sum rises with the scale, so it is
// tried at fixed scales side by side, and the right one interpolated.
#ifndef LIGHTKILN_SHARING
#define LIGHTKILN_SHARING

// The scales run from a thousandth of the nominal samples to a thousand times them, in equal ratios.
float tried_scale(IN(Budget) budget, uint k) {
  return budget.nominal * 1e-3f * pow(1e6f, float(k) / float(tried_scales - 1u));
}

// No demand gets too few for what its pilot may have missed.
CONSTANT float least_share = 1.0f / 14.0f;
// Fewer tell too little of their own noise, and the denoiser would blur away what is really detail.
CONSTANT float few_samples = 4.0f;

float least_samples(IN(Budget) budget) {
  return max(max(budget.nominal * least_share, min(budget.nominal / 4.0f, few_samples)), 1.0f);
}

float samples_at(IN(Demand) demand, float scale, float least) {
  return clamp(demand.weight * scale, least, demand.most);
}

// Of the tile's median. It is added to each group's light, or near-black places would seem infinitely noisy.
CONSTANT float light_floor = 0.1f;

// What a group's noise is measured against.
float light_level(uint group) { return group_light[group] + light_floor * median_light[groups[group].tile]; }

#endif
