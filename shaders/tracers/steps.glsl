// Reading a see-through material takes more registers than the whole search of the compute BVH, and so would halve a
// GPU's occupancy for every ray. A backend can therefore run a tracing pass twice, with one of these among its
// features.
#ifndef LIGHTKILN_STEPS
#define LIGHTKILN_STEPS

// Finds each ray's first hit, and leaves it in `hits`.
CONSTANT uint only_first_step = 1u << 30u;
// Goes on with the rays whose first hit was see-through.
CONSTANT uint only_later_steps = 1u << 31u;

#endif
