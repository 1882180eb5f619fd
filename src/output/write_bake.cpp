#include "output/write_bake.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <functional>

#include "core/parallel.hpp"
#include "output/image_files.hpp"
#include "output/manifest.hpp"

namespace lightkiln {
namespace {

/// The brightness below which the share `rank` of the images' lit pixels lie.
float brightness_at(const std::vector<const Image<vec3>*>& images, double rank) {
  // A prime, so that the samples do not fall in columns.
  constexpr std::size_t stride = 7;
  std::vector<float> values;
  for (const Image<vec3>* image : images) {
    for (std::size_t i = 0; i < image->pixels.size(); i += stride) {
      const vec3& pixel = image->pixels[i];
      if (const float most = std::max({pixel.x, pixel.y, pixel.z}); most > 1e-30F) values.push_back(most);
    }
  }
  if (values.empty()) return 1;
  const auto place = values.begin() + static_cast<std::ptrdiff_t>(rank * static_cast<double>(values.size()));
  std::ranges::nth_element(values, place);
  return *place;
}

/// Shows a typical lit pixel as a light grey.
float preview_gain(const std::vector<const Image<vec3>*>& images) { return 0.5F / brightness_at(images, 0.7); }

using Task = std::function<void()>;

void add_debug_tasks(const BakeFolder& folder, std::span<const LightmapPage> pages, std::vector<PageFiles>& listed,
                     std::vector<Task>& tasks) {
  for (std::size_t kind = 0; !pages.empty() && kind < pages[0].debug.size(); ++kind) {
    std::vector<const Image<vec3>*> images;
    for (const LightmapPage& page : pages) images.push_back(&page.debug[kind].image);
    const std::string& name = pages[0].debug[kind].name;
    const bool is_light = pages[0].debug[kind].is_light;
    const float gain = is_light ? preview_gain(images) : 1;
    for (std::size_t page = 0; page < pages.size(); ++page) {
      const std::string stem = fmt::format("debug_{}_{}", name, page);
      listed[page].debug[name] = stem + ".png";
      if (is_light) listed[page].debug[name + "_exr"] = stem + ".exr";
      tasks.emplace_back([=, &folder, image = images[page]] {
        folder.write(stem + ".png", encode_png(*image, gain, is_light ? Highlights::roll_off : Highlights::clip));
        if (is_light) folder.write(stem + ".exr", encode_exr(*image));
      });
    }
  }
}

}  // namespace

void write_bake(BakeFolder& folder, const LoadedScene& input, const Atlas& atlas, std::span<const LightmapPage> pages,
                Summary& summary) {
  const auto start = std::chrono::steady_clock::now();
  std::vector<const Image<vec3>*> images;
  for (const LightmapPage& page : pages) images.push_back(&page.light);
  const float gain = preview_gain(images);

  std::vector<Surface> surfaces;
  std::vector<Task> tasks{[&] {
    const float scale = brightness_at(images, 0.98);
    std::vector<EmbeddedLightmap> embedded(pages.size(), {.scale = scale});
    parallel_for(2 * pages.size(), 1, [&](std::size_t i) {
      if (i % 2 == 0) embedded[i / 2].png = encode_png(*images[i / 2], 1 / scale, Highlights::clip);
      if (i % 2 == 1) embedded[i / 2].radiance = encode_radiance(*images[i / 2], 1 / scale);
    });
    SceneGlb glb = write_scene_glb(input, atlas, embedded);
    folder.write(scene_name, glb.bytes);
    surfaces = std::move(glb.surfaces);
  }};
  std::vector<PageFiles> listed;
  for (const Image<vec3>* image : images) {
    const std::string stem = fmt::format("lightmap_{}", listed.size());
    listed.push_back({{image->width, image->height}, {{"exr", stem + ".exr"}, {"preview", stem + ".png"}}, {}});
    tasks.emplace_back([=, &folder] { folder.write(stem + ".exr", encode_exr(*image)); });
    tasks.emplace_back([=, &folder] { folder.write(stem + ".png", encode_png(*image, gain, Highlights::roll_off)); });
  }
  add_debug_tasks(folder, pages, listed, tasks);
  parallel_for(tasks.size(), 1, [&](std::size_t i) { tasks[i](); });

  summary.stages.push_back({"write", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count()});
  folder.commit(write_manifest(listed, surfaces, summary));
}

}  // namespace lightkiln
