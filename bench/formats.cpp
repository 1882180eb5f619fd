// Size, error and speed of every format: bench_formats SCENE [CONFIG_TEXT]
// Errors are those of bilinear samples at random places inside charts. Speed is that of the first page, repeated to
// fill 2048 x 2048 texels, at the config's effort.

#include "bake/lay_out.hpp"
#include "core/srgb.hpp"
#include "encode/codecs.hpp"
#include "encode/encode_page.hpp"
#include "encode/encodings.hpp"
#include "inspect/inspect.hpp"
#include "scene/load.hpp"
#include "scene_benchmark.hpp"
#include "settings/settings.hpp"

namespace {

using namespace lightkiln;

constexpr int timed_side = 2048;

template <class Pixel>
Image<Pixel> repeated(const Image<Pixel>& image, int block) {
  const ivec2 period = ivec2(image.width, image.height) / block * block;
  Image<Pixel> large(timed_side, timed_side);
  for (int y = 0; y < timed_side; ++y) {
    for (int x = 0; x < timed_side; ++x) large.at(x, y) = image.at(x % period.x, y % period.y);
  }
  return large;
}

vec4 map_color(const vec4& value, float (*curve)(float)) {
  return {curve(value.x), curve(value.y), curve(value.z), value.w};
}

/// Mean relative errors: of texels that are decoded and then filtered, and of a sampler's output that is then decoded.
dvec2 bilinear_errors(const Format& format, const PageView& page, const Exposure& exposure, const GpuTexture& texture) {
  const Image<vec3> decoded = decode_page(format, texture);
  Image<vec4> sampled = decompress(format.storage, format.is_srgb(), texture.levels[0], texture.size);
  if (format.is_srgb()) {
    for (vec4& value : sampled.pixels) value = map_color(value, srgb_to_linear);
  }
  const Image<std::uint32_t>& owners = *page.owners;
  dvec3 sums(0);
  for (int y = 0; y + 1 < owners.height; ++y) {
    for (int x = 0; x + 1 < owners.width; ++x) {
      const std::uint32_t chart = owners.at(x, y);
      if (chart == no_index || owners.at(x + 1, y) != chart || owners.at(x, y + 1) != chart ||
          owners.at(x + 1, y + 1) != chart)
        continue;
      const vec2 uv = (vec2(x, y) + 0.5F + shader::to_unit2(shader::hash(x, y))) / vec2(owners.width, owners.height);
      const vec3 wanted = bilinear(*page.light, uv);
      const vec4 filtered = bilinear(sampled, uv);
      const vec3 on_gpu = decode_light(format, format.is_srgb() ? map_color(filtered, linear_to_srgb) : filtered);
      sums += dvec3(relative_error(bilinear(decoded, uv) * exposure.scale, wanted, exposure.dark),
                    relative_error(on_gpu * exposure.scale, wanted, exposure.dark), 1);
    }
  }
  return dvec2(sums) / sums.z;
}

void benchmark(const std::filesystem::path& file, Settings settings) {
  settings.volume = false;
  settings = with_preset(settings);
  Observer quiet;
  Scene scene = load_scene(file, settings, quiet).scene;
  inspect_scene(scene, settings);
  const std::unique_ptr<Device> device = open_device({});
  NoCache no_cache;
  StageClock clock(quiet);
  const SceneKeys keys(scene, settings, device->info());
  const BakeContext context = no_cache.context(*device, keys, clock, quiet);
  const LitScene tight = light_scene(context, scene, settings);

  fmt::print(
      "| Format | Bits a texel | Page | Error, % | Through a sampler, % | Seconds |\n|---|---|---|---|---|---|\n");
  for (const std::string_view name : std::span(format_names).subspan(1)) {
    settings.encode.formats = {std::string(name)};
    const Format format = format_named(name, settings.encode.color_space);
    LitScene lit = tight;
    align_to_blocks(context, scene, settings, lit);
    const PageView page{&lit.lightmaps.pages.at(0).light, &lit.atlas.pages.at(0)};
    const Exposure exposure = choose_exposure(format, std::span(&page, 1), settings.encode.exposure);
    const auto encode = [&](const PageView& view) {
      return encode_page(format, view, exposure, settings.encode.effort, false).texture;
    };
    const dvec2 errors = 100.0 * bilinear_errors(format, page, exposure, encode(page));

    const StorageTraits traits = traits_of(format.storage);
    const Image<vec3> light = repeated(*page.light, traits.block);
    const Image<std::uint32_t> owners = repeated(*page.owners, traits.block);
    fmt::print("| `{}` | {:.3g} | {} x {} | {:.2f} | {:.2f} | {:.1f} |\n", name,
               8.0 * static_cast<double>(traits.block_bytes) / (traits.block * traits.block), page.light->width,
               page.light->height, errors.x, errors.y, seconds_of([&] {
                 encode({&light, &owners});
               }));
    std::fflush(stdout);
  }
}

}  // namespace

int main(int argc, char** argv) { return run_on_scene({argv, argv + argc}, benchmark); }
