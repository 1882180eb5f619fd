#include "volume/assemble.hpp"

#include <algorithm>
#include <map>

#include "backend/shader_types.hpp"
#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// For each brick, the index of its parent, or `no_index`.
template <class SomeBrick>
std::vector<std::uint32_t> parents_among(std::span<const SomeBrick> all, std::span<const SomeBrick> bricks) {
  std::unordered_map<std::uint64_t, std::uint32_t> indices;
  for (std::uint32_t i = 0; i < all.size(); ++i) indices.emplace(brick_key(all[i]), i);
  std::vector<std::uint32_t> parents;
  for (const Brick& brick : bricks) {
    const auto parent = indices.find(brick_key({brick.corner, brick.level + 1}));
    parents.push_back(parent == indices.end() ? no_index : parent->second);
  }
  return parents;
}

vec3 place_in_cells(const Brick& brick, std::size_t probe) {
  return brick.corner * brick_cells + unflatten(probe, ivec3(brick_side)) * level_size(brick.level);
}

void fill_part(const ProbeSet& set, const ProbeLayers& layers, std::span<const Brick> resident, VolumePart& part) {
  const std::vector<std::uint32_t> parents = parents_among<Brick>(resident, part.bricks);
  std::unordered_map<std::uint32_t, std::uint32_t> own_links;
  std::vector<std::uint32_t> sources;
  for (std::size_t slot = 0; slot < part.bricks.size(); ++slot) {
    for (const std::uint32_t probe : set.probes_of(part.bricks[slot])) {
      sources.push_back(probe);
      ProbePlacement& placement = part.placements.emplace_back(set.probes[probe].placement);
      if (placement.state == ProbeState::deferred) placement.link = parents[slot];
      if (placement.state != ProbeState::open || placement.link == 0) continue;
      const auto [entry, is_new] = own_links.try_emplace(placement.link, part.maps.size() + 1);
      if (is_new) part.maps.push_back(set.maps[placement.link - 1]);
      placement.link = entry->second;
    }
  }
  for (const std::vector<ProbeLight>& layer : layers) {
    std::vector<PackedLight>& packed = part.lights.emplace_back(sources.size());
    parallel_for(sources.size(), 1024, [&](std::size_t i) { packed[i] = pack(layer[sources[i]], set.grid.scale); });
  }
}

/// Makes plain filtering continuous: a probe on a border holds what its brick's parent gives there.
void copy_from_parents(const ResidentVolume& coarser, int level, VolumePart& part) {
  parallel_for(part.placements.size(), 1024, [&](std::size_t i) {
    const Brick& brick = part.bricks[i / brick_probes];
    if (brick.level != level || part.placements[i].state != ProbeState::deferred) return;
    for (std::size_t layer = 0; layer < part.lights.size(); ++layer)
      part.lights[layer][i] =
          pack(coarser.plain_in_brick(part.placements[i].link, place_in_cells(brick, i % brick_probes), layer),
               coarser.grid.scale);
  });
}

/// Errors are relative to the light plus a small part of this, so that the inside of a wall needs no detail.
float dim_light(std::span<const ProbeLight> probes) {
  double sum = 0;
  for (const ProbeLight& probe : probes) sum += shader::luminance(probe.sh[0]);
  // Traces of light seep into hollow walls, which may hold most of the probes.
  const double black = 1e-5 * sum / static_cast<double>(probes.size());
  std::vector<float> lit;
  for (const ProbeLight& probe : probes) {
    if (const float light = shader::luminance(probe.sh[0]); light > black) lit.push_back(light);
  }
  if (lit.empty()) return 1;
  const auto low = lit.begin() + std::ssize(lit) / 4;
  std::ranges::nth_element(lit, low);
  return *low;
}

/// The light's error is that of its diffuse term, over the axes. The sky's visibility has fewer rays, and counts half.
float error_of(const ProbeLight& guess, const ProbeLight& light, float dark) {
  vec2 sums(0, dark);
  for (int k = 0; k < 6; ++k) {
    const vec3 normal = glm::mat3(k < 3 ? 1 : -1)[k % 3];
    sums += vec2(dot(abs(diffuse(guess.sh, normal) - diffuse(light.sh, normal)), vec3(1)),
                 dot(diffuse(light.sh, normal), vec3(1)));
  }
  const vec4 masks = abs(guess.mask - light.mask);
  return std::max({sums.x / sums.y, std::abs(length(vec3(guess.sky)) - length(vec3(light.sky))) / 2,
                   std::abs(guess.sky.w - light.sky.w), masks.x, masks.y, masks.z, masks.w});
}

}  // namespace

void refill_probes(const ProbeSet& set, std::span<const std::uint32_t> traced, ProbeLayers& layers) {
  std::vector<std::uint8_t> lit(set.probes.size(), 0);
  for (const std::uint32_t probe : traced) lit[probe] = 1;
  for (int ring = 0; ring < brick_cells; ++ring) {
    const std::vector<std::uint8_t> before = lit;
    parallel_for(lit.size(), 256, [&](std::size_t i) {
      const ProbeSite& probe = set.probes[i];
      if (before[i] != 0 || probe.placement.state != ProbeState::buried || (!probe.in_bounds && ring > 0)) return;
      std::vector<std::pair<std::uint32_t, float>> sources;
      float total = 0;
      for (int k = 0; k < 27; ++k) {
        const ivec3 step = unflatten(k, ivec3(3)) - 1;
        const std::uint32_t other = set.find(probe.lattice + step, probe.level);
        if (other == no_index || before[other] == 0) continue;
        total += sources.emplace_back(other, std::pow(dot(vec3(step), vec3(step)), -3.F)).second;
      }
      for (const auto& [other, weight] : sources) {
        for (std::vector<ProbeLight>& layer : layers) layer[i].add(layer[other], weight / total);
      }
      lit[i] = sources.empty() ? 0 : 1;
    });
  }
}

std::vector<VolumePart> assemble(const ProbeSet& set, const ProbeLayers& layers, bool by_chunk) {
  std::map<std::string, std::vector<Brick>> chunks;
  for (const PlannedBrick& brick : set.bricks) chunks[by_chunk ? brick.chunk : ""].push_back(brick);
  std::vector<VolumePart> parts;
  for (auto& [name, bricks] : chunks) {
    parts.push_back({name, std::move(bricks)});
    fill_part(set, layers, parts[0].bricks, parts.back());
  }
  for (int level = volume_levels - 2; level >= 0; --level) {
    const ResidentVolume coarser(set.grid, std::span(parts).first(1), max_detail_layers);
    for (VolumePart& part : parts) copy_from_parents(coarser, level, part);
  }
  return parts;
}

std::vector<bool> find_parents(std::span<const PlannedBrick> bricks) {
  std::vector<bool> has_child(bricks.size(), false);
  for (const std::uint32_t parent : parents_among(bricks, bricks)) {
    if (parent != no_index) has_child[parent] = true;
  }
  return has_child;
}

std::vector<bool> find_predicted(const ProbeSet& set, const ProbeLayers& layers, int level, float tolerance) {
  const ResidentVolume volume(set.grid, assemble(set, layers, false), max_detail_layers);
  const std::vector<std::uint32_t> parents = parents_among<PlannedBrick>(set.bricks, set.bricks);
  const std::vector<bool> has_child = find_parents(set.bricks);
  const float dark = 0.1F * dim_light(layers[0]);
  std::vector<std::uint8_t> predicted(set.bricks.size(), 0);
  parallel_for(predicted.size(), 4, [&](std::size_t slot) {
    if (set.bricks[slot].level != level || set.bricks[slot].forced || has_child[slot]) return;
    vec2 sum(0);
    for (const std::uint32_t index : set.probes_of(set.bricks[slot])) {
      const ProbeSite& probe = set.probes[index];
      if (probe.placement.state != ProbeState::open) continue;
      const vec3 place = (set.position(probe) - set.grid.origin) / set.grid.cell;
      float error = 0;
      for (std::size_t layer = 0; layer < layers.size(); ++layer)
        error = std::max({error, error_of(volume.in_brick(parents[slot], place, layer), layers[layer][index], dark),
                          error_of(volume.plain_in_brick(parents[slot], place, layer), layers[layer][index], dark)});
      // A mean would hide one probe's worth of detail, or of leak.
      if (error > 4 * tolerance) return;
      sum += vec2(error, 1);
    }
    predicted[slot] = sum.x <= tolerance * sum.y ? 1 : 0;
  });
  return {predicted.begin(), predicted.end()};
}

}  // namespace lightkiln
