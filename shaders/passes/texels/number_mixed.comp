// Gives each chosen texel its room in point_facets.
PASS(number_mixed, NoParameters) { texels[chosen_texels[i]].facets = i * points_per_receiver; }
