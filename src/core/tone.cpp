#include "core/tone.hpp"

#include <algorithm>

namespace lightkiln {

float brightness_at(std::span<const Image<vec3>* const> images, double rank) {
  std::vector<float> values;
  for (const Image<vec3>* image : images) {
    // Odd, so that the samples do not fall in columns.
    for (std::size_t i = 0, stride = image->pixels.size() / 20000 | 1U; i < image->pixels.size(); i += stride) {
      const vec3& pixel = image->pixels[i];
      if (const float most = std::max({pixel.x, pixel.y, pixel.z}); most > 1e-30F) values.push_back(most);
    }
  }
  if (values.empty()) return 1;
  const auto place = values.begin() + static_cast<std::ptrdiff_t>(rank * static_cast<double>(values.size()));
  std::ranges::nth_element(values, place);
  return *place;
}

float automatic_exposure(std::span<const Image<vec3>* const> images) { return 0.42F / brightness_at(images, 0.7); }

vec3 tone_map(vec3 color) {
  constexpr float toe = 0.04F;
  constexpr float knee = 0.8F - toe;
  constexpr float desaturation = 0.15F;
  const float least = std::min({color.x, color.y, color.z});
  color -= least < 2 * toe ? least - least * least / (4 * toe) : toe;
  const float peak = std::max({color.x, color.y, color.z});
  if (peak < knee) return color;
  const float new_peak = 1 - (1 - knee) * (1 - knee) / (peak + 1 - 2 * knee);
  return mix(vec3(new_peak), color * (new_peak / peak), 1 / (desaturation * (peak - new_peak) + 1));
}

}  // namespace lightkiln
