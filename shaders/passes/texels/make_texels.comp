// Makes each pixel's texel from its coverage.
PASS(make_texels, NoParameters) {
  Coverage found = coverage[i];
  Texel texel;
  texel.chart = none;
  texel.facets = found.first_facet & ~facet_only_touches;
  texel.bits = 0u;
  texel.lift_scale = 1.0f;
  if (found.first_facet != none) {
    texel.chart = triangle_charts[facets[texel.facets].triangle & ~hit_back_face];
    texel.bits = found.first_facet >= facet_only_touches ? texel_sliver | ~found.untouched >> 16u
                                                         : ~found.untouched & texel_all_points;
    if (facet_only_touches - 1u - (found.last_facet & ~facet_only_touches) != texel.facets) texel.bits |= texel_mixed;
  }
  texels[i] = texel;
}
