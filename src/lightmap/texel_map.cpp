#include "lightmap/texel_map.hpp"

namespace lightkiln {

void TexelMap::summarize(Texel& texel) const {
  vec2 middle(0);
  for (unsigned left = texel.points; left != 0; left &= left - 1) middle += kernel::texel_point(std::countr_zero(left));
  const auto count = static_cast<float>(std::popcount(texel.points));
  middle /= count;
  float least = 2;
  for (unsigned left = texel.points; left != 0; left &= left - 1) {
    const vec2 gap = kernel::texel_point(std::countr_zero(left)) - middle;
    if (dot(gap, gap) >= least) continue;
    least = dot(gap, gap);
    texel.anchor = static_cast<std::uint8_t>(std::countr_zero(left));
  }
  const FacetFrame anchor_frame = frame(facet_of(texel, texel.anchor));
  const Site site = anchor_frame.site_at(texel.corner() + middle);
  texel.position = site.origin;
  texel.normal = site.normal;
  texel.size = anchor_frame.texel_size();
  if (!texel.mixed) return;

  vec3 normal(0);
  for_each_site(texel, [&](unsigned, const Site& own, const FacetFrame&) { normal += own.normal; });
  if (length(normal) > 1e-3F) texel.normal = normalize(normal);
}

ReceiverSource TexelMap::receivers() const {
  const auto describe = [this](std::uint32_t index) {
    const Texel& texel = texels[index];
    // A texel at a chart's edge is read over as much surface as it covers, and some more by its neighbours' filter.
    return Receiver{texel.position, texel.normal, texel.size,
                    texel.covered ? 0.05F : std::min(texel.coverage() * 1.25F, 1.F)};
  };
  const auto place_points = [this](std::uint32_t index, ReceiverPoints points) {
    const Texel& texel = texels[index];
    std::size_t count = 0;
    vec3 face_normal(0);
    std::uint32_t packed = 0;
    for_each_site(texel, [&](unsigned, const Site& site, const FacetFrame& own) {
      if (site.face_normal != face_normal) packed = kernel::pack_normal(face_normal = site.face_normal);
      points[count++] = {site.origin, own.is_flat() ? packed : kernel::pack_normal(site.normal),
                         site.face_normal * (site.lift * texel.lift_scale), packed};
    });
    for (std::size_t k = count; k < points.size(); ++k) points[k] = points[k - count];
  };
  return {texels.size(), describe, place_points};
}

}  // namespace lightkiln
