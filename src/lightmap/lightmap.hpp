// Finished lightmap pages.
#pragma once

#include <array>
#include <numeric>
#include <string>
#include <vector>

#include "core/image.hpp"
#include "core/math.hpp"
#include "lightmap/kept_cache.hpp"

namespace lightkiln {

/// A picture of one page that explains the bake.
struct DebugImage {
  std::string name;       ///< The same on every page, and fit for a file name.
  Image<vec3> image;      ///< Linear.
  bool is_light = false;  ///< Unbounded values, rather than colours from 0 to 1.

  static void members(auto& self, auto& visit) { visit(self.name, self.image, self.is_light); }
};

/// What a page may hold besides light. Directions are in world space.
enum Plane : std::size_t {
  plane_normal,   ///< That which the light was baked for.
  plane_toward,   ///< The mean direction to the light, by its share of the irradiance.
  plane_slope_x,  ///< For each colour, how fast its light grows as the normal tilts towards +X, as a share of it.
  plane_slope_y,
  plane_slope_z,
  plane_open,    ///< Ambient occlusion, in grey.
  plane_bent,    ///< The mean open direction.
  plane_mask_0,  ///< The channels of the shadowmask, in grey.
  plane_count = plane_mask_0 + 4,
};

/// Every image is dilated over the whole page.
struct LightmapPage {
  Image<vec3> light;                            ///< Irradiance / pi.
  std::vector<Image<vec3>> groups;              ///< The light of each group, if there are several. They sum to `light`.
  std::array<Image<vec3>, plane_count> planes;  ///< Empty where they were not asked for.
  std::vector<DebugImage> debug;

  /// Every image that has pixels, in one order for all the pages of a bake.
  [[nodiscard]] std::vector<Image<vec3>*> images() {
    std::vector<Image<vec3>*> all{&light};
    for (Image<vec3>& image : groups) all.push_back(&image);
    for (Image<vec3>& image : planes) all.push_back(&image);
    for (DebugImage& image : debug) all.push_back(&image.image);
    std::erase_if(all, [](const Image<vec3>* image) { return image->pixels.empty(); });
    return all;
  }

  static void members(auto& self, auto& visit) {
    visit(self.light, self.groups, self.debug);
    for (auto& plane : self.planes) visit(plane);
  }
};

struct Lightmaps {
  std::vector<LightmapPage> pages;
  std::vector<std::uint32_t> chart_texels;  ///< How many a surface covers.
  std::vector<KeptCache> caches;            ///< For each level of detail, that of each bundle.

  [[nodiscard]] std::uint64_t texels() const {
    return std::accumulate(chart_texels.begin(), chart_texels.end(), std::uint64_t{0});
  }

  static void members(auto& self, auto& visit) { visit(self.pages, self.chart_texels, self.caches); }
};

}  // namespace lightkiln
