#include "bake/keys.hpp"

#include "core/version.hpp"
#include "output/manifest.hpp"
#include "scene/lighting/light_groups.hpp"
#include "settings/config.hpp"
#include "update/content_keys.hpp"

namespace lightkiln {
namespace {

class SceneHasher {
 public:
  SceneHasher(const Scene& scene, std::span<const Key> images) : scene_(scene), images_(images) {}

  [[nodiscard]] Key shapes() const {
    Hasher hasher;
    hasher(std::string_view(source_id));
    for (const Mesh& mesh : scene_.meshes)
      hasher(mesh.positions, mesh.normals, mesh.triangles, mesh.uv_sets, mesh.is_skinned);
    // Which instances share a node matters, and its number does not.
    std::map<std::uint32_t, std::size_t> ranks;
    for (const Instance& it : scene_.instances) {
      hasher(it.is_lightmapped());
      if (it.is_lightmapped())
        hasher(it.mesh, it.to_world, it.density_scale, it.back, ranks.try_emplace(it.node, ranks.size()).first->second);
    }
    return hasher.key();
  }

  [[nodiscard]] Key surfaces() const {
    Hasher hasher;
    for (const Mesh& mesh : scene_.meshes) hasher(mesh.colors, mesh.material);
    for (const Instance& it : scene_.instances) {
      if (it.mobility != Mobility::movable)
        hasher(it.mesh, it.to_world, it.cast_shadows, it.contribute_bounces, it.lod, it.last_lod, it.role,
               it.single_sided, it.holds_lamp);
    }
    for (const Material& it : scene_.materials) hasher(reflection_key(it, images_));
    return hasher.key();
  }

  [[nodiscard]] Key group(const std::string& name, const Key& sky) const {
    Hasher hasher;
    for (const Light& it : scene_.lights) {
      if (it.mobility != Mobility::movable && is_in_group(it.group, name)) hasher(light_key(it, images_));
    }
    for (std::size_t i = 0; i < scene_.materials.size(); ++i) {
      const Material& it = scene_.materials[i];
      if (it.emission != vec3(0) && is_in_group(it.group, name)) hasher(i, emission_key(it, images_));
    }
    if (is_in_group(scene_.sky.group, name)) hasher(sky);
    return hasher.key();
  }

 private:
  const Scene& scene_;
  std::span<const Key> images_;
};

Key volume_options_key(const Settings& settings) {
  Settings own{.seed = settings.seed, .probes = settings.probes, .density_volumes = settings.density_volumes};
  std::erase_if(own.probes.exports, [](const std::string& kind) { return kind != "samples"; });
  own.probes.grid_cell.reset();
  return key_of(to_text(to_config(own)));
}

Key sublevels_key(const Scene& scene) {
  Hasher hasher;
  for (const Instance& instance : scene.instances) {
    hasher(instance.sublevel);
    if (!instance.sublevel.empty()) hasher(instance.to_world);
  }
  return hasher.key();
}

}  // namespace

SceneKeys::SceneKeys(const Scene& scene, const Settings& settings, const DeviceInfo& device)
    : volume_options(volume_options_key(settings)),
      sky(key_of(scene.sky.color, scene.sky.image, scene.sky.rotation, scene.sky.group)),
      images(image_keys(scene)) {
  volume = key_of(volume_options, settings.bounces, sublevels_key(scene));
  const SceneHasher hasher(scene, images);
  obstacles = key_of(hasher.shapes(), hasher.surfaces());
  // The CPU's name tells how many cores it has, which changes nothing.
  const bool on_cpu = device.backend == Backend::cpu;
  surfaces = key_of(obstacles, on_cpu ? "" : device.name, device.driver, settings.tracer,
                    on_cpu ? 0 : settings.device_memory_mb);
  for (const Light& light : scene.lights) {
    if (light.channel >= 0 || light.type == LightType::directional)
      shadows = key_of(shadows, light_key(light, images), light.channel);
    // One light with a size has every shadow sampled as if it were soft.
    shadows = key_of(shadows, light.radius > 0, light.type, light.cookie.has_value(), light.profile.width);
  }
  lighting = shadows;
  for (const std::string& name : list_light_groups(scene))
    lighting = key_of(lighting, groups[name] = hasher.group(name, sky));
}

Key bake_key(const LoadedScene& input, const SceneKeys& keys, const Settings& settings) {
  // Files count by what they hold, wherever they lie.
  Settings own = settings;
  if (own.sky && std::holds_alternative<std::filesystem::path>(*own.sky)) own.sky.reset();
  for (auto& entry : own.lights) entry.second.ies = entry.second.cookie = std::nullopt;
  OrderedJson config = to_config(own);
  for (const char* key :
       {"threads", "device", "strict", "cache", "cache-dir", "time-limit", "shard", "allow-read", "update"})
    config.erase(key);
  return key_of(document_key(*input.document), keys.surfaces, keys.lighting, to_text(config));
}

}  // namespace lightkiln
