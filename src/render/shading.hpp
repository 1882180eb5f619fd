// From fragments to radiance.
#pragma once

#include "render/baked_scene.hpp"
#include "render/fragments.hpp"
#include "transport/integrator.hpp"
#include "volume/dense_grids.hpp"

namespace lightkiln {

/// Gives fragments their radiance, for one view.
class Shading {
 public:
  /// Fragments are about `origin`. `lit` has the scene as a bake sees it, and is needed if needs_rays() says so.
  Shading(const BakedScene& baked, const RenderSettings& settings, const dvec3& origin, const DeviceScene* lit);

  [[nodiscard]] static bool needs_rays(const BakedScene& baked, const RenderSettings& settings);

  /// `seed` tells one batch from another.
  [[nodiscard]] std::vector<vec3> shade(std::span<const Fragment> fragments, std::uint32_t seed) const;
  [[nodiscard]] vec3 background(const vec3& direction) const;

 private:
  struct Stored {
    vec3 light{0};
    vec4 shadowmask{1};
  };

  [[nodiscard]] Stored stored_light(const Fragment& fragment) const;
  [[nodiscard]] vec3 checker(const Fragment& fragment) const;
  /// Mixes in what comes through translucent surfaces, as lightmap/backlight.hpp does for texels.
  void add_backlight(std::span<const Fragment> fragments, const TracePlan& plan, std::span<vec3> light) const;
  [[nodiscard]] std::vector<vec3> irradiance(std::span<const Fragment> fragments, std::uint32_t seed) const;

  const BakedScene& baked_;
  const RenderSettings& settings_;
  dvec3 origin_;
  const DeviceScene* lit_;
  std::map<std::uint32_t, ProbeLight> object_probes_;  ///< By node.
  std::vector<DenseTexture> proxies_;
  std::vector<std::uint32_t> proxy_of_;  ///< For each instance.
};

}  // namespace lightkiln
