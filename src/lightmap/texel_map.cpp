#include "lightmap/texel_map.hpp"

#include "lightmap/normal_map.hpp"

namespace lightkiln {

unsigned nearest_point(unsigned points, const vec2& place) {
  unsigned nearest = 0;
  float least = 4;
  for (; points != 0; points &= points - 1) {
    const vec2 gap = texel_points[std::countr_zero(points)] - place;
    if (dot(gap, gap) >= least) continue;
    least = dot(gap, gap);
    nearest = std::countr_zero(points);
  }
  return nearest;
}

void TexelMap::summarize(Texel& texel) const {
  vec2 mean(0);
  for (unsigned left = texel.points; left != 0; left &= left - 1) mean += texel_points[std::countr_zero(left)];
  const int count = std::popcount(texel.points);
  texel.anchor = static_cast<std::uint8_t>(nearest_point(texel.points, mean / static_cast<float>(count)));
  const FacetFrame anchor_frame = frame(facet_of(texel, texel.anchor));
  // The mean of some points may lie in whatever took the others.
  const bool whole = !texel.cut && count == kernel::points_per_receiver;
  texel.middle = anchor_frame.site_at(texel.corner() + (whole ? vec2(0.5F) : texel_points[texel.anchor]));
  texel.size = anchor_frame.texel_size();
  if (!has_normal_maps()) return;
  vec3 normal(0);
  for_each_site(texel, [&](unsigned point, const Site& site, const FacetFrame&) {
    normal += mapped_normal(*world, facets[facet_of(texel, point)].triangle, site);
  });
  texel.middle.normal = normalize(normal + texel.middle.normal * 1e-3F);
}

ReceiverSource TexelMap::receivers() const {
  const auto describe = [this](std::uint32_t index) {
    const Texel& texel = texels[index];
    // A texel at a chart's edge is read over as much surface as it covers, and some more by its neighbours' filter.
    return Receiver{texel.middle.origin, texel.middle.normal, texel.size,
                    texel.covered ? 0.05F : std::min(texel.coverage() * 1.25F, 1.F)};
  };
  const auto place_points = [this](std::uint32_t index, ReceiverPoints points) {
    const Texel& texel = texels[index];
    std::size_t count = 0;
    vec3 face_normal(0);
    std::uint32_t packed = 0;
    for_each_site(texel, [&](unsigned point, const Site& site, const FacetFrame& own) {
      if (site.face_normal != face_normal) packed = kernel::pack_normal(face_normal = site.face_normal);
      points[count++] = {site.origin, own.is_flat() ? packed : kernel::pack_normal(site.normal),
                         site.face_normal * (site.lift * texel.lift_scale), packed};
      if (has_normal_maps())
        points[count - 1].normal =
            kernel::pack_normal(mapped_normal(*world, facets[facet_of(texel, point)].triangle, site));
    });
    for (std::size_t k = count; k < points.size(); ++k) points[k] = points[k - count];
  };
  return {texels.size(), describe, place_points};
}

}  // namespace lightkiln
