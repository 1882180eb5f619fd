#include "inspect/inspect.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "inspect/backdrops.hpp"
#include "inspect/bounces.hpp"
#include "inspect/daylight.hpp"
#include "inspect/lamps.hpp"
#include "inspect/rooms.hpp"
#include "transport/world.hpp"

namespace lightkiln {
namespace {

/// In metres. A smaller scene is one thing, such as a desk lamp, whose own glow leaves most of it black.
constexpr float least_place = 1;

void tell_of_helpers(const Scene& scene, Findings& findings) {
  std::map<std::string, std::vector<std::string>> names;
  for (const Helper& helper : scene.helpers) names[helper.kind].push_back(helper.name);
  for (const auto& [kind, own] : names) {
    findings.notes.push_back(
        fmt::format(R"(left out as {}: {}; "role": "object" on a node bakes it)", kind, list_names(own)));
  }
}

bool has_sides_at(const Scene& scene, int lod) {
  return std::ranges::any_of(scene.instances,
                             [&](const Instance& it) { return it.lod == lod && has_sides_to_choose(scene, it); });
}

}  // namespace

Inspection inspect_scene(Scene& scene, const Settings& settings,
                         const std::function<void(SideChoices&)>& review_sides) {
  Inspection result{.bounces = settings.bounces};
  Findings& findings = result.findings;
  tell_of_helpers(scene, findings);
  set_backdrops_aside(scene, findings);
  const Surfaces surfaces(scene, 0);
  if (surfaces.instances().empty()) return result;

  const RayCaster caster(surfaces);
  find_bulbs(caster, scene, findings);
  const std::vector<bool> works = find_working_lights(caster, findings);
  const std::optional<Room> room = find_main_room(caster);
  const bool is_place = room || surfaces.size() >= least_place;
  const std::vector<std::uint32_t> emitters = is_place ? find_lighting_emitters(caster) : std::vector<std::uint32_t>{};
  choose_daylight(scene, settings, surfaces, works, emitters, findings);

  std::optional<Air> found_air;
  const auto air = [&]() -> const Air& {
    return found_air ? *found_air : found_air.emplace(caster, !emitters.empty());
  };
  result.doubts_units = room && check_units(surfaces, *room, settings, findings);
  check_dark_rooms(caster, room, air, findings);
  if (!settings.bounces) result.bounces = count_bounces(caster, air, findings);

  if (!settings.lightmaps) return result;
  SideChoices choices(scene.instances.size());
  if (has_sides_at(scene, 0)) choose_lit_sides(caster, air(), 0, choices);
  for (int lod = 1; lod < count_lods(scene); ++lod) {
    if (!has_sides_at(scene, lod)) continue;
    const Surfaces coarser(scene, lod);
    if (coarser.instances().empty()) continue;
    const RayCaster own(coarser);
    choose_lit_sides(own, Air(own, true), lod, choices);
  }
  if (review_sides) review_sides(choices);
  split_by_sides(scene, std::move(choices), findings);
  return result;
}

void inspect_baked_scene(Scene& scene, const Settings& settings, bool had_daylight) {
  Findings told_by_the_bake;
  set_backdrops_aside(scene, told_by_the_bake);
  const auto is_lamp = [](const Light& light) { return light.type != LightType::directional; };
  if (std::ranges::any_of(scene.lights, is_lamp)) {
    const Surfaces surfaces(scene, 0);
    find_bulbs(RayCaster(surfaces), scene, told_by_the_bake);
  }
  if (had_daylight) add_daylight(scene, settings);
}

}  // namespace lightkiln
