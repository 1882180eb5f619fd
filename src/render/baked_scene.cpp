#include "render/baked_scene.hpp"

#include "core/refusal.hpp"
#include "inspect/inspect.hpp"
#include "output/volume_files.hpp"
#include "output/write_formats.hpp"
#include "scene/images/texture_file.hpp"
#include "scene/load.hpp"

namespace lightkiln {
namespace {

Image<vec4> read_shadowmask(const SharedBytes& bytes) {
  texture_pixel_count(bytes, "the image");
  const std::optional<TexturePixels> codes = decode_texture(bytes);
  if (!codes) refuse("it is not the PNG that was written", "bake again");
  Image<vec4> image(codes->width, codes->height);
  std::ranges::transform(codes->pixels, image.pixels.begin(),
                         [](const glm::u8vec4& code) { return vec4(code) / 255.F; });
  return image;
}

void read_lightmaps(const StoredBake& bake, const std::string& format, BakedScene& baked) {
  for (const OrderedJson& page : bake.manifest.at("lightmaps")) {
    baked.pages.push_back(read_page(bake, page, format));
    baked.shadowmasks.push_back(page.at("files").contains("shadowmask")
                                    ? bake.read(page.at("files").at("shadowmask"), read_shadowmask)
                                    : Image<vec4>());
  }
  std::map<std::pair<std::uint32_t, std::uint32_t>, const OrderedJson*> surfaces;
  for (const OrderedJson& surface : bake.manifest.at("surfaces"))
    surfaces[{surface.at("node"), surface.at("primitive")}] = &surface;
  for (const Instance& instance : baked.scene.instances) {
    const auto surface = surfaces.find({instance.node, instance.primitive});
    const bool is_mapped = surface != surfaces.end();
    baked.page_of.push_back(is_mapped ? surface->second->at("lightmap").get<std::uint32_t>() : no_index);
    baked.is_second_side.push_back(is_mapped && surface->second->value("second_side", false));
    const std::vector<std::vector<vec2>>& sets = baked.scene.meshes[instance.mesh].uv_sets;
    if (is_mapped && (baked.page_of.back() >= baked.pages.size() || sets.size() < 2 || sets[1].empty()))
      bake.refuse_damaged("its surfaces do not fit its scene");
  }
}

}  // namespace

BakedScene load_baked_scene(const StoredBake& bake, const RenderSettings& settings, Observer& observer) {
  bake.require_whole();
  BakedScene baked{.settings = bake.settings()};
  baked.settings.normal_maps &= settings.view == View::reference;
  bool had_daylight = false;
  bake.reading([&] {
    // The bake has already told of all that is odd about it.
    Observer quiet;
    baked.scene = load_scene(bake.path_of(bake.manifest.at("scene")), for_written_scene(baked.settings), quiet,
                             bake.light_files())
                      .scene;
    had_daylight = !baked.settings.sky && bake.manifest.at("sky").at("color") != OrderedJson{0, 0, 0};
    inspect_baked_scene(baked.scene, baked.settings, had_daylight);
    read_lightmaps(bake, settings.format, baked);
  });
  if (bake.manifest.contains("volume")) baked.volume = read_volume(bake, {});
  if (settings.scene) {
    Settings own = baked.settings;
    own.allow_read = settings.allow_read;
    Scene edited = load_scene(*settings.scene, own, observer, bake.light_files()).scene;
    inspect_baked_scene(edited, own, had_daylight);
    take_edited_scene(std::move(edited), baked);
  }
  return baked;
}

}  // namespace lightkiln
