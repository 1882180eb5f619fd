#include <numeric>

#include "core/parallel.hpp"
#include "inspect/surroundings.hpp"
#include "scene/lighting/light_groups.hpp"
#include "update/light_change.hpp"

namespace lightkiln {
namespace {

/// A changed instance gets this many photons for each usual plot that would cover it, within limits.
constexpr double photons_per_plot = 64;
constexpr double least_photons = 1U << 14U;
constexpr double most_photons = 1U << 17U;
constexpr double most_photons_in_all = 1U << 19U;
constexpr std::size_t photons_per_task = 512;
/// A shadow may be far larger than its caster. A pilot finds how many photons give each plot in it this many.
constexpr double photons_per_shadow_plot = 12;
constexpr std::uint32_t pilot_photons = 1024;
/// Among the changed surfaces, or those that have no lightmap.
constexpr int most_photon_bounces = 3;
/// A surface within this many texels of another decides which of its points and links count.
constexpr float touching_texels = 2;
/// Of the changed instance's size: a lasting surface that is only this far behind it lies on it.
constexpr float touching_share = 2e-3F;
constexpr std::uint32_t pilot_places = 64;

struct Landing {
  std::uint32_t plot = 0;
  vec4 power{0};
  float contrast = 0;
  float shadow_area = 0;  ///< That it stands for, in square metres.
};

struct Landings {
  std::vector<Landing> plots;
  std::vector<Track> tracks;
};

/// The edge of a shadow that a photon is part of.
struct Shadow {
  Arrival arrival;
  float caster_size = 0;

  /// The light that is missing at a distance behind the caster.
  [[nodiscard]] float lux_at(float distance) const {
    if (arrival.light != nullptr && arrival.light->channel >= 0) return shader::unlimited;
    const float spread = 1 + distance / arrival.beam.reach;
    const float covered = caster_size * spread / std::max(arrival.width * distance, 1e-20F);
    return shader::luminance(arrival.lux) * shader::square(std::min(covered, 1.F) / spread);
  }
};

/// Sends the photons of the surfaces that have gone, or of those that have come.
class PhotonSender {
 public:
  /// `sign` is -1 for those that have gone.
  PhotonSender(const LightChange& change, const ScenePart& part, const Illumination& illumination, float sign)
      : change_(change), scene_(change.scene), part_(part), illumination_(illumination), sign_(sign) {}

  /// Number `k` of an instance's photons, each of which stands for `area` of it.
  void send(const InstancePoints& points, std::uint32_t k, float area, Landings& landings) const {
    // The same numbers before and after, so that what has not changed cancels.
    Dice dice{shader::hash(k)};
    const vec2 u = shader::sobol2(k / 2, k % 2);
    Contact spot = points.at(u.x, dice.square());
    if (spot.point.normal == vec3(0)) return;
    const Instance& instance = part_.scene().instances[spot.point.instance];
    spot.back = k % 2 == 1 && !instance.single_sided;
    if (!instance.single_sided) area *= 2;
    const Response response = part_.response(spot);
    const bool has_form = part_.change(spot.point.instance) == Change::form;
    const vec3 stopped = has_form ? 1.F - response.passed : vec3(0);
    const float size = std::sqrt(points.area());

    Dice own{dice.bits()};
    vec3 light = take_scattered(spot, has_form ? touching_share * size : 0, stopped, area, own, landings);
    own = {dice.bits()};
    light += take_direct(spot, u.y, size / 2, stopped, area, own, landings);
    if (scene_.bounces == 0) light = vec3(0);

    own = {dice.bits()};
    const bool glows = is_in_group(part_.scene().material_of(instance).group, change_.group);
    leave(spot, (light * response.reflected + (glows ? response.emitted : vec3(0))) * (sign_ * area), own, landings);
    spot.back = !spot.back;
    leave(spot, light * response.scattered * (sign_ * area), own, landings);
  }

 private:
  /// Returns the radiance from one direction, and takes what the spot stops of it from the place behind.
  vec3 take_scattered(const Contact& spot, float gap, const vec3& stopped, float area, Dice& dice,
                      Landings& landings) const {
    Beam beam{spot.start(), random_direction_over(spot.side(), dice.bits())};
    vec3 tint(1);
    const Contact own = part_.follow(beam, dice, tint);
    beam.reach = own.distance;
    Contact seen =
        gap > 0 ? scene_.lasting.cast({spot.point.position - spot.side() * gap, spot.side(), 2 * gap}) : Contact{};
    if (!seen.is_sky()) touch(seen, 0, 0, landings);
    // A face that lies on another sees that, though it starts beyond it.
    if (seen.is_sky() || seen.back) {
      seen = scene_.lasting.follow(beam, dice, tint, [&](const Contact& contact) {
        if (gap > 0) touch(contact, contact.distance, -sign_ * area * shader::luminance(stopped), landings);
      });
      if (seen.is_sky() && !own.is_sky()) return vec3(0);
    }
    const vec3 light = tint * radiance(seen, beam.direction, dice, 0);
    const vec4 power = vec4(light * stopped, seen.is_sky() ? shader::luminance(stopped) : 0) * (-sign_ * area);
    land({spot.start(), -beam.direction}, power, nullptr, dice, landings);
    return light;
  }

  /// The same for one sample of the illumination.
  vec3 take_direct(const Contact& spot, float u, float size, const vec3& stopped, float area, Dice& dice,
                   Landings& landings) const {
    float weight = 0;
    Shadow shadow{illumination_.sample(spot.start(), u, dice, weight), size};
    Arrival& arrival = shadow.arrival;
    const float cosine = dot(arrival.beam.direction, spot.side());
    if (!(cosine > 0) || arrival.lux == vec3(0)) return vec3(0);
    const bool is_bulb = arrival.light != nullptr && arrival.beam.reach < arrival.light->bulb_radius &&
                         part_.scene().instances[spot.point.instance].holds_lamp;
    arrival.lux *= passage(part_, arrival, dice);
    if (arrival.lux != vec3(0)) arrival.lux *= passage(scene_.lasting, arrival, dice);
    if (is_bulb) return vec3(0);
    const vec3 light = arrival.lux * (weight * cosine / shader::pi);
    arrival.lux *= stopped;
    land({spot.start(), -arrival.beam.direction}, vec4(light * stopped * (-sign_ * area), 0), &shadow, dice, landings);
    return light;
  }

  /// Sends light out from a changed surface.
  void leave(Contact spot, vec3 power, Dice& dice, Landings& landings) const {
    for (int bounce = 0; bounce < most_photon_bounces && power != vec3(0); ++bounce) {
      Beam beam{spot.start(), random_direction_over(spot.side(), dice.bits())};
      spot = part_.follow(beam, dice, power);
      beam.reach = spot.distance;
      if (land(beam, vec4(power, 0), nullptr, dice, landings) || spot.is_sky() || scene_.bounces == 0) return;
      power *= part_.response(spot).reflected;
    }
  }

  /// Follows a photon to the lasting plots that it meets. Returns whether any surface stopped it.
  bool land(Beam beam, const vec4& start, const Shadow* shadow, Dice& dice, Landings& landings) const {
    vec3 power = start;
    for (int bounce = 0; power != vec3(0) || (bounce == 0 && start.w != 0); ++bounce) {
      const vec3 before = power;
      bool has_landed = false;
      const Contact end = scene_.lasting.follow(beam, dice, power, [&](const Contact& contact) {
        const auto [at, share] = change_.receiver_at(contact);
        has_landed = at.plot != no_index;
        if (!has_landed || power == vec3(0)) return;
        const float missing =
            shadow == nullptr ? 0
                              : shadow->lux_at(contact.distance) * -dot(beam.direction, contact.side()) / shader::pi;
        landings.plots.push_back({at.plot, vec4(power * share, 0), missing / shader::luminance(change_.baseline_at(at)),
                                  missing > 0 ? shader::luminance(abs(power)) / missing : 0});
      });
      beam.reach = std::min(beam.reach, end.distance);
      if (change_.probes)
        landings.tracks.push_back(
            {beam, vec4(before, bounce == 0 ? start.w : 0), shadow != nullptr ? shadow->lux_at(0) : 0});
      if (end.is_sky()) return bounce > 0;
      if (has_landed || bounce == std::min(scene_.bounces, most_photon_bounces)) break;
      power *= scene_.lasting.response(end).reflected;
      beam = {end.start(), random_direction_over(end.side(), dice.bits())};
      shadow = nullptr;
    }
    return true;
  }

  /// Tells a lasting surface that a changed one is at this distance, and hides so much of its view.
  void touch(const Contact& contact, float distance, float hidden, Landings& landings) const {
    const std::uint32_t plot = scene_.shapes.pixel_at(contact.point).plot;
    if (plot == no_index || scene_.shapes.point_count(plot) == 0 || (contact.back && distance > 0)) return;
    if (distance < touching_texels * scene_.shapes[plot].texel_size())
      landings.plots.push_back({plot, vec4(0), shader::unlimited});
    if (distance < scene_.occlusion_reach) landings.plots.push_back({plot, {0, 0, 0, hidden}});
  }

  /// That a lasting surface or the sky sends back along a beam, without what `illumination_` samples.
  vec3 radiance(const Contact& contact, const vec3& direction, Dice& dice, int bounce) const {
    if (contact.is_sky()) return change_.sky != nullptr ? change_.sky->even(direction) : vec3(0);
    const vec3 albedo =
        bounce < std::min(scene_.bounces, most_photon_bounces) ? scene_.lasting.response(contact).reflected : vec3(0);
    if (albedo == vec3(0)) return albedo;
    const PagePixel at = contact.back ? PagePixel{} : scene_.shapes.pixel_at(contact.point);
    float weight = 0;
    const Arrival arrival = illumination_.sample(contact.start(), dice.unit(), dice, weight);
    // A lightmap has all direct light but that of stationary lights.
    const bool is_missing = at.plot == no_index || (arrival.light != nullptr && arrival.light->channel >= 0);
    const float cosine = is_missing ? dot(arrival.beam.direction, contact.side()) : 0;
    const vec3 direct =
        cosine > 0 ? arrival.lux * passage(scene_.lasting, arrival, dice) * (weight * cosine / shader::pi) : vec3(0);
    if (at.plot != no_index) return albedo * (direct + change_.light_at(at));
    const Beam next{contact.start(), random_direction_over(contact.side(), dice.bits())};
    vec3 tint(1);
    const Contact beyond = scene_.lasting.follow(next, dice, tint);
    return albedo * (direct + tint * radiance(beyond, next.direction, dice, bounce + 1));
  }

  const LightChange& change_;
  const EditedLevel& scene_;
  const ScenePart& part_;
  const Illumination& illumination_;
  float sign_;
};

float usual_plot_area(const EditedLevel& scene) {
  std::vector<float> areas;
  for (std::size_t plot = 0; plot < scene.index.size(); ++plot) {
    if (scene.shapes[plot].area > 0) areas.push_back(shader::square(plot_side * scene.shapes[plot].texel_size()));
  }
  if (areas.empty()) return 1;
  std::ranges::nth_element(areas, areas.begin() + std::ssize(areas) / 2);
  return areas[areas.size() / 2];
}

double photons_for_shadows(const PhotonSender& sender, const InstancePoints& points, const EditedLevel& scene) {
  Landings pilot;
  for (std::uint32_t k = 0; k < pilot_photons; ++k) sender.send(points, k, points.area(), pilot);
  std::vector<float> plots;  // That all photons together stand for, by each that landed.
  for (const Landing& landing : pilot.plots) {
    if (landing.shadow_area > 0 && landing.contrast > scene.tolerance)
      plots.push_back(landing.shadow_area / shader::square(plot_side * scene.shapes[landing.plot].texel_size()));
  }
  if (plots.empty()) return 0;
  // Few land where they are sparse, so those few decide.
  const auto sparse = plots.begin() + std::ssize(plots) * 9 / 10;
  std::ranges::nth_element(plots, sparse);
  return photons_per_shadow_plot * *sparse;
}

void add_landings(const Landings& landings, LightChange& change) {
  for (const Landing& landing : landings.plots) {
    change.add(landing.plot, landing.power / change.scene.shapes[landing.plot].area);
    change.plots[landing.plot].contrast = std::max(change.plots[landing.plot].contrast, landing.contrast);
  }
  for (std::uint32_t k = 0; const Track& track : landings.tracks)
    change.probes->add(track, shader::to_unit(shader::hash(k++)));
}

void add_part(LightChange& change, const ScenePart& part, const Scene& lit_by, float sign) {
  std::vector<InstancePoints> instances;
  std::vector<double> wanted;
  const float plot_area = usual_plot_area(change.scene);
  for (std::uint32_t i = 0; i < part.scene().instances.size(); ++i) {
    const float area = instances.emplace_back(part, i).area();
    const bool glows = part.scene().material_of(part.scene().instances[i]).emission != vec3(0);
    wanted.push_back(!(area > 0) ? 0
                     : glows     ? most_photons
                                 : std::clamp(photons_per_plot * area / plot_area, least_photons, most_photons));
  }
  if (std::ranges::count(wanted, 0) == std::ssize(wanted)) return;

  Illumination illumination(lit_by, change.scene.lasting, change.sky, change.group, change.scene.origin);
  std::vector<vec3> places;
  for (std::uint32_t k = 0; k < std::max<std::size_t>(pilot_places, instances.size()); ++k) {
    Dice dice{k};
    const float share = dice.unit();
    if (wanted[k % wanted.size()] > 0) places.push_back(instances[k % wanted.size()].at(share, dice.square()).start());
  }
  illumination.aim_at(places);

  const PhotonSender sender(change, part, illumination, sign);
  parallel_for(static_cast<double>(instances.size()) * least_photons < most_photons_in_all ? instances.size() : 0, 1,
               [&](std::size_t i) {
                 if (wanted[i] > 0)
                   wanted[i] = std::clamp(photons_for_shadows(sender, instances[i], change.scene), wanted[i],
                                          most_photons_in_all / 2);
               });
  const double total = std::accumulate(wanted.begin(), wanted.end(), 0.0);
  for (std::size_t i = 0; i < instances.size(); ++i) {
    const auto tasks =
        static_cast<std::size_t>(std::ceil(wanted[i] * std::min(most_photons_in_all / total, 1.0) / photons_per_task));
    std::vector<Landings> landings(tasks);
    parallel_for(tasks, 1, [&](std::size_t task) {
      for (std::size_t k = task * photons_per_task; k < (task + 1) * photons_per_task; ++k)
        sender.send(instances[i], static_cast<std::uint32_t>(k),
                    instances[i].area() / static_cast<float>(tasks * photons_per_task), landings[task]);
    });
    for (const Landings& own : landings) add_landings(own, change);
  }
}

}  // namespace

void add_photons(LightChange& change) {
  add_part(change, change.scene.gone, change.scene.edit.before.scene(), -1);
  add_part(change, change.scene.come, change.scene.edit.after.scene(), 1);
}

}  // namespace lightkiln
