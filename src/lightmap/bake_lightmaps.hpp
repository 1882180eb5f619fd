// The steps of a lightmap bake, from the atlas to the finished pages.
#pragma once

#include "atlas/atlas.hpp"
#include "core/stage_clock.hpp"
#include "lightmap/backlight.hpp"
#include "lightmap/fade.hpp"
#include "lightmap/lightmap.hpp"
#include "lightmap/packed_texels.hpp"
#include "lightmap/seams.hpp"
#include "lightmap/validity.hpp"
#include "transport/integrator.hpp"

namespace lightkiln {

struct LightmapOptions {
  std::uint32_t samples = 1;
  int bounces = 0;
  std::uint32_t seed = 0;
  bool denoise = true;
  int filter_reach = 1;  ///< How many texels from a surface the engine's filter reads.
  float blur = 0;        ///< Metres.
  bool directional = false;
  std::optional<float> occlusion_reach;
  bool bent_normals = false;
  bool debug_images = false;

  static void members(auto& self, auto& visit) {
    visit(self.samples, self.bounces, self.seed, self.denoise, self.filter_reach, self.blur, self.directional,
          self.occlusion_reach, self.bent_normals, self.debug_images);
  }
};

/// What one trace gave each pixel of the image of all pages.
struct TexelLight {
  std::vector<vec3> values;   ///< Denoised: all pixels' light, then the same for each moment.
  std::vector<float> hidden;  ///< Only the first light group of a trace has it.
  std::vector<vec4> noisy;    ///< With its variance; only for debug images.

  static void members(auto& self, auto& visit) { visit(self.values, self.hidden, self.noisy); }
};

/// Lights the charts that the scene's world bakes.
class LightmapBaker {
 public:
  /// Finds the texels, and how they lie among each other. With `retrace`, which must outlive it, only those of its
  /// plots.
  LightmapBaker(const DeviceScene& device_scene, const Atlas& atlas, const LightmapOptions& options, StageClock& clock,
                const Retrace* retrace = nullptr);

  /// For each light group that the scene has switched on.
  [[nodiscard]] std::vector<TexelLight> trace_light(const Trace& trace);
  /// Ambient occlusion and the shadowmask, for which the scene must have all its lights.
  void trace_visibility(const Trace& trace);
  /// Draws the light of each group on `lightmaps`, which may have other levels of detail or an earlier bake.
  void finish(std::vector<TexelLight> groups, Lightmaps& lightmaps);

  [[nodiscard]] std::size_t texel_count() const { return texel_count_; }

 private:
  void group_texels();
  void keep_only_faded();
  std::vector<TexelLight> trace_texels(TracePlan plan, const Trace& trace, bool denoised);
  [[nodiscard]] const std::vector<Image<std::uint32_t>>& owners() const {
    return retrace_ != nullptr ? retraced_owners_ : atlas_.pages;
  }
  [[nodiscard]] std::vector<LightmapPage> draw_pages(std::vector<TexelLight> groups);
  void judge(const TexelLight& whole);
  std::vector<Image<vec3>> draw(std::vector<vec3> light) const;
  std::vector<Image<vec3>> draw_signed(const std::function<vec3(std::size_t)>& value, float range) const;
  void draw_planes(const TexelLight& whole, std::vector<LightmapPage>& pages) const;

  const DeviceScene& device_scene_;
  const Atlas& atlas_;
  LightmapOptions options_;
  StageClock& clock_;
  const Retrace* retrace_;
  std::vector<Image<std::uint32_t>> retraced_owners_;
  std::vector<shader::Facet> facets_;
  Texels texels_;
  TexelMap map_;
  std::size_t texel_count_ = 0;
  Array<Links> device_links_;
  std::vector<Links> links_;
  std::vector<SeamPoint> seams_;
  std::optional<Fade> fade_;
  std::optional<PackedTexels> packed_;
  std::unique_ptr<Integrator> integrator_;
  std::unique_ptr<Backlight> backlight_;
  std::vector<vec3> open_;
  std::array<std::vector<vec3>, 4> masks_;
  std::vector<float> hidden_;
  std::vector<Validity> validity_;
};

}  // namespace lightkiln
