#include "settings/settings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "settings/config.hpp"

namespace lightkiln {

void validate(const Settings& settings) {
  const auto check = []<class Owner>(const Fields<Owner>& fields, const Owner& owner) {
    Owner scratch;
    override_fields(fields, owner, scratch);
  };
  check(bake_options(), settings);
  for_each_named_table([&](const char*, auto member, const auto& fields) {
    for (const auto& entry : settings.*member) check(fields, entry.second);
  });

  const auto refuse_if = [](bool fault, const std::string& message) {
    if (fault) throw Error(Failure::usage, message);
  };
  for (const auto& [name, volume] : settings.density_volumes) {
    refuse_if(!volume.bounds && volume.planes.empty(),
              fmt::format("the density volume \"{}\" has no shape; give it bounds or planes", name));
    refuse_if(
        volume.finest_level > volume.coarsest_level,
        fmt::format("the density volume \"{}\" allows no level; its finest_level must not be above its coarsest_level",
                    name));
  }
  for (const auto& [name, probe] : settings.reflection_probes) {
    refuse_if(!probe.position && !probe.bounds,
              fmt::format("the reflection probe \"{}\" has no place; give it a position or bounds", name));
    refuse_if(probe.rotation != 0 && !probe.bounds,
              fmt::format("the reflection probe \"{}\" has no bounds to turn; leave out its rotation", name));
  }
  refuse_if(!settings.lightmaps && !settings.volume,
            "--no-lightmaps and --no-volume leave nothing to bake; leave one out");
  refuse_if(!settings.lightmaps &&
                (!settings.encode.formats.empty() || settings.encode.platform || settings.combine || settings.ao ||
                 settings.bent_normals || settings.directional != Directional::none || settings.debug_images),
            "--format, --platform, --combine, --ao, --bent-normals, --directional and --debug-images need lightmaps; "
            "leave out --no-lightmaps");
  const bool has_budget = settings.lightmap_pages || settings.lightmap_memory_mb;
  refuse_if(has_budget && settings.texels_per_meter,
            "--texels-per-meter sets the lightmaps' size, and so does a budget; leave it out, or --lightmap-pages and "
            "--lightmap-memory");
  refuse_if(has_budget && !settings.lightmaps,
            "--lightmap-pages and --lightmap-memory need lightmaps; leave out --no-lightmaps");
  refuse_if(!settings.volume && !settings.probes.exports.empty(),
            "--volume-export needs the volume; leave out --no-volume");
  refuse_if(settings.shard && settings.time_limit,
            "--time-limit would give shards different samples; leave it out, or --shard");
  refuse_if(settings.update && !settings.cache,
            "--update and --watch go on from what the last bake kept in its cache; leave out --no-cache");
  refuse_if(settings.update && settings.shard, "an update cannot be divided among shards; leave out --shard");
  refuse_if(settings.update && settings.time_limit,
            "an update traces at the samples of the light that it keeps; leave out --time-limit");
  refuse_if(settings.combine && settings.combine_scale * settings.atlas_size > 16384,
            "--combine would write textures past 16384 pixels; lower --combine-scale or --atlas-size");
}

Settings with_preset(Settings settings) {
  struct Preset {
    int samples;
    bool denoise;
  };
  constexpr std::array<Preset, 4> presets{{{32, true}, {128, true}, {512, true}, {4096, false}}};
  const Preset& preset = presets.at(static_cast<std::size_t>(settings.quality));
  // Probes are few beside texels, have a whole sphere to look at, and are not denoised.
  settings.probes.samples = settings.probes.samples.value_or(settings.samples.value_or(4 * preset.samples));
  settings.samples = settings.samples.value_or(preset.samples);
  settings.denoise = settings.denoise.value_or(preset.denoise);
  if (settings.engine == Engine::godot) {
    settings.page_array = settings.page_array.value_or(true);
    settings.reflections = settings.reflections.value_or(true);
    settings.embed_hdr = settings.embed_hdr.value_or(false);
    settings.filter = Filter::bicubic;
    std::vector<std::string>& exports = settings.probes.exports;
    if (settings.volume && std::ranges::count(exports, "godot") == 0) exports.emplace_back("godot");
  }
  return settings;
}

}  // namespace lightkiln
