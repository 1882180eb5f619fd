#include "bake/record.hpp"

#include "bake/lay_out.hpp"
#include "core/version.hpp"
#include "scene/lighting/light_groups.hpp"
#include "settings/settings.hpp"

namespace lightkiln {
namespace {

Key entry_key(const std::string& record, std::string_view part) {
  return key_of(std::string_view(source_id), record, part);
}

}  // namespace

OptionKeys OptionKeys::of(const Scene& scene, const SceneKeys& keys, const Settings& settings, bool is_converged) {
  std::array<bool, mask_channels> channels{};
  for (const Light& light : scene.lights) {
    if (light.channel >= 0) channels.at(light.channel) = true;
  }
  return {
      key_of(written_atlas_options(scene, settings), settings.lightmaps),
      key_of(settings.samples, settings.seed, settings.denoise, settings.quality == Quality::reference, settings.blur,
             settings.directional != Directional::none, settings.ao, settings.bent_normals, settings.debug_images),
      key_of(list_light_groups(scene), channels, count_lods(scene)),
      keys.sky,
      keys.volume_options,
      settings.bounces.value_or(most_default_bounces),
      is_converged};
}

bool OptionKeys::samples_like(const OptionKeys& earlier) const {
  return sampling == earlier.sampling &&
         (bounces == earlier.bounces ||
          (is_converged && earlier.bounces >= std::max(least_default_bounces, bounces / 2)));
}

std::optional<Record> load_record(const StoredBake& bake, Store& store) {
  const OrderedJson name = bake.manifest.value("record", OrderedJson());
  return name.is_string() ? store.load<Record>(entry_key(name, "record")) : std::nullopt;
}

void save_record(Record& record, const LitScene& lit, Store& store) {
  record.stored = lit.stored;
  const auto save = [&](std::optional<Key>& key, std::string_view part, const auto& value) {
    if (!key) store.save(key.emplace(entry_key(record.name, part)), value);
  };
  save(record.stored.atlas, "atlas", lit.atlas);
  save(record.stored.lightmaps, "lightmaps", lit.lightmaps);
  if (lit.volume) save(record.stored.volume, "volume", *lit.volume);
  store.save(entry_key(record.name, "record"), record);
}

void discard_record(const Record& earlier, const Record& successor, bool is_shared, FileStore& store) {
  if (earlier.name == successor.name || (is_shared && !earlier.is_update)) return;
  const auto discard = [&](std::optional<Key> StoredKeys::*member, std::string_view part) {
    const std::optional<Key>& key = earlier.stored.*member;
    if (key && key != successor.stored.*member && (!is_shared || key == entry_key(earlier.name, part)))
      store.discard(*key);
  };
  discard(&StoredKeys::atlas, "atlas");
  discard(&StoredKeys::lightmaps, "lightmaps");
  discard(&StoredKeys::volume, "volume");
  store.discard(entry_key(earlier.name, "record"));
}

}  // namespace lightkiln
