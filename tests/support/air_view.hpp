#pragma once

#include "settings/settings.hpp"
#include "support/lit_view.hpp"

namespace lightkiln::test {

inline Settings volume_settings(const Box& bounds, float cell = 0.5F, int samples = 384, int bounces = 0) {
  return with_preset(
      {.samples = samples, .bounces = bounces, .lightmaps = false, .probes = {.cell = cell, .bounds = {bounds}}});
}

/// A baked volume with all its chunks.
struct AirView {
  BakedVolume baked;
  ResidentVolume volume;

  explicit AirView(const LitView& view) : baked(view.lit.volume.value_or(BakedVolume{})), volume(baked.resident()) {}

  [[nodiscard]] vec3 at(const dvec3& point, const vec3& normal = up) const { return volume.at(point).diffuse(normal); }
  [[nodiscard]] vec3 plain_at(const dvec3& point, const vec3& normal = up) const {
    return volume.plain_at(point).diffuse(normal);
  }
  [[nodiscard]] int level_at(const dvec3& point) const {
    return volume.all
        .bricks[volume.finest[flatten(ivec3((point - baked.grid.origin) / (baked.grid.cell * brick_cells)),
                                      baked.grid.bricks())]]
        .level;
  }
};

class Airing : public Baking {
 protected:
  [[nodiscard]] AirView bake_air(const Scene& scene, const Settings& settings) {
    return AirView(bake_scene(scene, settings));
  }
};

/// Four walls and a roof of that thickness round a room of 2 m, on a floor under a white sky.
inline Scene hut(float wall, const Material& material = black()) {
  Scene scene;
  add(scene, ground(3), material);
  const float out = 1 + wall;
  for (const auto& [low, high] : std::vector<std::pair<vec3, vec3>>{{{-out, 0, -out}, {-1, 2, out}},
                                                                    {{1, 0, -out}, {out, 2, out}},
                                                                    {{-1, 0, -out}, {1, 2, -1}},
                                                                    {{-1, 0, 1}, {1, 2, out}},
                                                                    {{-out, 2, -out}, {out, 2 + wall, out}}}) {
    add(scene, box(low, high), material);
  }
  scene.sky.color = vec3(1);
  return scene;
}

}  // namespace lightkiln::test
