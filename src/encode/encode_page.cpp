#include "encode/encode_page.hpp"

#include "core/parallel.hpp"
#include "encode/codecs.hpp"
#include "encode/encodings.hpp"
#include "encode/mips.hpp"
#include "encode/multipliers.hpp"

namespace lightkiln {
namespace {

template <class Make>
auto draw(int width, int height, const Make& make) {
  Image<decltype(make(0, 0))> image(width, height);
  parallel_for(height, 8, [&](std::size_t row) {
    for (ivec2 pixel(0, row); pixel.x < width; ++pixel.x) image.at(pixel.x, pixel.y) = make(pixel.x, pixel.y);
  });
  return image;
}

/// Encodes one level, whose light is already divided by the scale.
class LevelEncoder {
 public:
  LevelEncoder(const Format& format, const MipLevel& level, Effort effort, float dark)
      : format_(format),
        level_(level),
        size_(level.light.width, level.light.height),
        block_(traits_of(format.storage).block),
        dark_(dark),
        input_{{},
               draw(size_.x, size_.y,
                    [&](int x, int y) -> std::uint8_t { return level.owners.at(x, y) != no_index ? 1 : 0; }),
               effort,
               format.is_srgb()} {}

  Bytes encode() {
    if (format_.encoding != Encoding::rgbm)
      return compress_values([&](int x, int y) { return encode_light(format_, level_.light.at(x, y)); });
    const Image<float> least =
        draw(size_.x, size_.y, [&](int x, int y) { return least_multiplier(format_, level_.light.at(x, y)); });
    if (block_ == 1) return with_multipliers(filterable_multipliers(level_, least));

    // One multiplier for a block leaves every bit to its colour; one for each texel holds a wide range.
    offer(with_multipliers(block_multipliers(least)));
    input_.rgbm = true;
    // The headroom lets the colour make up for a multiplier that comes back a little low.
    const Image<float> own = draw(
        size_.x, size_.y, [&](int x, int y) { return std::min(std::ceil(least.at(x, y) * 255 * 1.06F) / 255, 1.F); });
    const Image<vec4> decoded = offer(with_multipliers(own));
    offer(compress_values([&](int x, int y) {
      return vec4(vec3(encode_rgbm(format_, level_.light.at(x, y), decoded.at(x, y).w)), own.at(x, y));
    }));
    return std::move(best_);
  }

 private:
  template <class Make>
  Bytes compress_values(const Make& make) {
    input_.values = draw(size_.x, size_.y, make);
    return compress(format_.storage, input_);
  }

  Bytes with_multipliers(const Image<float>& multipliers) {
    return compress_values(
        [&](int x, int y) { return encode_rgbm(format_, level_.light.at(x, y), multipliers.at(x, y)); });
  }

  [[nodiscard]] Image<float> block_multipliers(const Image<float>& least) const {
    Image<float> most =
        draw((size_.x + block_ - 1) / block_, (size_.y + block_ - 1) / block_, [](int, int) { return 0.F; });
    for (int y = 0; y < size_.y; ++y) {
      for (int x = 0; x < size_.x; ++x)
        most.at(x / block_, y / block_) = std::max(most.at(x / block_, y / block_), least.at(x, y));
    }
    return draw(size_.x, size_.y, [&](int x, int y) { return most.at(x / block_, y / block_); });
  }

  /// Keeps those of its blocks that beat the best so far, and returns it decoded.
  Image<vec4> offer(const Bytes& bytes) {
    Image<vec4> decoded = decompress(format_.storage, format_.is_srgb(), bytes, size_);
    const ivec2 blocks = (size_ + block_ - 1) / block_;
    const std::size_t block_bytes = traits_of(format_.storage).block_bytes;
    best_.resize(bytes.size());
    errors_.resize(bytes.size() / block_bytes, std::numeric_limits<float>::infinity());
    parallel_for(errors_.size(), 64, [&](std::size_t i) {
      const ivec2 begin = ivec2(i % blocks.x, i / blocks.x) * block_;
      float error = 0;
      for (int y = begin.y; y < std::min(begin.y + block_, size_.y); ++y) {
        for (int x = begin.x; x < std::min(begin.x + block_, size_.x); ++x) {
          if (input_.used.at(x, y) != 0)
            error += relative_error(decode_light(format_, decoded.at(x, y)), level_.light.at(x, y), dark_);
        }
      }
      if (!(error < errors_[i])) return;
      errors_[i] = error;
      std::copy_n(&bytes[i * block_bytes], block_bytes, &best_[i * block_bytes]);
    });
    return decoded;
  }

  const Format& format_;
  const MipLevel& level_;
  ivec2 size_;
  int block_;
  float dark_;
  CodecInput input_;
  Bytes best_;
  std::vector<float> errors_;
};

}  // namespace

EncodedPage encode_page(const Format& format, const PageView& page, const Exposure& exposure, Effort effort,
                        bool mips) {
  const Image<vec3>& light = *page.light;
  EncodedPage result{{format.storage, format.is_srgb(), {light.width, light.height, 0}, {}}, {}};
  MipLevel level{draw(light.width, light.height, [&](int x, int y) { return light.at(x, y) / exposure.scale; }),
                 *page.owners};
  while (true) {
    if (const int block = traits_of(format.storage).block; block > 1) fill_unused_in_blocks(level, block);
    result.texture.levels.push_back(LevelEncoder(format, level, effort, exposure.dark / exposure.scale).encode());
    if (!mips || level.light.pixels.size() == 1) break;
    level = next_level(level);
  }

  const Image<vec3> decoded = decode_page(format, result.texture);
  const float range = range_of(format) * exposure.scale;
  for (std::size_t i = 0; i < light.pixels.size(); ++i) {
    if (page.owners->pixels[i] == no_index) continue;
    ++result.error.texels;
    result.error.clipped += any(greaterThan(light.pixels[i], vec3(range))) ? 1 : 0;
    result.error.relative += relative_error(decoded.pixels[i] * exposure.scale, light.pixels[i], exposure.dark);
  }
  return result;
}

Image<vec3> decode_page(const Format& format, const GpuTexture& texture) {
  const Image<vec4> stored = decompress(format.storage, format.is_srgb(), texture.levels[0], texture.size);
  return draw(stored.width, stored.height, [&](int x, int y) { return decode_light(format, stored.at(x, y)); });
}

double shared_block_share(std::span<const PageView> pages, int block) {
  dvec2 counts(0, 1e-9);
  for (const PageView& page : pages) {
    const Image<std::uint32_t>& owners = *page.owners;
    for (ivec2 corner(0); corner.y < owners.height; corner.y += block) {
      for (corner.x = 0; corner.x < owners.width; corner.x += block) {
        uvec2 range(no_index, 0);
        int used = 0;
        for (int i = 0; i < block * block; ++i) {
          const ivec2 pixel = corner + ivec2(i % block, i / block);
          if (!owners.contains(pixel.x, pixel.y) || owners.at(pixel.x, pixel.y) == no_index) continue;
          range = {std::min(range.x, owners.at(pixel.x, pixel.y)), std::max(range.y, owners.at(pixel.x, pixel.y))};
          ++used;
        }
        counts += dvec2(range.x < range.y ? used : 0, used);
      }
    }
  }
  return counts.x / counts.y;
}

}  // namespace lightkiln
