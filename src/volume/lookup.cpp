#include "backend/shader_types.hpp"
#include "volume/volume_data.hpp"

// shaders/engine/lightkiln_volume.glsl does the same.

namespace lightkiln {
namespace {

/// Below the first total weight a point looks to farther probes, and below the second to those that nearly see it.
constexpr float few_in_view = 0.04F;
constexpr float none_in_view = 0.01F;
/// From the farthest probes, the corner of a building can slip between the rays of a depth map.
constexpr float too_far = 0.05F;

float tent(const vec3& offset) {
  const vec3 shares = max(1.F - abs(offset), 0.F);
  return shares.x * shares.y * shares.z;
}

/// The margin lets a probe see a point that lies on a surface.
float sees(float depth_share) { return shader::saturate((1.008F - depth_share) * 8); }
/// A depth map cuts off the corners of a room.
float nearly_sees(float depth_share) { return shader::square(shader::saturate((1.5F - depth_share) * 2)); }

struct Sum {
  ProbeLight light;
  float weight = 0;

  void add(const ProbeLight& other, float share) {
    light.add(other, share);
    weight += share;
  }
  /// Adds the other's mean.
  void add_mean(const Sum& other, float share) {
    if (other.weight <= 0) return;
    light.add(other.light, share / other.weight);
    weight += share;
  }
};

/// A point within one brick.
class BrickView {
 public:
  BrickView(const ResidentVolume& volume, std::uint32_t slot, const vec3& place, std::size_t layer)
      : volume_(volume),
        brick_(volume.all.bricks[slot]),
        lights_(volume.all.lights[layer]),
        first_(slot * brick_probes),
        place_(clamp((place - vec3(brick_.corner * brick_cells)) / static_cast<float>(level_size(brick_.level)), 0.F,
                     float{brick_cells})),
        low_(min(ivec3(place_), brick_cells - 1)) {}

  /// Calls `visit(probe, lattice point, trilinear weight)`.
  template <class Visit>
  void for_each_corner(const Visit& visit) const {
    for (int k = 0; k < 8; ++k) {
      const ivec3 point = low_ + unflatten(k, ivec3(2));
      if (const float weight = tent(place_ - vec3(point)); weight > 0)
        visit(first_ + flatten(point, ivec3(brick_side)), point, weight);
    }
  }

  [[nodiscard]] ProbeLight light_of(std::size_t probe) const {
    FilteredLight light;
    light.add(lights_[probe], 1);
    return light.unpack(volume_.grid.scale);
  }

  [[nodiscard]] float share_from(std::size_t probe, const ivec3& point) const {
    const ProbePlacement& placement = volume_.all.placements[probe];
    if (placement.state != ProbeState::open) return 2;
    if (placement.link == 0) return 0;
    return depth_share(volume_.all.maps[placement.link - 1], place_ - vec3(point) - vec3(placement.offset) / 127.F);
  }

  /// The corner of a room can reach into a cell without holding any of its probes. Gives those within two cells that
  /// see the point, and those that nearly do. Of the second the darker count most, since a dark leak passes for a
  /// shadow.
  [[nodiscard]] std::pair<Sum, Sum> within_two_cells() const {
    float usual = 1e-30F;
    for_each_corner([&](std::size_t probe, const ivec3&, float weight) {
      usual += weight * shader::luminance(light_of(probe).sh[0]);
    });
    Sum seeing;
    Sum nearly;
    for (int k = 0; k < 64; ++k) {
      const ivec3 point = low_ - 1 + unflatten(k, ivec3(4));
      const std::optional<std::size_t> probe = find(point);
      if (!probe) continue;
      const vec3 offset = place_ - vec3(point);
      const float share = share_from(*probe, point);
      const float weight = tent(offset / 2.F) * nearly_sees(share) + tent(offset) * 1e-6F;
      if (weight == 0) continue;
      const ProbeLight light = light_of(*probe);
      seeing.add(light, std::max(tent(offset / 2.F) - too_far, 0.F) * sees(share));
      nearly.add(light, weight / shader::square(std::min(shader::luminance(light.sh[0]) / usual, 1e6F) + 0.01F));
    }
    return {seeing, nearly};
  }

 private:
  /// The probe of this level at a lattice point of this brick or beside it.
  [[nodiscard]] std::optional<std::size_t> find(const ivec3& point) const {
    const ivec3 step = ivec3(greaterThan(point, ivec3(brick_cells))) - ivec3(lessThan(point, ivec3(0)));
    const std::size_t within = flatten(point - step * brick_cells, ivec3(brick_side));
    if (step == ivec3(0)) return first_ + within;
    const ivec3 corner = brick_.corner + step * level_size(brick_.level);
    if (corner != clamp(corner, ivec3(0), volume_.grid.bricks() - 1)) return std::nullopt;
    const std::uint32_t slot = volume_.finest[flatten(corner, volume_.grid.bricks())];
    return volume_.all.bricks[slot].level == brick_.level ? std::optional(slot * brick_probes + within) : std::nullopt;
  }

  const ResidentVolume& volume_;
  const Brick& brick_;
  const std::vector<PackedLight>& lights_;
  std::size_t first_;
  vec3 place_;  ///< In the brick's own cells.
  ivec3 low_;
};

std::pair<std::uint32_t, vec3> locate(const ResidentVolume& volume, const dvec3& point) {
  const dvec3 cells = (point - volume.grid.origin) / volume.grid.cell;
  const vec3 place = mix(dvec3(0), min(cells, dvec3(volume.grid.extent)), greaterThan(cells, dvec3(0)));
  return {volume.finest[flatten(min(ivec3(place) / brick_cells, volume.grid.bricks() - 1), volume.grid.bricks())],
          place};
}

ProbeLight with_sun(const ResidentVolume& volume, ProbeLight light, std::span<const vec3> places) {
  if (!volume.sun) return light;
  float sum = 0;
  for (const vec3& place : places) sum += volume.sun->share_at(place, light.sky.w);
  light.sky.w = sum / static_cast<float>(places.size());
  light.sun_direction = volume.sun->direction;
  light.sunlight = volume.sun->lux * light.sky.w;
  add_parallel_light(light.sh, light.sun_direction, light.sunlight);
  return light;
}

}  // namespace

ResidentVolume::ResidentVolume(const VolumeGrid& layout, std::span<const VolumePart> parts, int layers)
    : grid(layout), detail_layers(layers), finest(volume_of(layout.bricks()), no_index) {
  all.lights.resize(parts[0].lights.size());
  const auto append = [](auto& to, const auto& from) { to.insert(to.end(), from.begin(), from.end()); };
  for (const VolumePart& part : parts) {
    append(all.bricks, part.bricks);
    for (ProbePlacement placement : part.placements) {
      if (placement.state != ProbeState::deferred && placement.link != 0) placement.link += all.maps.size();
      all.placements.push_back(placement);
    }
    append(all.maps, part.maps);
    for (std::size_t layer = 0; layer < all.lights.size(); ++layer) append(all.lights[layer], part.lights[layer]);
  }
  for (std::uint32_t slot = 0; slot < all.bricks.size(); ++slot) {
    const Brick& brick = all.bricks[slot];
    const ivec3 size = min(ivec3(level_size(brick.level)), grid.bricks() - brick.corner);
    for (std::size_t i = 0; i < volume_of(size); ++i)
      finest[flatten(brick.corner + unflatten(i, size), grid.bricks())] = slot;
  }
}

ProbeLight ResidentVolume::in_brick(std::uint32_t slot, const vec3& place, std::size_t layer) const {
  const BrickView view(*this, slot, place, layer);
  Sum sum;
  float deferred = 0;
  std::uint32_t parent = 0;
  view.for_each_corner([&](std::size_t probe, const ivec3& point, float weight) {
    if (all.placements[probe].state == ProbeState::deferred) {
      deferred += weight;
      parent = all.placements[probe].link;
    } else if (const float seen = sees(view.share_from(probe, point)); seen > 0) {
      sum.add(view.light_of(probe), weight * seen);
    }
  });
  if (deferred > 0) sum.add(in_brick(parent, place, layer), deferred);
  if (sum.weight < few_in_view) {
    const auto [seeing, nearly] = view.within_two_cells();
    sum.add_mean(seeing, (few_in_view - sum.weight) * std::min(seeing.weight / none_in_view, 1.F));
    if (sum.weight < none_in_view) sum.add_mean(nearly, none_in_view - sum.weight);
  }
  ProbeLight light;
  light.add(sum.light, 1 / sum.weight);
  return light;
}

ProbeLight ResidentVolume::plain_in_brick(std::uint32_t slot, const vec3& place, std::size_t layer) const {
  FilteredLight light;
  BrickView(*this, slot, place, layer).for_each_corner([&](std::size_t probe, const ivec3&, float weight) {
    light.add(all.lights[layer][probe], weight);
  });
  return light.unpack(grid.scale);
}

ProbeLight ResidentVolume::probed_at(const dvec3& point) const {
  const auto [slot, place] = locate(*this, point);
  return in_brick(slot, place, 0);
}

ProbeLight ResidentVolume::at(const dvec3& point) const {
  const auto [slot, place] = locate(*this, point);
  return with_sun(*this, in_brick(slot, place, sunless_layer), {&place, 1});
}

ProbeLight ResidentVolume::plain_at(const dvec3& point) const {
  const auto [slot, place] = locate(*this, point);
  return with_sun(*this, plain_in_brick(slot, place, sunless_layer), {&place, 1});
}

ProbeLight ResidentVolume::for_object(const Bounds<dvec3>& bounds) const {
  const auto [slot, place] = locate(*this, bounds.center());
  std::array<vec3, 8> eighths{};
  for (std::size_t k = 0; k < eighths.size(); ++k)
    eighths[k] = locate(*this, mix(bounds.low, bounds.high, 0.25 + 0.5 * dvec3(unflatten(k, ivec3(2))))).second;
  return with_sun(*this, in_brick(slot, place, sunless_layer), eighths);
}

}  // namespace lightkiln
