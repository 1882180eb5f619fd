#include "volume/survey_probes.hpp"

#include "transport/cast.hpp"

// Lengths here are in the cells of each probe's own level.

namespace lightkiln {
namespace {

constexpr std::uint32_t feelers = 48;
constexpr int max_moves = 5;
constexpr float clearance = 0.12F;
constexpr float max_escape = 0.65F;
/// Nearer to a face than this, rounding would decide which side a probe is on.
constexpr float touching = 0.003F;
/// A lookup reads probes up to two cells away along each axis.
constexpr float depth_reach = 3.6F;
/// So few rays seldom meet a surface at its nearest.
constexpr float feeler_slack = 1.25F;
/// One sheet hides at most half of the sphere, so more back faces than that enclose the probe.
constexpr float enclosed = 0.56F;
constexpr float behind_a_sheet = 0.35F;

const std::array<vec3, feelers> feeler_directions = [] {
  std::array<vec3, feelers> directions{};
  for (std::uint32_t k = 0; k < feelers; ++k) directions[k] = kernel::spiral_direction(k, feelers);
  return directions;
}();

vec3 face_normal(const World& world, const kernel::Hit& hit) {
  const kernel::Face face = world.face(hit);
  return normalize(cross(dvec3(face.b - face.a), dvec3(face.c - face.a)));
}

/// What the feelers of one probe met.
struct Surroundings {
  float backs = 0;
  float single_sided_backs = 0;
  std::uint32_t nearest = no_index;
  std::uint32_t nearest_back = no_index;

  Surroundings(const Stage& stage, std::span<const kernel::Hit> hits) {
    const auto take_nearer = [&](std::uint32_t& best, std::uint32_t k) {
      best = best == no_index || hits[k].distance < hits[best].distance ? k : best;
    };
    for (std::uint32_t k = 0; k < feelers; ++k) {
      if (hits[k].triangle == kernel::none) continue;
      take_nearer(nearest, k);
      if ((hits[k].triangle & kernel::hit_back_face) == 0) continue;
      take_nearer(nearest_back, k);
      backs += 1.F / feelers;
      single_sided_backs += stage.is_double_sided(hits[k].triangle & ~kernel::hit_back_face) ? 0 : 1.F / feelers;
    }
  }
};

/// The step to a better place, if there is one.
std::optional<vec3> next_move(const Stage& stage, const Surroundings& around, std::span<const kernel::Hit> hits,
                              float cell) {
  if (around.nearest_back != no_index) {
    const float depth = hits[around.nearest_back].distance / cell;
    const bool inside = around.backs > enclosed || around.single_sided_backs > behind_a_sheet;
    if (depth < (inside ? max_escape : 0.02F))
      return feeler_directions[around.nearest_back] * (depth + std::min(clearance, 0.02F + depth));
  }
  if (around.nearest == no_index || hits[around.nearest].distance > 0.75F * clearance * cell) return std::nullopt;
  const vec3 toward = feeler_directions[around.nearest];
  const vec3 away = faceforward(face_normal(stage.world(), hits[around.nearest]), toward,
                                face_normal(stage.world(), hits[around.nearest]));
  const float height = -dot(away, toward) * hits[around.nearest].distance / cell;
  // In a narrow gap, no farther than its middle.
  float step = clearance - height;
  for (std::uint32_t k = 0; k < feelers; ++k) {
    const float along = dot(feeler_directions[k], away);
    if (hits[k].triangle != kernel::none && along > 0.85F &&
        std::abs(dot(face_normal(stage.world(), hits[k]), away)) > 0.7F)
      step = std::min(step, (hits[k].distance * along / cell - height) / 2);
  }
  return step > 0.01F ? std::optional(away * step) : std::nullopt;
}

}  // namespace

void relocate_probes(const Stage& stage, ProbeSet& set) {
  std::vector<std::uint32_t> moving = set.open_probes();
  for (int move = 0; !moving.empty(); ++move) {
    const auto origin_of = [&](const ProbeSite& probe) {
      const dvec3 position = set.position(probe);
      // Lattice planes often lie exactly in walls, and the middle of the volume is the likelier side to be open.
      const dvec3 nudge =
          mix(dvec3(-1), dvec3(1), lessThan(position, set.grid.bounds().center())) * dvec3(1.3e-3, 1.7e-3, 1.1e-3);
      return vec3(position - stage.world().origin + nudge * set.cell_of(probe));
    };
    std::vector<std::uint8_t> moved(moving.size(), 0);
    cast_for_each(
        stage, moving.size(), feelers,
        [&](std::size_t i, kernel::Ray* rays) {
          const vec3 origin = origin_of(set.probes[moving[i]]);
          for (std::uint32_t k = 0; k < feelers; ++k) rays[k] = {origin, kernel::unlimited, feeler_directions[k], 0};
          return feelers;
        },
        [&](std::size_t i, std::span<const kernel::Hit> hits) {
          ProbeSite& probe = set.probes[moving[i]];
          const auto cell = static_cast<float>(set.cell_of(probe));
          const Surroundings around(stage, hits);
          probe.near_geometry =
              around.nearest != no_index && hits[around.nearest].distance < feeler_slack * depth_reach * cell;
          const std::optional<vec3> step = move < max_moves ? next_move(stage, around, hits, cell) : std::nullopt;
          const vec3 offset = round(vec3(probe.placement.offset) + step.value_or(vec3(0)) * 127.F);
          if (step && kernel::max_component(abs(offset)) <= 127) {
            probe.placement.offset = offset;
            moved[i] = 1;
          } else if (around.single_sided_backs > enclosed ||
                     (around.nearest != no_index && hits[around.nearest].distance < touching * cell)) {
            // Inside double-sided faces it may be in a hut of one sheet, and keeps whatever light is there.
            probe.placement = {.state = ProbeState::buried};
          }
        });
    std::erase_if(moving, [&](const std::uint32_t& probe) { return moved[&probe - moving.data()] == 0; });
  }
}

void map_depths(const Stage& stage, ProbeSet& set, const std::function<void(double)>& progress) {
  std::vector<std::uint32_t> near = set.open_probes();
  std::erase_if(near, [&](std::uint32_t probe) { return !set.probes[probe].near_geometry; });
  set.maps.resize(near.size());
  const std::span<const vec3> directions = depth_map_rays();
  constexpr std::size_t piece = 4096;
  for (std::size_t first = 0; first < near.size(); first += piece) {
    progress(static_cast<double>(first) / static_cast<double>(near.size()));
    cast_for_each(
        stage, std::min(piece, near.size() - first), directions.size(),
        [&](std::size_t i, kernel::Ray* rays) {
          const ProbeSite& probe = set.probes[near[first + i]];
          const vec3 origin = set.position(probe) - stage.world().origin;
          for (const vec3& direction : directions)
            *rays++ = {origin, depth_reach * static_cast<float>(set.cell_of(probe)), direction, 0};
          return directions.size();
        },
        [&](std::size_t i, std::span<const kernel::Hit> hits) {
          if (std::ranges::count(hits, kernel::none, &kernel::Hit::triangle) == std::ssize(hits)) return;
          ProbeSite& probe = set.probes[near[first + i]];
          std::vector<DepthSample> samples(hits.size(), {std::numeric_limits<float>::infinity()});
          for (std::size_t k = 0; k < hits.size(); ++k) {
            if (hits[k].triangle != kernel::none)
              samples[k] = {hits[k].distance / static_cast<float>(set.cell_of(probe)),
                            face_normal(stage.world(), hits[k])};
          }
          set.maps[first + i] = fit_depth_map(samples);
          probe.placement.link = static_cast<std::uint32_t>(first + i + 1);
        });
  }
}

}  // namespace lightkiln
