#include "bake/reflections.hpp"

#include "encode/floats.hpp"
#include "render/draw.hpp"
#include "scout/reflection_sites.hpp"
#include "settings/config.hpp"

namespace lightkiln {
namespace {

float scale_of(const CubeMap& cube) {
  float brightest = 0;
  for (const Image<vec3>& face : cube) {
    for (const vec3& light : face.pixels) brightest = std::max({brightest, light.x, light.y, light.z});
  }
  return scale_for_halves(brightest);
}

OrderedJson write_probe(BakeFolder& folder, const ReflectionSite& site, std::size_t number, CubeMap sharp,
                        const EncodeSettings& settings) {
  OrderedJson entry{{"name", site.name}, {"position", to_array(site.eye)}};
  if (const std::optional<RoomBox>& room = site.room) {
    entry["bounds"] = to_box({room->middle - room->size / 2.0, room->middle + room->size / 2.0});
    entry["rotation"] = glm::degrees(room->yaw);
  }
  const float scale = scale_of(sharp);
  const std::vector<CubeMap> levels = prefilter(std::move(sharp));
  entry["size"] = levels[0][0].width;
  entry["levels"] = levels.size();
  entry["scale"] = scale;
  const bool is_dds = settings.container == Container::dds;
  for (const auto& [format, storage] : {std::pair("bc6h", Storage::bc6h), std::pair("rgb9e5", Storage::rgb9e5)}) {
    const GpuTexture texture = encode_cube_map(levels, storage, scale, settings.effort);
    entry["files"][format] = folder.write(fmt::format("reflection_{}_{}.{}", number, format, is_dds ? "dds" : "ktx2"),
                                          is_dds ? write_dds(texture) : write_ktx2(texture, settings.zstd));
  }
  return entry;
}

}  // namespace

void bake_reflections(BakeFolder& folder, const Scene& scene, const Settings& settings, OrderedJson& manifest,
                      StageClock& clock, Observer& observer) {
  if (!has_reflections(settings)) return;
  clock.start("reflections");
  const std::vector<ReflectionSite> sites = place_reflection_probes(scene, settings, observer);
  StoredBake finished = folder.staged(manifest);
  finished.manifest["settings"] = to_config(settings);
  OrderedJson& listed = manifest["reflection_probes"] = OrderedJson::array();
  draw_cube_maps(load_baked_scene(finished, {}, observer), sites, settings.reflection_size, [&](CubeMap cube) {
    listed.push_back(write_probe(folder, sites[listed.size()], listed.size(), std::move(cube), settings.encode));
    clock.progress(static_cast<double>(listed.size()) / static_cast<double>(sites.size()));
  });
}

}  // namespace lightkiln
