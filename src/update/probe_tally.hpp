// Adds up, for each probe of the earlier bake, the light that an edit sends past it or takes away.
#pragma once

#include "update/plot_tree.hpp"
#include "volume/baked_volume.hpp"

namespace lightkiln {

/// The way of one photon.
struct Track {
  Beam beam;
  /// Lumens / pi, which may be negative; and in w, the square metres of the sky's view that it stands for.
  vec4 power{0};
  float shadow_lux = 0;  ///< If it is part of a hard shadow, of the light that is missing there.
};

/// A probe's light is judged on six faces, in the order +X, +Y, +Z, -X, -Y, -Z.
inline constexpr std::size_t faces_per_probe = 6;

class ProbeTally {
 public:
  /// `volume` must outlive it. Places are about `origin`.
  ProbeTally(const BakedVolume& volume, std::size_t group, const dvec3& origin);

  [[nodiscard]] std::size_t size() const { return contrasts_.size(); }
  [[nodiscard]] vec3 position(std::size_t probe) const;
  /// The luminance of its dimmest face.
  [[nodiscard]] float least_light(std::size_t probe) const;

  /// By the track's length within each probe's cell.
  void add(const Track& track, float jitter);
  /// Light that comes from one direction. Several threads may add to different probes.
  void add(std::size_t probe, const vec3& towards_light, const vec4& light);
  /// Says that its light has changed, whatever the sums are.
  void mark(std::size_t probe) { contrasts_[probe] = shader::unlimited; }

  [[nodiscard]] Drift drift(std::size_t probe, std::size_t face) const;
  /// The most that a shadow in its cell takes of its light.
  [[nodiscard]] float contrast(std::size_t probe) const { return contrasts_[probe]; }

 private:
  /// The probes of one level by their lattice points, in blocks of 4 x 4 x 4.
  struct Lattice {
    ivec3 size{0};  ///< In blocks.
    std::vector<std::uint32_t> firsts;
    std::vector<std::uint32_t> probes;

    [[nodiscard]] std::uint32_t& entry(const ivec3& point);
    [[nodiscard]] std::uint32_t find(const ivec3& point) const;
  };

  const BakedVolume& volume_;
  dvec3 origin_;
  std::array<Lattice, volume_levels> lattices_;
  std::vector<vec3> baselines_;  ///< For each face, what a change is measured against.
  std::vector<vec4> sums_;       ///< For each face.
  std::vector<float> contrasts_;
};

/// What a change of each colour of this light is measured against. `dark` is light too dim to matter.
inline vec3 baseline_of(const vec3& light, float dark) {
  // A colour that is nearly absent may change by much of itself unseen.
  constexpr float grey_share = 0.15F;
  return mix(light, vec3(shader::luminance(light)), grey_share) + dark;
}

/// For baseline_of(), from the luminance of places all over the scene.
float dark_among(std::vector<float> lights);

}  // namespace lightkiln
