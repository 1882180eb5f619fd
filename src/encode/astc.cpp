#include <algorithm>
#include <memory>

#include "core/parallel.hpp"
#include "encode/codecs.hpp"
#include "lightkiln/error.hpp"

#ifdef LIGHTKILN_HAS_ASTCENC

#include <astcenc.h>

namespace lightkiln {
namespace {

using Context = std::unique_ptr<astcenc_context, void (*)(astcenc_context*)>;

constexpr astcenc_swizzle unchanged{ASTCENC_SWZ_R, ASTCENC_SWZ_G, ASTCENC_SWZ_B, ASTCENC_SWZ_A};

void check(astcenc_error status) {
  if (status != ASTCENC_SUCCESS)
    throw Error(Failure::bug, std::string("astcenc failed: ") + astcenc_get_error_string(status));
}

Context open_context(Storage storage, bool srgb, float quality, unsigned flags) {
  const bool is_hdr = storage == Storage::astc_hdr_4x4 || storage == Storage::astc_hdr_6x6;
  const astcenc_profile profile = is_hdr ? ASTCENC_PRF_HDR_RGB_LDR_A : srgb ? ASTCENC_PRF_LDR_SRGB : ASTCENC_PRF_LDR;
  const int side = traits_of(storage).block;
  astcenc_config config{};
  check(astcenc_config_init(profile, side, side, 1, quality, flags, &config));
  // Its usual early exit is at an absolute error, which is far too large for dark texels.
  config.tune_db_limit = std::max(config.tune_db_limit, 56.F);
  astcenc_context* context = nullptr;
  check(astcenc_context_alloc(&config, 1, &context));
  return {context, astcenc_context_free};
}

/// Calls `run(context, image, offset, length)` on strips of whole blocks. Each block comes out the same however the
/// strips are cut.
template <class Open, class Run>
void for_each_strip(Storage storage, const Image<vec4>& image, const Open& open, const Run& run) {
  const std::size_t side = traits_of(storage).block;
  const std::size_t row_bytes = stored_bytes(storage, {image.width, 1, 0});
  parallel_ranges((image.height + side - 1) / side, 16, [&](std::size_t begin, std::size_t end) {
    // The library takes one type of image for reading and for writing.
    void* first = const_cast<vec4*>(&image.pixels[begin * side * image.width]);
    const auto rows = static_cast<unsigned>(std::min<std::size_t>(end * side, image.height) - begin * side);
    astcenc_image strip{static_cast<unsigned>(image.width), rows, 1, ASTCENC_TYPE_F32, &first};
    run(open().get(), strip, begin * row_bytes, (end - begin) * row_bytes);
  });
}

}  // namespace

void require_astc() {}

Bytes encode_astc(Storage storage, const CodecInput& input) {
  Bytes bytes(stored_bytes(storage, {input.values.width, input.values.height, 0}));
  const float quality = input.effort == Effort::best ? ASTCENC_PRE_THOROUGH : ASTCENC_PRE_FAST;
  for_each_strip(
      storage, input.values,
      [&] { return open_context(storage, input.srgb, quality, input.rgbm ? ASTCENC_FLG_MAP_RGBM : 0); },
      [&](astcenc_context* context, astcenc_image& strip, std::size_t offset, std::size_t length) {
        check(astcenc_compress_image(context, &strip, &unchanged, reinterpret_cast<std::uint8_t*>(&bytes[offset]),
                                     length, 0));
      });
  return bytes;
}

Image<vec4> decode_astc(Storage storage, bool srgb, std::span<const std::byte> bytes, const ivec2& size) {
  Image<vec4> image(size.x, size.y);
  for_each_strip(
      storage, image, [&] { return open_context(storage, srgb, ASTCENC_PRE_FAST, ASTCENC_FLG_DECOMPRESS_ONLY); },
      [&](astcenc_context* context, astcenc_image& strip, std::size_t offset, std::size_t length) {
        check(astcenc_decompress_image(context, reinterpret_cast<const std::uint8_t*>(&bytes[offset]), length, &strip,
                                       &unchanged, 0));
      });
  return image;
}

}  // namespace lightkiln

#else

namespace lightkiln {

void require_astc() {
  throw Error(Failure::usage,
              "the ASTC formats need the library astcenc, which this build of lightkiln lacks; choose another format, "
              "such as rgb9e5 or rgbm-etc2, or add ASTC to the bake with `lightkiln encode` on Linux");
}

Bytes encode_astc(Storage /*storage*/, const CodecInput& /*input*/) {
  require_astc();
  return {};
}

Image<vec4> decode_astc(Storage /*storage*/, bool /*srgb*/, std::span<const std::byte> /*bytes*/,
                        const ivec2& /*size*/) {
  require_astc();
  return {};
}

}  // namespace lightkiln

#endif
