#include "output/write_bake.hpp"

#include "core/parallel.hpp"
#include "core/tone.hpp"
#include "core/version.hpp"
#include "export/combined_glb.hpp"
#include "export/combined_pages.hpp"
#include "output/describe_scene.hpp"
#include "output/image_files.hpp"
#include "output/page_files.hpp"
#include "output/write_formats.hpp"
#include "scene/lighting/light_groups.hpp"

namespace lightkiln {
namespace {

using Images = std::vector<const Image<vec3>*>;

/// What a white surface shows as under the median texel's light, at the exposure that viewers start from.
constexpr float middle_tone = 0.6F;

/// Files to encode side by side.
class PendingFiles {
 public:
  explicit PendingFiles(BakeFolder& folder) : folder_(folder) {}

  /// Returns `name`.
  std::string add(std::string name, std::function<Bytes()> encode) {
    return files_.emplace_back(std::move(name), std::move(encode)).first;
  }

  void write() const {
    parallel_for(files_.size(), 1, [&](std::size_t i) { folder_.write(files_[i].first, files_[i].second()); });
  }

 private:
  BakeFolder& folder_;
  std::vector<std::pair<std::string, std::function<Bytes()>>> files_;
};

/// Shows a typical lit pixel as a light grey.
float preview_gain(const Images& images, const std::string& name, HeldScales& scales) {
  return 0.5F / scales.hold(name, brightness_at(images, 0.7));
}

void add_debug_images(std::span<const LightmapPage> pages, HeldScales& scales, PendingFiles& pending,
                      OrderedJson& listed) {
  for (std::size_t kind = 0; !pages.empty() && kind < pages[0].debug.size(); ++kind) {
    Images images;
    for (const LightmapPage& page : pages) images.push_back(&page.debug[kind].image);
    const std::string& name = pages[0].debug[kind].name;
    const bool is_light = pages[0].debug[kind].is_light;
    const float gain = is_light ? preview_gain(images, name, scales) : 1;
    for (std::size_t page = 0; page < pages.size(); ++page) {
      const std::string stem = fmt::format("debug_{}_{}", name, page);
      const Image<vec3>* image = images[page];
      listed[page]["debug"][name] = pending.add(
          stem + ".png", [=] { return encode_png(*image, gain, is_light ? Highlights::roll_off : Highlights::clip); });
      if (is_light)
        listed[page]["debug"][name + "_exr"] = pending.add(stem + ".exr", [=] { return encode_exr(*image); });
    }
  }
}

Bytes encode_scene(const LoadedScene& input, const Atlas& atlas, const Images& images, float scale, bool with_radiance,
                   std::vector<Surface>& surfaces) {
  std::vector<EmbeddedLightmap> embedded(images.size(), {.scale = scale});
  parallel_for(2 * images.size(), 1, [&](std::size_t i) {
    if (i % 2 == 0) embedded[i / 2].png = encode_png(*images[i / 2], 1 / scale, Highlights::clip);
    if (i % 2 == 1 && with_radiance) embedded[i / 2].radiance = encode_radiance(*images[i / 2], 1 / scale);
  });
  SceneGlb glb = write_scene_glb(input, atlas, embedded);
  surfaces = std::move(glb.surfaces);
  return std::move(glb.bytes);
}

Bytes encode_combined(const LoadedScene& input, const Atlas& atlas, const Images& images, int scale) {
  const float gain = combined_exposure(input.scene, atlas, images);
  std::vector<Bytes> pngs;
  for (std::uint32_t page = 0; page < images.size(); ++page) {
    const Image<glm::u8vec4> image = combine_page(input.scene, atlas, page, *images[page], scale, gain);
    pngs.push_back(encode_data_png({image.width, image.height}, 4, std::as_bytes(std::span(image.pixels))));
  }
  return write_combined_glb(input, atlas, pngs, gain);
}

OrderedJson describe_surfaces(std::span<const Surface> surfaces) {
  OrderedJson listed = OrderedJson::array();
  for (const Surface& surface : surfaces) {
    listed.push_back({{"node", surface.node},
                      {"primitive", surface.primitive},
                      {"lightmap", surface.lightmap},
                      {"uv_source", surface.uv_source},
                      {"scale", {surface.scale.x, surface.scale.y}},
                      {"offset", {surface.offset.x, surface.offset.y}}});
    if (surface.source_primitive != surface.primitive) listed.back()["source_primitive"] = surface.source_primitive;
    if (surface.lod) listed.back()["lod"] = *surface.lod;
    if (surface.second_side) listed.back()["second_side"] = true;
  }
  return listed;
}

}  // namespace

OrderedJson start_manifest(BakeFolder& folder, const LoadedScene& input) {
  OrderedJson manifest{{"format_version", format_version},
                       {"generator", std::string("lightkiln ") + version},
                       {"light_files", OrderedJson::object()}};
  for (const auto& [name, file] : input.light_files) {
    const std::string copy = fmt::format("light_file_{}.bin", manifest["light_files"].size());
    manifest["light_files"][name] = folder.write(copy, read_input_file(file, file.string()).span());
  }
  return manifest;
}

void write_lightmaps(BakeFolder& folder, const LoadedScene& input, const Atlas& atlas,
                     std::span<const LightmapPage> pages, const Settings& settings, HeldScales& scales,
                     OrderedJson& manifest, StageClock& clock, Observer& observer) {
  clock.start("write");
  std::vector<std::string> groups = list_light_groups(input.scene);
  if (groups.size() == 1) groups.clear();
  std::vector<LightLayer> layers(1);
  for (const std::string& group : groups) layers.push_back({group, layers.size() - 1});
  Images images;
  for (std::size_t page = 0; page < pages.size(); ++page) {
    images.push_back(&pages[page].light);
    for (LightLayer& layer : layers)
      layer.pages.push_back({layer.group ? &pages[page].groups[layer.number] : images.back(), &atlas.pages[page]});
  }

  PendingFiles pending(folder);
  std::vector<Surface> surfaces;
  const float embedded_scale = scales.hold("embedded", brightness_at(images, 0.98));
  manifest["scene"] = pending.add(scene_name, [&] {
    return encode_scene(input, atlas, images, embedded_scale, settings.embed_hdr.value_or(true), surfaces);
  });
  if (settings.combine)
    manifest["combined"] =
        pending.add("combined.glb", [&] { return encode_combined(input, atlas, images, settings.combine_scale); });
  manifest["lightmaps"] = OrderedJson::array();
  const float gain = preview_gain(images, "preview", scales);
  for (std::size_t page = 0; page < pages.size(); ++page) {
    manifest["lightmaps"].push_back({{"width", images[page]->width}, {"height", images[page]->height}});
    for (const LightLayer& layer : layers) {
      OrderedJson& entry = layer.entry(manifest, page);
      entry["files"]["exr"] =
          pending.add(layer.stem(page) + ".exr", [light = layer.pages[page].light] { return encode_exr(*light); });
      entry["scale"] = OrderedJson::object();
    }
    OrderedJson& files = manifest["lightmaps"][page]["files"];
    files["preview"] = pending.add(layers[0].stem(page) + ".png",
                                   [&, page] { return encode_png(*images[page], gain, Highlights::roll_off); });
    files["charts"] =
        pending.add(fmt::format("charts_{}.exr", page), [&, page] { return encode_chart_exr(atlas.pages[page]); });
    for (const PageFile& file : plane_files(pages[page], settings.directional))
      files[file.kind] = pending.add(fmt::format("{}_{}{}", file.kind, page, file.extension), file.encode);
  }
  add_debug_images(pages, scales, pending, manifest["lightmaps"]);
  pending.write();

  manifest["surfaces"] = describe_surfaces(surfaces);
  describe_scene(folder, input, manifest);
  if (!images.empty()) manifest["exposure"] = middle_tone / brightness_at(images, 0.5);
  manifest["groups"] = groups;
  manifest["encodings"] = OrderedJson::object();
  if (choose_formats(settings.encode).empty()) return;
  clock.start("encode");
  write_formats(folder, layers, settings.encode, scales, manifest, observer,
                [&](double done) { clock.progress(done); });
}

}  // namespace lightkiln
