// Every plot sends rays, and each sightline that one makes carries light both ways. With d for the rays that a plot
// sends from each square metre, a sightline between two was made with the density d1 + d2, so weighing it by the
// inverse of that is the balance heuristic (Veach and Guibas 1995) between gathering and shooting. Plots that have
// changed most send most, which leaves little noise in their first bounce, and a room however dark still gathers for
// itself.

#include <numeric>

#include "core/parallel.hpp"
#include "inspect/surroundings.hpp"
#include "update/light_change.hpp"

namespace lightkiln {
namespace {

/// For the average plot: by its texels, by its area, and by the light that its change reflects.
constexpr double rays_by_texels = 6;
constexpr double rays_by_area = 2;
constexpr double rays_by_change = 6;
/// A small atlas has time for more.
constexpr double least_sight_rays = 1U << 17U;
constexpr int most_spreads = 24;
/// Bounces end when none adds more than this share of the tolerance to any plot.
constexpr float settled_share = 0.01F;
constexpr int most_unmapped_bounces = 3;
constexpr std::size_t plots_per_task = 128;
constexpr std::uint32_t albedo_points = 3;
/// A sightline goes past the probes as a track for certain only if it changes their light by this share of the
/// tolerance.
constexpr float sure_track_share = 4;

struct Sightline {
  std::uint32_t from = 0;
  std::uint32_t to = no_index;  ///< None for the sky, or a surface that takes no light.
  vec3 weight{0};               ///< Square metres.
};

struct Sightlines {
  std::vector<Sightline> sightlines;
  std::vector<Beam> beams;  ///< For each sightline, if there are probes: its last straight part.
};

class Spreader {
 public:
  explicit Spreader(LightChange& change)
      : change_(change), scene_(change.scene), albedos_(change.plots.size(), vec3(0)), rays_(albedos_.size(), 0) {
    parallel_for(albedos_.size(), 256, [&](std::size_t plot) {
      for (std::uint32_t k = 0; k < albedo_points && scene_.shapes.point_count(plot) > 0; ++k) {
        const Contact point = scene_.shapes.point(plot, (static_cast<float>(k) + 0.5F) / albedo_points);
        albedos_[plot] += scene_.lasting.response(point).reflected / float{albedo_points};
      }
    });
  }

  void spread() {
    share_rays();
    std::vector<Sightlines> tasks((rays_.size() + plots_per_task - 1) / plots_per_task);
    parallel_for(tasks.size(), 1, [&](std::size_t task) {
      for (std::size_t plot = task * plots_per_task; plot < std::min((task + 1) * plots_per_task, rays_.size()); ++plot)
        sight(static_cast<std::uint32_t>(plot), tasks[task]);
    });

    std::vector<vec3> last(rays_.size());
    std::vector<vec3> sent(rays_.size(), vec3(0));
    std::ranges::transform(change_.plots, last.begin(), [](const PlotChange& plot) { return vec3(plot.sum); });
    for (int bounce = 0; bounce < std::min(scene_.bounces, most_spreads); ++bounce) {
      for (std::size_t plot = 0; plot < last.size(); ++plot) sent[plot] += last[plot] *= albedos_[plot];
      if (!carry(tasks, last)) break;
    }
    for (const Sightlines& task : tasks) add_bounces(task, sent);
  }

 private:
  void share_rays() {
    dvec3 totals(1e-30);
    double plots = 0;
    const auto claims = [&](std::size_t plot) {
      const PlotShape& shape = scene_.shapes[plot];
      return dvec3(shape.texels, shape.area,
                   shape.area * shader::luminance(abs(vec3(change_.plots[plot].sum)) * albedos_[plot]));
    };
    for (std::size_t plot = 0; plot < rays_.size(); ++plot) {
      if (scene_.shapes.point_count(plot) == 0) continue;
      totals += claims(plot);
      ++plots;
    }
    dvec3 rays = dvec3(rays_by_texels, rays_by_area, rays_by_change) * plots;
    rays *= std::max(least_sight_rays / (rays.x + rays.y + rays.z), 1.0);
    for (std::size_t plot = 0; plot < rays_.size(); ++plot) {
      if (scene_.shapes.point_count(plot) > 0)
        rays_[plot] = 2 + static_cast<std::uint32_t>(dot(claims(plot) / totals, rays));
    }
  }

  [[nodiscard]] float density(std::uint32_t plot) const {
    return static_cast<float>(rays_[plot]) / scene_.shapes[plot].area;
  }

  /// The side of a new surface from which a sightline goes on.
  [[nodiscard]] Contact scatter_from(Contact newcomer, Dice& dice, vec3& tint) const {
    const Response response = scene_.come.response(newcomer);
    const vec3 both = response.reflected + response.scattered;
    tint *= both;
    if (dice.unit() * shader::luminance(both) < shader::luminance(response.scattered)) newcomer.back = !newcomer.back;
    return newcomer;
  }

  void sight(std::uint32_t plot, Sightlines& made) {
    for (std::uint32_t k = 0; k < rays_[plot]; ++k) {
      Dice dice{shader::hash(plot, k)};
      Contact spot = scene_.shapes.point(plot, dice.unit());
      if (spot.point.normal == vec3(0)) continue;
      vec2 u = shader::sobol2(k, shader::hash(plot));
      vec3 tint(1);
      for (int bounce = 0; bounce <= most_unmapped_bounces && tint != vec3(0); ++bounce, u = dice.square()) {
        const vec3 side = spot.side();
        Beam beam{spot.start(), shader::from_frame(shader::cosine_direction(u), shader::any_tangent(side), side)};
        // A new surface hides much of its own shadow, and photons have already taken that light from all round it.
        vec3 ignored_tint(1);
        const Contact newcomer = scene_.come.follow(beam, dice, ignored_tint);
        if (!newcomer.is_sky()) beam.reach = newcomer.distance;
        bool has_landed = false;
        const auto add = [&](std::uint32_t to, float share, float reach) {
          made.sightlines.push_back({plot, to, tint * (share / (density(plot) + (to == no_index ? 0 : density(to))))});
          if (change_.probes) made.beams.push_back({beam.from, beam.direction, reach});
        };
        spot = scene_.lasting.follow(beam, dice, tint, [&](const Contact& contact) {
          const auto [at, share] = change_.receiver_at(contact);
          has_landed = at.plot != no_index;
          if (has_landed) add(at.plot, share, contact.distance);
        });
        if (has_landed && !spot.is_sky()) break;
        if (change_.probes) add(no_index, 1, std::min(spot.distance, beam.reach));
        if (spot.is_sky() && newcomer.is_sky()) break;
        if (spot.is_sky()) {
          spot = scatter_from(newcomer, dice, tint);
          continue;
        }
        // A surface with no lightmap has no plot to stand for it.
        tint *= scene_.lasting.response(spot).reflected;
        if (tint != vec3(0))
          change_.add(plot, {tint * lamp_change_at(change_, spot, dice) / static_cast<float>(rays_[plot]), 0});
      }
    }
  }

  /// Turns the light that leaves each plot into the light that reaches it. Returns whether that matters anywhere.
  bool carry(std::span<const Sightlines> tasks, std::vector<vec3>& light) const {
    std::vector<vec3> powers(light.size(), vec3(0));
    for (const Sightlines& task : tasks) {
      for (const Sightline& sightline : task.sightlines) {
        if (sightline.to == no_index) continue;
        powers[sightline.from] += sightline.weight * light[sightline.to];
        powers[sightline.to] += sightline.weight * light[sightline.from];
      }
    }
    bool matters = false;
    for (std::size_t plot = 0; plot < light.size(); ++plot) {
      light[plot] = rays_[plot] > 0 ? powers[plot] / scene_.shapes[plot].area : vec3(0);
      matters = matters || size_of(change_.drift_of(plot, {light[plot], 0})) > settled_share * scene_.tolerance;
    }
    return matters;
  }

  /// `sent` is the light that leaves each plot, over all bounces.
  void add_bounces(const Sightlines& task, std::span<const vec3> sent) {
    for (std::size_t i = 0; i < task.sightlines.size(); ++i) {
      const Sightline& sightline = task.sightlines[i];
      const auto send = [&](std::uint32_t from, std::uint32_t to, const Beam& beam) {
        const vec4 power(sightline.weight * sent[from], 0);
        if (to != no_index) change_.add(to, power / scene_.shapes[to].area);
        if (!change_.probes) return;
        const float drift = std::max(size_of(change_.drift_of(from, {sent[from], 0})),
                                     to == no_index ? 0 : size_of(change_.drift_of(to, {sent[from], 0})));
        Dice dice{shader::hash(from, static_cast<std::uint32_t>(i))};
        if (const float chance = std::min(drift / (sure_track_share * scene_.tolerance), 1.F); dice.unit() < chance)
          change_.probes->add({beam, power / chance}, dice.unit());
      };
      const Beam beam = change_.probes ? task.beams[i] : Beam{};
      send(sightline.from, sightline.to, beam);
      if (sightline.to != no_index)
        send(sightline.to, sightline.from, {beam.from + beam.direction * beam.reach, -beam.direction, beam.reach});
    }
  }

  LightChange& change_;
  const EditedLevel& scene_;
  std::vector<vec3> albedos_;
  std::vector<std::uint32_t> rays_;
};

}  // namespace

void spread_change(LightChange& change) {
  const auto has_changed = [](const PlotChange& plot) { return vec3(plot.sum) != vec3(0); };
  const Edit& edit = change.scene.edit;
  const bool has_new_lights = !edit.before.changed_lights.empty() || !edit.after.changed_lights.empty();
  if (change.scene.bounces > 0 && (has_new_lights || std::ranges::any_of(change.plots, has_changed)))
    Spreader(change).spread();
}

}  // namespace lightkiln
