#include "lightmap/bake_lightmaps.hpp"

#include "core/parallel.hpp"
#include "lightmap/debug_images.hpp"
#include "lightmap/denoise.hpp"
#include "lightmap/dilate.hpp"
#include "lightmap/radiance_cache.hpp"
#include "lightmap/rasterize.hpp"
#include "lightmap/stitch.hpp"
#include "lightmap/survey.hpp"

namespace lightkiln {
namespace {

/// A surface closer than this above another, in texels, hides it.
constexpr float cover_gap = 0.1F;

TexelMap rasterize_atlas(const Stage& stage, const Atlas& atlas) {
  const World& world = stage.world();
  std::vector<Facet> facets(world.triangles.size());
  parallel_for(facets.size(), 4096, [&](std::size_t i) {
    const uvec3 v = world.triangles[i].vertices;
    facets[i] = {{world.page_places[v.x], world.page_places[v.y], world.page_places[v.z]},
                 static_cast<std::uint32_t>(i),
                 atlas.charts[world.charts[i]].page};
  });
  std::vector<ivec2> sizes;
  for (const Image<std::uint32_t>& page : atlas.pages) sizes.emplace_back(page.width, page.height);
  return rasterize(stage.device(), world, std::move(facets), sizes, true);
}

std::vector<ReceivedLight> trace(Stage& stage, const Atlas& atlas, const TexelMap& map, const LightmapOptions& options,
                                 StageClock& clock) {
  TracePlan plan{.samples = options.samples, .bounces = options.bounces, .seed = options.seed};
  const Progress progress = [&](double done) { clock.progress(done); };
  if (options.use_cache) {
    clock.start("cache");
    plan.cache_levels = build_radiance_cache(stage, atlas.charts.size(), plan, cover_gap, progress);
  }
  clock.start("trace");
  return Integrator(stage, map.receivers()).trace(plan, progress);
}

}  // namespace

Lightmaps bake_lightmaps(Stage& stage, const Atlas& atlas, const LightmapOptions& options, StageClock& clock) {
  clock.start("rasterize");
  TexelMap map = rasterize_atlas(stage, atlas);

  clock.start("survey");
  find_covered_points(stage, map, cover_gap);
  find_cut_texels(stage, map);
  choose_sides(stage, map);
  Links links = link_neighbours(stage, map);
  std::vector<SeamPoint> seams = find_seams(stage, map);
  link_across(seams, links);

  std::vector<ReceivedLight> received = trace(stage, atlas, map, options, clock);
  std::vector<vec3> light(received.size());
  std::vector<float> hidden(received.size());
  if (options.denoise) {
    clock.start("denoise");
    light = denoise(stage.device(), map, links, received);
  } else {
    std::ranges::transform(received, light.begin(), &ReceivedLight::total);
  }
  std::ranges::transform(received, hidden.begin(), &ReceivedLight::hidden);

  clock.start("stitch");
  const std::vector<Validity> validity = judge_validity(map, links, light, hidden);
  Lightmaps result{std::vector<LightmapPage>(atlas.pages.size()), map.texels.size()};
  for (std::uint32_t page = 0; options.debug_images && page < atlas.pages.size(); ++page) {
    result.pages[page].debug = draw_debug_images(map, page, atlas.texels_per_meter, received, validity);
  }
  received = {};
  darken_leaks(map, links, validity, hidden, light);

  std::vector<Image<vec3>> images(atlas.pages.size());
  std::vector<std::optional<PageFiller>> fillers(images.size());
  parallel_for(images.size(), 1, [&](std::size_t page) {
    fillers[page].emplace(map, static_cast<std::uint32_t>(page), atlas.pages[page], light, validity,
                          options.filter_reach + 1, images[page]);
  });
  std::erase_if(seams, [&](const SeamPoint& seam) {
    return validity[seam.sides[0].texel] == Validity::buried || validity[seam.sides[1].texel] == Validity::buried;
  });
  stitch(map, seams, images);
  parallel_for(images.size(), 1, [&](std::size_t page) {
    fillers[page]->fill_background();
    result.pages[page].light = std::move(images[page]);
  });
  return result;
}

}  // namespace lightkiln
