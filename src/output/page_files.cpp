#include "output/page_files.hpp"

#include <algorithm>

#include "backend/shader_types.hpp"
#include "output/image_files.hpp"

namespace lightkiln {
namespace {

vec3 unit(const vec3& v) { return dot(v, v) > 1e-12F ? normalize(v) : vec3(0, 1, 0); }

template <class Value>
PageFile data_png(const char* kind, const LightmapPage& page, int channels, Value value) {
  return {kind, ".png", [=, &page] {
            std::vector<std::uint8_t> codes;
            for (std::size_t i = 0; i < page.light.pixels.size(); ++i) {
              const vec4 own = clamp(value(i), 0.F, 1.F) * 255.F + 0.5F;
              for (int c = 0; c < channels; ++c) codes.push_back(static_cast<std::uint8_t>(own[c]));
            }
            return encode_data_png({page.light.width, page.light.height}, channels, std::as_bytes(std::span(codes)));
          }};
}

}  // namespace

vec4 dominant_direction(const vec3& toward, const vec3& normal) {
  const vec3 wanted = 0.5F + 0.5F * toward / std::max(length(toward), 1.F);
  const vec3 stored = round(wanted * 255.F) / 255.F;
  return {stored, std::clamp(std::round((dot(unit(normal), stored - 0.5F) + 0.5F) * 255), 1.F, 255.F) / 255};
}

std::array<vec3, 4> linear_harmonics(const LightmapPage& page, std::size_t pixel) {
  const vec3 light = page.light.pixels[pixel];
  const vec3 normal = unit(page.planes[plane_normal].pixels[pixel]);
  // Over a hemisphere, the first band is half of the light and the second half of its vector.
  std::array<vec3, 4> sh{light / 2.F};
  vec3 along(0);
  for (int axis = 0; axis < 3; ++axis) along += page.planes[plane_slope_x + axis].pixels[pixel] * normal[axis];
  for (int axis = 0; axis < 3; ++axis)
    sh[1 + axis] = sh[0] * (page.planes[plane_slope_x + axis].pixels[pixel] + (1.F - along) * normal[axis]);
  return sh;
}

std::vector<PageFile> plane_files(const LightmapPage& page, Directional directional) {
  const auto has = [&](std::size_t plane) { return !page.planes[plane].pixels.empty(); };
  const auto at = [&page](std::size_t plane, std::size_t i) {
    return page.planes[plane].pixels.empty() ? vec3(1) : page.planes[plane].pixels[i];
  };
  std::vector<PageFile> files;
  if (has(plane_open))
    files.push_back(data_png("ao", page, 1, [=](std::size_t i) { return vec4(at(plane_open, i).x); }));
  if (has(plane_bent))
    files.push_back(
        data_png("bent_normal", page, 3, [=](std::size_t i) { return vec4(unit(at(plane_bent, i)) / 2.F + 0.5F, 1); }));
  if (has(plane_mask_0)) {
    files.push_back(data_png("shadowmask", page, 4, [=](std::size_t i) {
      vec4 mask;
      for (int c = 0; c < 4; ++c) mask[c] = shader::luminance(at(plane_mask_0 + c, i));
      return mask;
    }));
  }
  if (directional == Directional::dominant || directional == Directional::both)
    files.push_back(data_png("direction", page, 4, [=](std::size_t i) {
      return dominant_direction(at(plane_toward, i), at(plane_normal, i));
    }));
  for (std::size_t k = 0; k < 4 && directional >= Directional::sh; ++k) {
    files.push_back({std::array{"sh_l0", "sh_x", "sh_y", "sh_z"}[k], ".exr", [k, &page] {
                       Image<vec3> image(page.light.width, page.light.height);
                       for (std::size_t i = 0; i < image.pixels.size(); ++i)
                         image.pixels[i] = linear_harmonics(page, i)[k];
                       return encode_exr(image);
                     }});
  }
  return files;
}

}  // namespace lightkiln
