#include "update/edit.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "core/parallel.hpp"
#include "update/content_keys.hpp"
#include "update/match.hpp"

namespace lightkiln {
namespace {

/// For each mesh.
std::vector<Key> look_keys(const Sketch& sketch) {
  std::vector<Key> keys(sketch.scene.meshes.size());
  parallel_for(keys.size(), 1, [&](std::size_t i) {
    const Mesh& mesh = sketch.scene.meshes[i];
    const Material& material = sketch.scene.materials[mesh.material];
    Hasher hasher;
    hasher(reflection_key(material, sketch.images), emission_key(material, sketch.images), mesh.colors);
    for (const std::optional<Texture>* texture : Material::textures(material)) {
      if (*texture) hasher(mesh.uv_sets[(*texture)->uv_set]);
    }
    keys[i] = hasher.key();
  });
  return keys;
}

/// Of what decides, besides its triangles, which rays an instance stops.
Key form_key(const Scene& scene, const Instance& it, const Key& look) {
  const Material& material = scene.material_of(it);
  return key_of(it.cast_shadows, it.single_sided, it.holds_lamp, it.last_lod, it.is_mirrored(), material.double_sided,
                material.is_see_through() || material.translucency > 0 ? look : Key{});
}

void compare_instances(Edit& edit) {
  const Scene& before = edit.before.scene();
  const Scene& after = edit.after.scene();
  for (Version* version : {&edit.before, &edit.after}) {
    for (const Instance& instance : version->scene().instances)
      version->instances.push_back(instance.mobility == Mobility::movable ? Change::none : Change::form);
  }
  const std::vector<Key> earlier_looks = look_keys(edit.before.sketch);
  const std::vector<Key> looks = look_keys(edit.after.sketch);
  for (std::size_t i = 0; const Match& match : match_instances(before, after)) {
    const Instance& is = after.instances[i];
    Change& change = edit.after.instances[i++];
    edit.predecessors.push_back(match.earlier);
    edit.has_moved.push_back(match.earlier != no_index && !match.is_in_place);
    if (!match.is_in_place) continue;
    const Instance& was = before.instances[match.earlier];
    if (form_key(before, was, earlier_looks[was.mesh]) != form_key(after, is, looks[is.mesh])) continue;
    const bool looks_same =
        earlier_looks[was.mesh] == looks[is.mesh] && was.contribute_bounces == is.contribute_bounces;
    edit.before.instances[match.earlier] = change = looks_same ? Change::none : Change::look;
  }
}

/// By key, the lights that are baked.
std::multimap<decltype(Key::words), std::uint32_t> lights_by_key(const Sketch& sketch) {
  std::multimap<decltype(Key::words), std::uint32_t> lights;
  for (std::uint32_t i = 0; i < sketch.scene.lights.size(); ++i) {
    const Light& light = sketch.scene.lights[i];
    if (light.mobility != Mobility::movable)
      lights.emplace(key_of(light_key(light, sketch.images), light.group, light.channel).words, i);
  }
  return lights;
}

void compare_lights(Edit& edit) {
  auto gone = lights_by_key(edit.before.sketch);
  for (const auto& [key, light] : lights_by_key(edit.after.sketch)) {
    const auto same = gone.find(key);
    if (same == gone.end()) {
      edit.after.changed_lights.push_back(light);
    } else {
      gone.erase(same);
    }
  }
  for (const auto& entry : gone) edit.before.changed_lights.push_back(entry.second);
}

}  // namespace

void Edit::describe(UpdateSummary& summary) const {
  std::set<std::string> earlier_names;
  std::set<std::string> names;
  for (const Instance& instance : before.scene().instances) {
    if (instance.mobility != Mobility::movable) earlier_names.insert(instance.name);
  }
  // An object may have several instances. The first of these lists that any is in takes it.
  const std::array lists{&summary.added, &summary.removed, &summary.reshaped, &summary.moved, &summary.restyled};
  std::map<std::string, std::size_t> verdicts;
  const auto tell = [&](const std::string& name, const std::vector<std::string>& list) {
    std::size_t& verdict = verdicts.try_emplace(name, lists.size()).first->second;
    verdict = std::min<std::size_t>(verdict, std::ranges::find(lists, &list) - lists.begin());
  };
  std::vector<bool> has_successor(before.instances.size(), false);
  for (std::size_t i = 0; i < after.instances.size(); ++i) {
    const Instance& instance = after.scene().instances[i];
    if (instance.mobility == Mobility::movable) continue;
    names.insert(instance.name);
    const bool is_renamed =
        predecessors[i] != no_index && before.scene().instances[predecessors[i]].name != instance.name;
    // A copy that takes over the texels of another is still new.
    const bool is_new =
        predecessors[i] == no_index || (has_moved[i] && is_renamed && !earlier_names.contains(instance.name));
    if (!is_new) has_successor[predecessors[i]] = true;
    if (is_new) {
      tell(instance.name, earlier_names.contains(instance.name) ? summary.reshaped : summary.added);
    } else if (after.instances[i] != Change::none) {
      tell(instance.name, has_moved[i] ? summary.moved : summary.restyled);
    }
  }
  for (std::size_t i = 0; i < before.instances.size(); ++i) {
    const std::string& name = before.scene().instances[i].name;
    if (before.instances[i] == Change::none || has_successor[i]) continue;
    tell(name, names.contains(name) && verdicts.contains(name) ? summary.reshaped : summary.removed);
  }
  for (const auto& [name, verdict] : verdicts) lists.at(verdict)->push_back(name);

  std::set<std::string> lights;
  for (const Version* version : {&before, &after}) {
    for (const std::uint32_t light : version->changed_lights) lights.insert(version->scene().lights[light].name);
  }
  summary.lights.assign(lights.begin(), lights.end());
}

Edit compare_scenes(Sketch before, Sketch after) {
  Edit edit{{cut_by_sides(std::move(before))}, {cut_by_sides(std::move(after))}};
  compare_instances(edit);
  compare_lights(edit);
  return edit;
}

}  // namespace lightkiln
