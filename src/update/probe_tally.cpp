#include "update/probe_tally.hpp"

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// About half of the cell of a probe beside a surface is solid, and no track passes there.
constexpr float near_surface_gain = 1.5F;

vec3 face_normal(std::size_t face) { return glm::mat3(face < 3 ? 1 : -1)[static_cast<int>(face % 3)]; }

}  // namespace

float dark_among(std::vector<float> lights) {
  constexpr float dark_share = 1e-3F;
  std::erase_if(lights, [](float light) { return !(light > 0); });
  if (lights.empty()) return 1e-20F;
  // Past the median, since the insides of walls may be most of the places.
  const auto usual = lights.begin() + std::ssize(lights) * 3 / 4;
  std::ranges::nth_element(lights, usual);
  return dark_share * *usual + 1e-20F;
}

std::uint32_t& ProbeTally::Lattice::entry(const ivec3& point) {
  std::uint32_t& first = firsts[flatten(point >> 2, size)];
  if (first == no_index) {
    first = static_cast<std::uint32_t>(probes.size());
    probes.resize(probes.size() + volume_of(ivec3(4)), no_index);
  }
  return probes[first + flatten(point & 3, ivec3(4))];
}

std::uint32_t ProbeTally::Lattice::find(const ivec3& point) const {
  if (any(greaterThanEqual(uvec3(point >> 2), uvec3(size)))) return no_index;
  const std::uint32_t first = firsts[flatten(point >> 2, size)];
  return first == no_index ? no_index : probes[first + flatten(point & 3, ivec3(4))];
}

ProbeTally::ProbeTally(const BakedVolume& volume, std::size_t group, const dvec3& origin)
    : volume_(volume),
      origin_(origin),
      baselines_(volume.kept.open_count() * faces_per_probe),
      sums_(baselines_.size(), vec4(0)),
      contrasts_(volume.kept.open_count(), 0) {
  for (int level = 0; level < volume_levels; ++level) {
    lattices_[level].size = (volume.grid.bricks() - 1) / level_size(level) + 2;
    lattices_[level].firsts.assign(volume_of(lattices_[level].size), no_index);
  }
  const std::vector<Harmonics>& light = volume.kept.traced.groups[group];
  std::vector<float> means;
  for (std::uint32_t i = 0; i < size(); ++i) {
    lattices_[volume.kept.probes[i].level].entry(volume.kept.probes[i].lattice) = i;
    means.push_back(shader::luminance(light[i][0]));
  }
  const float dark = dark_among(means);
  parallel_for(size(), 1024, [&](std::size_t i) {
    // Three bands ring by about this much of the mean, so a face that seems darker is not known to be.
    constexpr float ringing = 0.15F;
    for (std::size_t face = 0; face < faces_per_probe; ++face)
      baselines_[i * faces_per_probe + face] =
          baseline_of(max(diffuse(light[i], face_normal(face)), ringing * light[i][0]), dark);
  });
}

vec3 ProbeTally::position(std::size_t probe) const {
  return volume_.kept.probes[probe].position(volume_.grid) - origin_;
}

float ProbeTally::least_light(std::size_t probe) const {
  float least = shader::unlimited;
  for (const vec3& baseline : std::span(baselines_).subspan(probe * faces_per_probe, faces_per_probe))
    least = std::min(least, shader::luminance(baseline));
  return least;
}

void ProbeTally::add(std::size_t probe, const vec3& towards_light, const vec4& light) {
  for (int axis = 0; axis < 3; ++axis)
    sums_[probe * faces_per_probe + axis + (towards_light[axis] < 0 ? 3 : 0)] += light * std::abs(towards_light[axis]);
}

void ProbeTally::add(const Track& track, float jitter) {
  const VolumeGrid& grid = volume_.grid;
  const vec3& direction = track.beam.direction;
  const vec3 from = (dvec3(track.beam.from) + origin_ - grid.origin) / grid.cell;
  for (int level = 0; level < volume_levels; ++level) {
    // In this level's cells, from the corner of its first probe's.
    const auto scale = static_cast<float>(level_size(level));
    const float cell = static_cast<float>(grid.cell) * scale;
    const vec3 start = from / scale + 0.5F;
    const vec3 low = -start / direction;
    const vec3 high = (grid.extent / scale + 2.F - start) / direction;
    const float enter = std::max(shader::max_component(min(low, high)), 0.F);
    const float leave = std::min(-shader::max_component(-max(low, high)), track.beam.reach / cell);
    for (int step = 0; enter + jitter + static_cast<float>(step) < leave; ++step) {
      const std::uint32_t probe =
          lattices_[level].find(start + direction * (enter + jitter + static_cast<float>(step)));
      if (probe == no_index) continue;
      add(probe, -direction, track.power / (cell * cell));
      if (track.shadow_lux > 0)
        contrasts_[probe] = std::max(contrasts_[probe], track.shadow_lux / shader::pi / least_light(probe));
    }
  }
}

Drift ProbeTally::drift(std::size_t probe, std::size_t face) const {
  const std::size_t at = probe * faces_per_probe + face;
  return sums_[at] / vec4(baselines_[at], 1) * (volume_.kept.probes[probe].near_geometry ? near_surface_gain : 1);
}

}  // namespace lightkiln
