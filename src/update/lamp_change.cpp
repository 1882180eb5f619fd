#include "core/parallel.hpp"
#include "scene/lighting/light_groups.hpp"
#include "scene/lighting/shadow_channels.hpp"
#include "update/light_change.hpp"

namespace lightkiln {
namespace {

/// Two texels apart, so that no patch of light slips between them.
constexpr std::size_t lamp_points = 16;
/// Light that is less than this share of the tolerance is tested only by chance.
constexpr float faint_share = 0.25F;

/// What the changed lights give one place.
struct LampChange {
  vec3 light{0};
  /// The luminance of those with a cookie, whose pattern may have moved though their mean has not.
  float patterned = 0;
  vec4 masks{0};
};

/// Calls `visit(light, its scene, -1 or 1)` for the changed lights of the group, before the edit and after it.
template <class Visit>
void for_each_changed_light(const LightChange& change, const Visit& visit) {
  for (const Version* version : {&change.scene.edit.before, &change.scene.edit.after}) {
    for (const std::uint32_t i : version->changed_lights) {
      const Light& light = version->scene().lights[i];
      if (is_in_group(light.group, change.group))
        visit(light, version->scene(), version == &change.scene.edit.after ? 1.F : -1.F);
    }
  }
}

/// `take(direction, lux)` gets each light that passes. `facing(direction)` is the cosine there; light below `faint` may
/// be left to chance.
LampChange sample_lamps(const LightChange& change, const vec3& place, const auto& facing, float faint,
                        std::uint32_t seed, const auto& take) {
  LampChange found;
  // A lamp whose colour alone has changed needs one ray for both.
  Beam last_beam{.reach = -1};
  vec3 last_passage(0);
  for_each_changed_light(change, [&](const Light& light, const Scene& scene, float sign) {
    Dice dice{seed};
    const Arrival arrival = arrival_from(scene, light, change.scene.origin, place, dice.square());
    const float cosine = facing(arrival.beam.direction);
    const Sphere reach = light.channel >= 0 ? reach_of(light) : Sphere{};
    const bool is_masked =
        distance(dvec3(place) + change.scene.origin, reach.center) < shader::mask_reach_share * reach.radius;
    const float chance = is_masked ? 1 : std::min(shader::luminance(arrival.lux) * cosine / shader::pi / faint, 1.F);
    if (!(dice.unit() < chance)) return;
    if (arrival.beam.direction != last_beam.direction || arrival.beam.reach != last_beam.reach)
      last_passage = passage(change.scene.lasting, arrival, dice);
    last_beam = arrival.beam;
    const vec3 lux = arrival.lux * last_passage * (sign / shader::pi / chance);
    take(arrival.beam.direction, lux);
    found.light += lux * cosine;
    if (light.cookie) found.patterned += std::abs(shader::luminance(lux)) * cosine;
    if (is_masked) found.masks[light.channel] += sign * (shader::luminance(last_passage) - 1);
  });
  return found;
}

LampChange lamps_on(const LightChange& change, const Contact& contact, float faint, std::uint32_t seed) {
  const auto facing = [side = contact.side()](const vec3& direction) { return std::max(dot(direction, side), 0.F); };
  return sample_lamps(change, contact.start(), facing, faint, seed, [](const vec3&, const vec3&) {});
}

void add_to_plot(LightChange& change, std::size_t plot) {
  const EditedLevel& scene = change.scene;
  const std::size_t count = std::min(scene.shapes.point_count(plot), lamp_points);
  PlotChange& own = change.plots[plot];
  for (std::size_t k = 0; k < count; ++k) {
    Contact contact = scene.shapes.point(plot, (static_cast<float>(k) + 0.5F) / static_cast<float>(count));
    const vec3 baseline = change.baseline_at(scene.shapes.pixel_at(contact.point));
    const std::uint32_t seed = shader::hash(static_cast<std::uint32_t>(plot), static_cast<std::uint32_t>(k));
    const float faint = faint_share * scene.tolerance * shader::luminance(baseline);
    LampChange found = lamps_on(change, contact, faint, seed);
    contact.back = true;
    if (const float share = change.receiver_at(contact).second; share > 0)
      found.light += lamps_on(change, contact, faint, seed).light * share;
    own.sum += vec4(found.light, 0) / static_cast<float>(count);
    own.contrast =
        std::max({own.contrast, size_of({found.light / baseline, found.patterned / shader::luminance(baseline)}),
                  size_of(found.masks)});
  }
}

}  // namespace

vec3 lamp_change_at(const LightChange& change, const Contact& contact, Dice& dice) {
  return lamps_on(change, contact, 1e-30F, dice.bits()).light;
}

void add_lamp_change(LightChange& change) {
  bool has_any = false;
  for_each_changed_light(change, [&](const Light&, const Scene&, float) { has_any = true; });
  if (!has_any) return;
  parallel_for(change.plots.size(), 64, [&](std::size_t plot) { add_to_plot(change, plot); });
  if (!change.probes) return;
  ProbeTally& probes = *change.probes;
  const float tolerance = change.scene.tolerance;
  parallel_for(probes.size(), 256, [&](std::size_t i) {
    const LampChange found = sample_lamps(
        change, probes.position(i), [](const vec3&) { return 1.F; }, faint_share * tolerance * probes.least_light(i),
        static_cast<std::uint32_t>(i),
        [&](const vec3& direction, const vec3& lux) {
          probes.add(i, direction, {lux, 0});
        });
    if (std::max(found.patterned / probes.least_light(i), size_of(found.masks)) > tolerance) probes.mark(i);
  });
}

}  // namespace lightkiln
