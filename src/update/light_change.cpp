#include "update/light_change.hpp"

#include "core/parallel.hpp"

namespace lightkiln {

LightChange::LightChange(const EditedLevel& of, std::span<const LightmapPage> pages, const BakedVolume* volume,
                         std::size_t number, std::string name, const SplitSky* its_sky)
    : scene(of), group(std::move(name)), sky(its_sky), plots(of.index.size()), baselines_(plots.size(), vec3(0)) {
  for (const LightmapPage& page : pages) pages_.push_back(page.groups.empty() ? &page.light : &page.groups[number]);
  if (volume != nullptr) probes.emplace(*volume, number, scene.origin);

  std::vector<float> lights(plots.size(), 0);
  parallel_for(plots.size(), 256, [&](std::size_t i) {
    if (scene.shapes.point_count(i) == 0) return;
    const std::uint32_t page = scene.index.page_of(i);
    for_each_pixel(scene.index.atlas.pages[page], scene.index[i],
                   [&](const ivec2& pixel) { baselines_[i] += pages_[page]->at(pixel.x, pixel.y); });
    lights[i] = shader::luminance(baselines_[i] /= static_cast<float>(scene.index.pixels_of(i)));
  });
  dark_ = dark_among(std::move(lights));
  for (vec3& baseline : baselines_) baseline = baseline_of(baseline, dark_);
}

std::pair<PagePixel, float> LightChange::receiver_at(const Contact& contact) const {
  const Scene& lasting = scene.lasting.scene();
  // A lightmap holds what comes through from behind, too.
  const float share = contact.back ? lasting.material_of(lasting.instances[contact.point.instance]).translucency : 1;
  const PagePixel at = share > 0 ? scene.shapes.pixel_at(contact.point) : PagePixel{};
  return {at.plot != no_index && scene.shapes.point_count(at.plot) > 0 ? at : PagePixel{}, share};
}

}  // namespace lightkiln
