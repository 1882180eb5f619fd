#include "transport/textures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <numeric>

#include "core/parallel.hpp"
#include "core/srgb.hpp"

namespace lightkiln {
namespace {

using Texels = Image<glm::u8vec4>;

/// Colours are not halved below this many pixels a side.
constexpr int least_side = 16;

/// What the device keeps of one image.
struct Plane {
  const Texels* image = nullptr;
  Channels channels = Channels::color;
  bool shapes_direct_light = false;  ///< Then its pattern shows in the lightmap, and it is halved last.
  int halvings = 0;

  [[nodiscard]] uvec2 size() const { return uvec2(image->width, image->height) >> static_cast<unsigned>(halvings); }
  [[nodiscard]] std::size_t words() const {
    const std::size_t pixels = std::size_t{size().x} * size().y;
    return channels >= Channels::color ? pixels : (pixels + 3) / 4;
  }
  [[nodiscard]] bool can_halve() const {
    return channels >= Channels::color && std::min(size().x, size().y) >= 2 * least_side;
  }
};

using Planes = std::map<TexturePlaces::key_type, Plane>;

Planes list_planes(const Scene& scene) {
  Planes planes;
  const auto add = [&](const std::optional<Texture>& texture, Channels channels, bool shapes_direct_light) {
    if (!texture) return;
    Plane& plane =
        planes.try_emplace({texture->image, channels}, Plane{&scene.images[texture->image], channels}).first->second;
    plane.shapes_direct_light |= shapes_direct_light;
  };
  for (const Material& material : scene.materials) {
    add(material.base_color_texture, Channels::color, material.transmission > 0);
    if (material.alpha_mode != AlphaMode::opaque) add(material.base_color_texture, Channels::alpha, true);
    add(material.emission_texture, Channels::color, true);
    add(material.transmission_texture, Channels::red, true);
    add(material.metal_texture, Channels::blue, true);
    add(material.translucency_texture, Channels::alpha, true);
    add(material.translucency_color_texture, Channels::color, false);
    add(material.normal_texture, Channels::vector, true);
  }
  for (const Light& light : scene.lights) add(light.cookie, Channels::color, true);
  return planes;
}

/// Halves the largest colours first, and those that shape direct light only once the others are as small as can be.
void fit(Planes& planes, std::size_t max_words) {
  std::size_t words = 0;
  for (const auto& entry : planes) words += entry.second.words();
  const auto urgency = [](const Planes::value_type& entry) {
    return std::tuple(entry.second.can_halve(), !entry.second.shapes_direct_light, entry.second.words());
  };
  while (words > max_words) {
    Plane& plane = std::ranges::max_element(planes, {}, urgency)->second;
    if (!plane.can_halve()) return;
    words -= plane.words();
    ++plane.halvings;
    words += plane.words();
  }
}

/// Averages in linear light, so the image keeps its mean.
void write_halved(const Plane& plane, std::uint32_t* out) {
  std::vector<float> linear = srgb_table();
  if (plane.channels == Channels::vector) std::iota(linear.begin(), linear.end(), 0.F);
  const int side = 1 << plane.halvings;
  const ivec2 size = plane.size();
  parallel_for(size.y, 8, [&](std::size_t row) {
    for (int x = 0; x < size.x; ++x) {
      dvec3 sum(0);
      for (int k = 0; k < side * side; ++k) {
        const glm::u8vec4 texel = plane.image->at(x * side + k % side, static_cast<int>(row) * side + k / side);
        sum += dvec3(linear[texel.x], linear[texel.y], linear[texel.z]);
      }
      std::uint32_t bits = 0;
      for (int channel = 0; channel < 3; ++channel) {
        const auto mean = static_cast<float>(sum[channel] / (side * side));
        auto code = std::lower_bound(linear.begin() + 1, linear.end() - 1, mean);
        if (mean - code[-1] < code[0] - mean) --code;
        bits |= static_cast<std::uint32_t>(code - linear.begin()) << (8 * channel);
      }
      out[row * size.x + x] = bits;
    }
  });
}

void write_plane(const Plane& plane, std::uint32_t* out) {
  const std::vector<glm::u8vec4>& pixels = plane.image->pixels;
  if (plane.halvings > 0) return write_halved(plane, out);
  if (plane.channels >= Channels::color) {
    std::memcpy(out, pixels.data(), pixels.size() * sizeof(std::uint32_t));
    return;
  }
  for (std::size_t word = 0; word < plane.words(); ++word) {
    std::uint32_t bits = 0;
    for (std::size_t k = 0; k < 4 && 4 * word + k < pixels.size(); ++k)
      bits |= std::uint32_t{pixels[4 * word + k][static_cast<int>(plane.channels)]} << (8 * k);
    out[word] = bits;
  }
}

void tell_of_halving(const Planes& planes, const DeviceInfo& device, Observer& observer) {
  const auto count = [&](bool shapes_direct_light) {
    return std::ranges::count_if(planes, [&](const auto& entry) {
      return entry.second.halvings > 0 && entry.second.shapes_direct_light == shapes_direct_light;
    });
  };
  if (count(false) > 0)
    observer.note(
        fmt::format("{} textures are reduced to fit {}; they only tint bounced light", count(false), device.name));
  if (count(true) > 0) {
    observer.warn(
        fmt::format("{} textures of lamps, glass or normals are reduced to fit {}, which blurs their light; raise "
                    "--device-memory, or "
                    "use --backend cpu",
                    count(true), device.name));
  }
}

}  // namespace

TexturePlaces upload_images(Device& device, const Scene& scene, Observer& observer) {
  Planes planes = list_planes(scene);
  // The other half of the budget is for geometry and rays.
  const std::uint64_t bytes = std::min(device.info().max_buffer_bytes, device.memory_budget() / 2);
  fit(planes, std::min<std::uint64_t>(bytes / sizeof(std::uint32_t), no_index));
  tell_of_halving(planes, device.info(), observer);

  TexturePlaces places;
  std::vector<std::pair<const Plane*, std::size_t>> starts;
  std::size_t words = 0;
  for (const auto& [key, plane] : planes) {
    places[key] = {static_cast<std::uint32_t>(words), plane.size().x, plane.size().y, 0};
    starts.emplace_back(&plane, words);
    words += plane.words();
  }
  device.set_table(buffer::texture_words, words, [&](std::span<std::uint32_t> texels) {
    parallel_for(starts.size(), 1, [&](std::size_t i) { write_plane(*starts[i].first, &texels[starts[i].second]); });
  });
  return places;
}

}  // namespace lightkiln
