#include "lightmap/bake_lightmaps.hpp"

#include <numeric>

#include "core/parallel.hpp"
#include "lightmap/blur.hpp"
#include "lightmap/debug_images.hpp"
#include "lightmap/denoise.hpp"
#include "lightmap/dilate.hpp"
#include "lightmap/rasterize.hpp"
#include "lightmap/sheets.hpp"
#include "lightmap/stitch.hpp"
#include "lightmap/survey.hpp"

namespace lightkiln {
namespace {

/// Light that grazes at less than about 14 degrees counts as if it came from there.
constexpr float max_slope = 4;

TexelMap rasterize_atlas(const Stage& stage, const Atlas& atlas) {
  const World& world = stage.world();
  std::vector<Facet> facets(world.triangles.size());
  parallel_for(facets.size(), 4096, [&](std::size_t i) {
    const uvec3 v = world.triangles[i].vertices;
    facets[i] = {{world.page_places[v.x], world.page_places[v.y], world.page_places[v.z]},
                 static_cast<std::uint32_t>(i),
                 world.chart_pages[world.charts[i]]};
  });
  std::vector<ivec2> sizes;
  for (const Image<std::uint32_t>& page : atlas.pages) sizes.emplace_back(page.width, page.height);
  return rasterize(stage.device(), world, std::move(facets), sizes, true);
}

TexelLight sum_of(const std::vector<TexelLight>& groups) {
  TexelLight whole = groups[0];
  for (const TexelLight& group : std::span(groups).subspan(1)) {
    for (std::size_t i = 0; i < whole.values.size(); ++i) whole.values[i] += group.values[i];
    for (std::size_t i = 0; i < whole.noisy.size(); ++i) {
      whole.noisy[i].gathered.light += group.noisy[i].total();
      whole.noisy[i].gathered.variance += group.noisy[i].sampled.variance + group.noisy[i].gathered.variance;
    }
  }
  return whole;
}

}  // namespace

LightmapBaker::LightmapBaker(const Stage& stage, const Atlas& atlas, const LightmapOptions& options, StageClock& clock)
    : stage_(stage), atlas_(atlas), options_(options), clock_(clock) {
  clock.start("rasterize");
  map_ = rasterize_atlas(stage, atlas);

  clock.start("survey");
  find_covered_points(stage, map_, cover_gap);
  find_cut_texels(stage, map_);
  choose_sides(stage, map_);
  links_ = link_neighbours(stage, map_);
  seams_ = find_seams(stage, map_);
  link_across(seams_, links_);
  integrator_ = std::make_unique<Integrator>(stage, map_.receivers());
  backlight_ = std::make_unique<Backlight>(stage, map_);
}

TexelLight LightmapBaker::trace(const TracePlan& plan, const TraceRun& run, bool denoised) {
  clock_.start("trace");
  Traced traced = integrator_->trace(plan, run);
  if (!plan.visibility) backlight_->add_to(traced, plan, run);
  const std::size_t count = traced.light.size();
  const std::size_t moments = moment_count(plan.basis);
  TexelLight result{{}, std::vector<float>(count), {}};
  std::ranges::transform(traced.light, result.hidden.begin(), &ReceivedLight::hidden);
  if (denoised && !(run.ledger != nullptr && run.ledger->is_partial())) {
    clock_.start("denoise");
    result.values = denoise(stage_.device(), map_, links_, traced.light, traced.moments);
  } else {
    result.values.resize(count * (1 + moments));
    parallel_for(count, 4096, [&](std::size_t i) {
      result.values[i] = traced.light[i].total();
      for (std::size_t k = 0; k < moments; ++k)
        result.values[(k + 1) * count + i] =
            traced.moments[2 * i * moments + k] + traced.moments[(2 * i + 1) * moments + k];
    });
  }
  for (std::size_t plane = 0; plane <= moments && options_.blur > 0; ++plane)
    blur(map_, links_, options_.blur, std::span(result.values).subspan(plane * count, count));
  if (options_.debug_images) result.noisy = std::move(traced.light);
  return result;
}

TexelLight LightmapBaker::trace_light(const TraceRun& run) {
  return trace({.samples = options_.samples,
                .bounces = options_.bounces,
                .seed = options_.seed,
                .denoised = options_.denoise,
                .basis = options_.directional ? kernel::basis_surface : kernel::basis_none},
               run, options_.denoise);
}

void LightmapBaker::trace_visibility(const TraceRun& run) {
  TracePlan plan{.samples = options_.samples, .seed = options_.seed};
  if (options_.occlusion_reach) {
    plan.basis = options_.bent_normals ? kernel::basis_surface : kernel::basis_none;
    plan.visibility = Visibility{.light_kind = occlusion, .reach = *options_.occlusion_reach};
    open_ = trace(plan, run, options_.denoise).values;
  }
  const std::vector<Light>& lights = stage_.world().scene->lights;
  for (int channel = 0; channel < std::ssize(masks_); ++channel) {
    if (std::ranges::count(lights, channel, &Light::channel) == 0) continue;
    const bool soft = stage_.has(kernel::feature_fixtures);
    plan = {.samples = soft ? std::max(options_.samples, 2 * kernel::points_per_receiver) : kernel::points_per_receiver,
            .seed = options_.seed};
    plan.visibility = Visibility{.light_kind = masking, .channel = static_cast<std::uint32_t>(channel)};
    masks_[channel] = trace(plan, run, soft && options_.denoise).values;
  }
}

void LightmapBaker::judge(const TexelLight& whole) {
  hidden_ = whole.hidden;
  // Stationary lights leave little in the lightmap to tell a lit place from a buried one, but their shadows do.
  std::vector<vec3> light(whole.values.begin(), whole.values.begin() + std::ssize(hidden_));
  for (const std::vector<vec3>& mask : masks_) {
    if (mask.empty()) continue;
    const float mean =
        kernel::luminance(std::accumulate(light.begin(), light.end(), vec3(0))) / static_cast<float>(light.size());
    for (std::size_t i = 0; i < mask.size(); ++i) light[i] += mask[i] * (mean > 0 ? mean : 1);
  }
  hide_behind_sheets(stage_, map_, links_, light, hidden_);
  validity_ = judge_validity(map_, links_, light, hidden_);
  std::erase_if(seams_, [&](const SeamPoint& seam) {
    return validity_[seam.sides[0].texel] == Validity::buried || validity_[seam.sides[1].texel] == Validity::buried;
  });
}

std::vector<Image<vec3>> LightmapBaker::draw(std::vector<vec3> light) const {
  light.resize(map_.texels.size());
  darken_leaks(map_, links_, validity_, hidden_, light);
  std::vector<Image<vec3>> images(atlas_.pages.size());
  std::vector<std::optional<PageFiller>> fillers(images.size());
  parallel_for(images.size(), 1, [&](std::size_t page) {
    fillers[page].emplace(map_, static_cast<std::uint32_t>(page), atlas_.pages[page], light, validity_,
                          options_.filter_reach + 1, images[page]);
  });
  stitch(map_, seams_, images);
  parallel_for(images.size(), 1, [&](std::size_t page) { fillers[page]->fill_background(); });
  return images;
}

/// Values within `range` of zero pass through draw() as light of too little contrast to be taken for a leak.
std::vector<Image<vec3>> LightmapBaker::draw_signed(const std::function<vec3(std::size_t)>& value, float range) const {
  std::vector<vec3> shifted(map_.texels.size());
  parallel_for(shifted.size(), 4096, [&](std::size_t i) { shifted[i] = clamp(value(i), -range, range) + 2 * range; });
  std::vector<Image<vec3>> images = draw(std::move(shifted));
  for (Image<vec3>& image : images) {
    for (vec3& pixel : image.pixels) pixel -= 2 * range;
  }
  return images;
}

void LightmapBaker::draw_planes(const TexelLight& whole, std::vector<LightmapPage>& pages) const {
  const auto set = [&](std::size_t plane, std::vector<Image<vec3>> images) {
    for (std::size_t page = 0; page < pages.size(); ++page) pages[page].planes[plane] = std::move(images[page]);
  };
  const std::size_t count = map_.texels.size();
  const auto normal = [&](std::size_t i) { return map_.texels[i].middle.normal; };
  const auto mean_direction = [&](const std::vector<vec3>& values) {
    return draw_signed(
        [&](std::size_t i) {
          return values[i] == vec3(0) ? normal(i) : values[count + i] / kernel::luminance(values[i]);
        },
        1);
  };
  if (options_.directional) {
    set(plane_normal, draw_signed(normal, 1));
    set(plane_toward, mean_direction(whole.values));
    for (int axis = 0; axis < 3; ++axis) {
      const auto slope = [&](std::size_t i) {
        return mix(vec3(normal(i)[axis]), whole.values[(2 + axis) * count + i] / whole.values[i],
                   greaterThan(whole.values[i], vec3(0)));
      };
      set(plane_slope_x + axis, draw_signed(slope, max_slope));
    }
  }
  if (options_.occlusion_reach) set(plane_open, draw(open_));
  if (options_.bent_normals) set(plane_bent, mean_direction(open_));
  const std::vector<Light>& lights = stage_.world().scene->lights;
  for (int channel = 0; channel < std::ssize(masks_); ++channel) {
    if (std::ranges::count(lights, channel, &Light::channel) > 0) set(plane_mask_0 + channel, draw(masks_[channel]));
  }
}

Lightmaps LightmapBaker::finish(std::vector<TexelLight> groups) {
  clock_.start("stitch");
  integrator_.reset();
  backlight_.reset();
  TexelLight whole = groups.size() == 1 ? std::move(groups[0]) : sum_of(groups);
  judge(whole);
  Lightmaps result{std::vector<LightmapPage>(atlas_.pages.size()), map_.texels.size()};
  for (std::uint32_t page = 0; options_.debug_images && page < atlas_.pages.size(); ++page) {
    result.pages[page].debug = draw_debug_images(map_, page, atlas_.texels_per_meter, whole.noisy, validity_);
  }
  draw_planes(whole, result.pages);

  for (TexelLight& group : groups) {
    std::vector<Image<vec3>> images = draw(std::move((groups.size() == 1 ? whole : group).values));
    for (std::size_t page = 0; page < images.size(); ++page) {
      Image<vec3>& sum = result.pages[page].light;
      if (groups.size() > 1) result.pages[page].groups.push_back(images[page]);
      for (std::size_t i = 0; i < sum.pixels.size(); ++i) images[page].pixels[i] += sum.pixels[i];
      sum = std::move(images[page]);
    }
  }
  return result;
}

}  // namespace lightkiln
