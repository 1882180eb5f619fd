// Keeps each group's light_level() for the guides.
#include "include/sharing.glsl"

PASS(store_light_levels, StoreLightLevels) { light_levels[params.first + i] = light_level(i); }
