#include "scene/import/foreign_textures.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "lightkiln/error.hpp"
#include "scene/files/text_encoding.hpp"

namespace lightkiln {
namespace {

using Texel = glm::u8vec4;

/// An embedded texture is either a whole file, of mWidth bytes, or raw pixels.
SharedBytes embedded_file(const aiTexture& texture) {
  if (texture.mHeight == 0) {
    const auto* bytes = reinterpret_cast<const std::byte*>(texture.pcData);
    return SharedBytes(std::vector(bytes, bytes + texture.mWidth));
  }
  TexturePixels image(static_cast<int>(texture.mWidth), static_cast<int>(texture.mHeight));
  for (std::size_t i = 0; i < image.pixels.size(); ++i) {
    const aiTexel& texel = texture.pcData[i];
    image.pixels[i] = {texel.r, texel.g, texel.b, texel.a};
  }
  return encode_png(image);
}

std::uint8_t value_of(const Texel& texel, MapChannel channel) {
  if (channel != MapChannel::luminance) return texel[static_cast<int>(channel)];
  return static_cast<std::uint8_t>(std::lround(dot(vec3(texel), vec3(0.2126F, 0.7152F, 0.0722F))));
}

/// At the finer resolution of the two.
TexturePixels pack(const TexturePixels& values, MapChannel from, MapChannel to, const TexturePixels& base) {
  if (from == MapChannel::any) {
    const bool has_alpha = std::ranges::any_of(values.pixels, [](const Texel& texel) { return texel.a != 255; });
    from = has_alpha && to == MapChannel::alpha ? MapChannel::alpha : MapChannel::luminance;
  }
  TexturePixels image(std::max(values.width, base.width), std::max(values.height, base.height));
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const auto nearest = [&](const TexturePixels& source) {
        return source.at(x * source.width / image.width, y * source.height / image.height);
      };
      image.at(x, y) = nearest(base);
      image.at(x, y)[static_cast<int>(to)] = value_of(nearest(values), from);
    }
  }
  return image;
}

}  // namespace

Json ForeignTextures::as_it_is(const ForeignMap& map) {
  const auto [image, is_new] = images_.try_emplace(map.path);
  if (is_new) {
    const std::string name = readable(map.path);
    const aiTexture* embedded = scene_.GetEmbeddedTexture(map.path.c_str());
    image->second = embedded != nullptr ? add_image(document_, embedded_file(*embedded), "", name)
                                        : append(document_.json, "images", {{"name", name}, {"uri", map.path}});
  }
  return info(image->second, map);
}

Json ForeignTextures::in_channel(const ForeignMap& map, MapChannel channel, const std::optional<ForeignMap>& base) {
  const auto leave_out = [&](std::string_view cause) {
    observer_.warn(fmt::format("the map \"{}\" is left out, since {}", readable(map.path), cause));
    return Json();
  };
  if (base && base->placement != map.placement) {
    return leave_out(fmt::format("it is placed otherwise than \"{}\"; place both alike", readable(base->path)));
  }
  const auto key = std::tuple(map.path, map.channel, channel, base ? base->path : "");
  if (!packed_images_.contains(key)) {
    const std::optional<TexturePixels> values = decode(map.path);
    if (!values) return leave_out("it is not in the scene's folder or below it, or cannot be decoded");
    std::optional<TexturePixels> others = base ? decode(base->path) : std::nullopt;
    if (base && !others) as_it_is(*base);  // So that embed_images() says what is wrong with it.
    const TexturePixels image =
        pack(*values, map.channel, channel, std::move(others).value_or(TexturePixels(1, 1, Texel(255))));
    const std::string name = base ? readable(base->path) + " and " + readable(map.path) : readable(map.path);
    packed_images_[key] = add_image(document_, encode_png(image), "image/png", name);
  }
  return info(packed_images_[key], map);
}

bool ForeignTextures::is_grey(const ForeignMap& map) {
  const auto [known, is_new] = grey_.try_emplace(map.path, false);
  if (!is_new) return known->second;
  constexpr int compression_noise = 16;
  const auto grey = [](const Texel& t) {
    return std::max({t.r, t.g, t.b}) - std::min({t.r, t.g, t.b}) < compression_noise;
  };
  const std::optional<TexturePixels> image = decode(map.path);
  return known->second = image && std::ranges::all_of(image->pixels, grey);
}

Json ForeignTextures::info(std::size_t image, const ForeignMap& map) {
  const MapPlacement& place = map.placement;
  Json texture;
  texture["source"] = image;
  texture["sampler"] = append(document_.json, "samplers", {{"wrapS", place.wrap_u}, {"wrapT", place.wrap_v}});
  Json result;
  result["index"] = append(document_.json, "textures", std::move(texture));
  result["texCoord"] = place.uv_set;

  // The same scale and offset, for a V that runs down instead of up.
  if (place.scale != vec2(1) || place.offset != vec2(0)) {
    Json& transform = result["extensions"]["KHR_texture_transform"];
    transform["scale"] = json_array(std::array{place.scale.x, place.scale.y});
    transform["offset"] = json_array(std::array{place.offset.x, 1 - place.scale.y - place.offset.y});
    declare_extension(document_, "KHR_texture_transform");
  }
  if (place.rotated) observer_.warn(fmt::format("the rotation of the texture \"{}\" is left out", readable(map.path)));
  return result;
}

std::optional<TexturePixels> ForeignTextures::decode(const std::string& path) const {
  const aiTexture* embedded = scene_.GetEmbeddedTexture(path.c_str());
  SharedBytes file;
  try {
    file = embedded != nullptr ? embedded_file(*embedded) : folder_.read(path);
  } catch (const Error&) {
    return std::nullopt;
  }
  texture_pixel_count(file, fmt::format("\"{}\"", readable(path)));
  return decode_texture(file);
}

}  // namespace lightkiln
