#include "lightmap/bake_lightmaps.hpp"

#include <numeric>
#include <utility>

#include "core/parallel.hpp"
#include "lightmap/blend_pages.hpp"
#include "lightmap/blur.hpp"
#include "lightmap/debug_images.hpp"
#include "lightmap/denoise.hpp"
#include "lightmap/dilate.hpp"
#include "lightmap/move_pages.hpp"
#include "lightmap/rasterize.hpp"
#include "lightmap/sheets.hpp"
#include "lightmap/stitch.hpp"
#include "lightmap/survey.hpp"

namespace lightkiln {
namespace {

/// Light that grazes at less than about 14 degrees counts as if it came from there.
constexpr float max_slope = 4;

std::vector<PageRows> pages_of(std::span<const Image<std::uint32_t>> owners) {
  std::vector<ivec2> sizes;
  for (const Image<std::uint32_t>& page : owners) sizes.emplace_back(page.width, page.height);
  return stack_pages(sizes);
}

/// One for each triangle.
std::vector<shader::Facet> list_facets(const World& world, const std::vector<PageRows>& pages, const Retrace* retrace,
                                       StageClock& clock) {
  clock.start("rasterize");
  std::vector<shader::Facet> facets(world.triangles.size());
  parallel_for(facets.size(), 4096, [&](std::size_t i) {
    const uvec3 v = world.triangles[i].vertices;
    const std::uint32_t page = world.chart_pages[world.charts[i]];
    const bool is_baked = page != no_index && (retrace == nullptr || retrace->all.has_chart(world.charts[i]));
    facets[i] = {world.page_places[v.x], world.page_places[v.y], world.page_places[v.z], static_cast<std::uint32_t>(i),
                 is_baked ? pages[page].top : shader::none};
  });
  return facets;
}

TexelMap survey_texels(const World& world, const Texels& texels, StageClock& clock) {
  clock.start("survey");
  find_covered_points(texels, cover_gap);
  find_cut_texels(texels);
  return {world, texels};
}

/// Adds the other layers to the first, and returns its terms.
const std::vector<Term>& sum_layers(Device& device, std::span<const Layer> layers) {
  for (const Layer& layer : layers.subspan(1)) {
    for (std::size_t k = 0; k < layer.terms.size(); ++k) add_term(device, layer.terms[k], layers[0].terms[k]);
  }
  return layers[0].terms;
}

std::vector<vec4> noisy_light(Device& device, std::span<const Layer> layers) {
  const Term sum = device.allocate_filled(buffer::target_term, layers[0].terms[0].size, 0);
  for (const Layer& layer : layers) add_term(device, layer.terms[0], sum);
  return device.download(sum).to_vector();
}

bool casts_shadows(const DeviceScene& device_scene, std::uint32_t light_group) {
  return std::ranges::any_of(device_scene.sources(), [&](const Source& source) {
    return source.data.light_group == light_group && source.data.kind != shader::feature_sky_sampling;
  });
}

TexelLight sum_of(const std::vector<TexelLight>& groups) {
  TexelLight whole = groups[0];
  for (const TexelLight& group : std::span(groups).subspan(1)) {
    for (std::size_t i = 0; i < whole.values.size(); ++i) whole.values[i] += group.values[i];
    for (std::size_t i = 0; i < whole.noisy.size(); ++i) whole.noisy[i] += group.noisy[i];
  }
  return whole;
}

}  // namespace

LightmapBaker::LightmapBaker(const DeviceScene& device_scene, const Atlas& atlas, const LightmapOptions& options,
                             StageClock& clock, const Retrace* retrace)
    : device_scene_(device_scene),
      atlas_(atlas),
      options_(options),
      clock_(clock),
      retrace_(retrace),
      retraced_owners_(retrace != nullptr ? owners_within(atlas, retrace->all) : std::vector<Image<std::uint32_t>>()),
      facets_(list_facets(device_scene.world(), pages_of(owners()), retrace, clock)),
      texels_(rasterize(device_scene.device(), facets_, pages_of(owners()), Normals::smooth,
                        retrace != nullptr ? &retrace->all : nullptr, device_scene.world().charts)),
      map_(survey_texels(device_scene.world(), texels_, clock)),
      device_links_(link_neighbours(texels_)) {
  const Download<Links> links = device_scene.device().download(device_links_);
  const Download<SeamPoint> seams = find_seams(texels_, std::exchange(facets_, {}));

  map_.wait();
  // The host groups the texels while the device links them, unless the links decide which are traced.
  if (retrace == nullptr) group_texels();
  links_ = links.to_vector();
  std::ranges::copy_if(seams.wait(), std::back_inserter(seams_),
                       [](const SeamPoint& seam) { return seam.sides[0].texel != shader::none; });
  link_across(device_scene.device(), seams_, device_links_, links_);
  if (retrace == nullptr) return;
  keep_only_faded();
  group_texels();
}

void LightmapBaker::group_texels() {
  const Receivers receivers = map_.receivers(map_.list([](std::uint32_t) { return true; }));
  texel_count_ = receivers.indices.size();
  integrator_ = std::make_unique<Integrator>(device_scene_, receivers);
  backlight_ = std::make_unique<Backlight>(device_scene_, texels_, map_);
}

void LightmapBaker::keep_only_faded() {
  const Fade& fade = fade_.emplace(map_, links_, atlas_, *retrace_, 2 * options_.filter_reach + 1);
  map_.keep_only([&](std::size_t texel) { return fade.is_traced(texel); });
  parallel_for(links_.size(), 4096, [&](std::size_t texel) {
    for (std::uint32_t& link : links_[texel].to) {
      if (link != shader::none && !(fade.is_traced(texel) && fade.is_traced(linked_texel(link)))) link = shader::none;
    }
  });
  device_links_ = packed_.emplace(texels_, map_, links_).links;
  std::erase_if(seams_, [&](const SeamPoint& seam) {
    return !fade.is_traced(seam.sides[0].texel) || !fade.is_traced(seam.sides[1].texel);
  });
}

std::vector<TexelLight> LightmapBaker::trace_texels(TracePlan plan, const Trace& trace, bool denoised) {
  clock_.start("trace");
  Device& device = device_scene_.device();
  if (retrace_ != nullptr) plan.all_receivers = retrace_->level_texels;
  ReceivedLight light = trace(*integrator_, plan);
  if (plan.quantity == Quantity::light) backlight_->add_to(light, plan, trace);
  std::vector<TexelLight> results(light.light_groups);
  if (!light.is_complete) return results;

  for (std::uint32_t k = 0; k < results.size() && options_.debug_images; ++k)
    results[k].noisy = noisy_light(device, light.layers_of(k));
  const Download<float> hidden = device.download(light.hidden);
  if (packed_) packed_->pack(light);
  const Texels& linked = packed_ ? packed_->texels : texels_;
  if (denoised) {
    clock_.start("denoise");
    denoise(linked, device_links_, light);
  }
  std::vector<std::vector<Download<vec4>>> terms(results.size());
  for (std::uint32_t k = 0; k < results.size(); ++k) {
    const bool has_edges = options_.denoise && plan.quantity != Quantity::occlusion && casts_shadows(device_scene_, k);
    for (const Term& term : sum_layers(device, light.layers_of(k)))
      terms[k].push_back(device.download(has_edges ? soften(linked, device_links_, term) : term));
  }
  results[0].hidden = hidden.to_vector();
  for (std::size_t k = 0; k < results.size(); ++k) {
    std::vector<vec3>& values = results[k].values;
    values.reserve(terms[k].size() * map_.pixels());
    for (const Download<vec4>& term : std::exchange(terms[k], {})) {
      if (packed_) {
        values.resize(values.size() + map_.pixels(), vec3(0));
        packed_->unpack(term.wait(), std::span(values).last(map_.pixels()));
      } else {
        values.insert(values.end(), term.wait().begin(), term.wait().end());
      }
      if (options_.blur > 0) blur(map_, links_, options_.blur, std::span(values).last(map_.pixels()));
    }
  }
  return results;
}

std::vector<TexelLight> LightmapBaker::trace_light(const Trace& trace) {
  return trace_texels({.samples = options_.samples,
                       .bounces = options_.bounces,
                       .seed = options_.seed,
                       .denoised = options_.denoise,
                       .basis = options_.directional ? shader::basis_surface : shader::basis_none},
                      trace, options_.denoise);
}

void LightmapBaker::trace_visibility(const Trace& trace) {
  if (options_.occlusion_reach) {
    const TracePlan plan{.quantity = Quantity::occlusion,
                         .samples = options_.samples,
                         .seed = options_.seed,
                         .basis = options_.bent_normals ? shader::basis_surface : shader::basis_none,
                         .reach = *options_.occlusion_reach};
    open_ = trace_texels(plan, trace, options_.denoise)[0].values;
  }
  const std::vector<Light>& lights = device_scene_.world().scene->lights;
  for (int channel = 0; channel < std::ssize(masks_); ++channel) {
    if (std::ranges::count(lights, channel, &Light::channel) == 0) continue;
    const bool soft = device_scene_.has(shader::feature_fixtures);
    const TracePlan plan{
        .quantity = Quantity::shadow,
        .samples = soft ? std::max(options_.samples, 2 * shader::points_per_receiver) : shader::points_per_receiver,
        .seed = options_.seed,
        .channel = static_cast<std::uint32_t>(channel)};
    masks_[channel] = trace_texels(plan, trace, soft && options_.denoise)[0].values;
  }
}

void LightmapBaker::judge(const TexelLight& whole) {
  hidden_ = whole.hidden;
  // Stationary lights leave little in the lightmap to tell a lit place from a buried one, but their shadows do.
  std::vector<vec3> light(whole.values.begin(), whole.values.begin() + std::ssize(hidden_));
  for (const std::vector<vec3>& mask : masks_) {
    if (mask.empty()) continue;
    const float mean =
        shader::luminance(std::accumulate(light.begin(), light.end(), vec3(0))) / static_cast<float>(texel_count_);
    for (std::size_t i = 0; i < mask.size(); ++i) light[i] += mask[i] * (mean > 0 ? mean : 1);
  }
  const Patches patches = find_patches(map_.texels, links_);
  hide_behind_sheets(device_scene_, map_, links_, patches, light, hidden_);
  validity_ = judge_validity(map_, links_, patches, light, hidden_,
                             fade_ ? fade_->open_ends : std::span<const std::uint32_t>());
  std::erase_if(seams_, [&](const SeamPoint& seam) {
    return validity_[seam.sides[0].texel] == Validity::buried || validity_[seam.sides[1].texel] == Validity::buried;
  });
}

std::vector<Image<vec3>> LightmapBaker::draw(std::vector<vec3> light) const {
  light.resize(map_.pixels());
  darken_leaks(map_, links_, validity_, hidden_, light);
  std::vector<Image<vec3>> images(atlas_.pages.size());
  std::vector<std::optional<PageFiller>> fillers(images.size());
  parallel_for(images.size(), 1, [&](std::size_t page) {
    fillers[page].emplace(map_, static_cast<std::uint32_t>(page), owners()[page], light, validity_,
                          options_.filter_reach + 1, images[page]);
  });
  stitch(map_, seams_, images);
  if (retrace_ == nullptr) parallel_for(images.size(), 1, [&](std::size_t page) { fillers[page]->fill_background(); });
  return images;
}

/// Values within `range` of zero pass through draw() as light of too little contrast to be taken for a leak.
std::vector<Image<vec3>> LightmapBaker::draw_signed(const std::function<vec3(std::size_t)>& value, float range) const {
  std::vector<vec3> shifted(map_.pixels());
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
  const std::size_t count = map_.pixels();
  const auto normal = [&](std::size_t i) { return map_.sites[i].normal; };
  const auto mean_direction = [&](const std::vector<vec3>& values) {
    return draw_signed(
        [&](std::size_t i) {
          return values[i] == vec3(0) ? normal(i) : values[count + i] / shader::luminance(values[i]);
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
  const std::vector<Light>& lights = device_scene_.world().scene->lights;
  for (int channel = 0; channel < std::ssize(masks_); ++channel) {
    if (std::ranges::count(lights, channel, &Light::channel) > 0) set(plane_mask_0 + channel, draw(masks_[channel]));
  }
}

std::vector<LightmapPage> LightmapBaker::draw_pages(std::vector<TexelLight> groups) {
  TexelLight whole = groups.size() == 1 ? std::move(groups[0]) : sum_of(groups);
  judge(whole);
  std::vector<LightmapPage> pages(atlas_.pages.size());
  for (std::uint32_t page = 0; options_.debug_images && page < atlas_.pages.size(); ++page) {
    pages[page].debug = draw_debug_images(map_, page, atlas_.texels_per_meter, whole.noisy, validity_);
  }
  draw_planes(whole, pages);

  for (TexelLight& group : groups) {
    std::vector<Image<vec3>> images = draw(std::move((groups.size() == 1 ? whole : group).values));
    for (std::size_t page = 0; page < images.size(); ++page) {
      Image<vec3>& sum = pages[page].light;
      if (groups.size() > 1) pages[page].groups.push_back(images[page]);
      for (std::size_t i = 0; i < sum.pixels.size(); ++i) images[page].pixels[i] += sum.pixels[i];
      sum = std::move(images[page]);
    }
  }
  return pages;
}

void LightmapBaker::finish(std::vector<TexelLight> groups, Lightmaps& lightmaps) {
  clock_.start("stitch");
  integrator_.reset();
  backlight_.reset();
  if (fade_) {
    blend_pages(draw_pages(std::move(groups)), map_, atlas_, retrace_->all, *fade_, lightmaps.pages);
  } else {
    overlay_pages(draw_pages(std::move(groups)), atlas_, device_scene_.world().chart_pages, lightmaps.pages);
  }
  // Of a chart that is traced in part, the earlier count stands.
  std::vector<std::uint32_t> counts(atlas_.charts.size(), 0);
  for (const Texel& texel : map_.texels) {
    if (!is_empty(texel)) ++counts[texel.chart];
  }
  lightmaps.chart_texels.resize(counts.size(), 0);
  for (std::size_t i = 0; i < counts.size(); ++i)
    lightmaps.chart_texels[i] = std::max(lightmaps.chart_texels[i], counts[i]);
}

}  // namespace lightkiln
