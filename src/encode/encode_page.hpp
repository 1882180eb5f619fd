// Takes a page of light into one format, and measures what that loses.
#pragma once

#include "core/image.hpp"
#include "encode/formats.hpp"

namespace lightkiln {

struct PageView {
  const Image<vec3>* light = nullptr;
  const Image<std::uint32_t>* owners = nullptr;  ///< The chart that reads each texel, or `no_index`.
};

/// How one format takes all the pages of a bake.
struct Exposure {
  float scale = 1;  ///< Light is the decoded value times this.
  float dark = 0;   ///< Errors are relative to the light plus this, so that black has none.
};

/// With `multiplier` the scale is its inverse; without, the one with the least mean relative error.
Exposure choose_exposure(const Format& format, std::span<const PageView> pages, std::optional<float> multiplier);

/// The share of the texels in use that a format clips at a scale of 1.
double share_past_range(const Format& format, std::span<const PageView> pages);

/// Over the texels that charts read.
struct EncodingError {
  std::uint64_t texels = 0;
  std::uint64_t clipped = 0;
  double relative = 0;  ///< Summed.
};

struct EncodedPage {
  GpuTexture texture;
  EncodingError error;
};

EncodedPage encode_page(const Format& format, const PageView& page, const Exposure& exposure, Effort effort, bool mips);

/// The first level, before its scale.
Image<vec3> decode_page(const Format& format, const GpuTexture& texture);

/// The share of the texels in use whose square of `block` texels holds another chart too.
double shared_block_share(std::span<const PageView> pages, int block);

inline float relative_error(const vec3& got, const vec3& wanted, float dark) {
  return dot(abs(got - wanted), vec3(1)) / (dot(wanted, vec3(1)) + dark);
}

}  // namespace lightkiln
