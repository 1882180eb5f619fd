#include <bit>
#include <deque>

#include "bake/recording_observer.hpp"
#include "core/parallel.hpp"
#include "core/stage_clock.hpp"
#include "output/image_files.hpp"
#include "output/summary.hpp"
#include "output/write_formats.hpp"
#include "settings/options.hpp"

namespace lightkiln {
namespace {

/// The pages of a stored bake.
struct StoredPages {
  std::deque<Image<vec3>> lights;
  std::deque<Image<std::uint32_t>> owners;
  std::vector<LightLayer> layers{1};

  explicit StoredPages(const StoredBake& bake) {
    for (const std::string group : bake.manifest.at("groups")) layers.push_back({group, layers.size() - 1});
    for (const OrderedJson& page : bake.manifest.at("lightmaps")) {
      for (LightLayer& layer : layers) {
        const Image<vec3>& light =
            lights.emplace_back(read_page(bake, layer.group ? page.at("groups").at(*layer.group) : page, "exr"));
        if (!layer.group)
          owners.push_back(read_chart_exr(bake.path_of(page.at("files").at("charts")), {light.width, light.height}));
        if (light.width != owners.back().width || light.height != owners.back().height)
          bake.refuse_damaged("its layers differ in size");
        layer.pages.push_back({&light, &owners.back()});
      }
    }
    if (owners.empty())
      throw Error(Failure::input,
                  fmt::format("{}: the bake has no lightmaps to encode; bake again without --no-lightmaps",
                              bake.folder.string()));
  }
};

void check_layout(const StoredPages& pages, std::span<const Format> formats, Observer& observer) {
  for (const Image<std::uint32_t>& page : pages.owners) {
    if (!has_pvrtc(formats) || (page.width == page.height && std::has_single_bit<unsigned>(page.width))) continue;
    throw Error(Failure::usage,
                fmt::format("PVRTC needs square pages whose side is a power of two, and one here is {} x {}; use "
                            "dldr-etc2 or dldr-astc-4x4, or "
                            "bake again with --format dldr-pvrtc, which moves the charts and does not trace",
                            page.width, page.height));
  }
  for (const Format& format : formats) {
    const int block = traits_of(format.storage).block;
    if (const double share = block == 1 ? 0 : shared_block_share(pages.layers[0].pages, block); share > 0) {
      observer.note(
          fmt::format("in {0}, {1:.0f} % of the texels share a block with another chart; baking again with --format "
                      "{0} moves the charts apart, and does not trace",
                      format.name, 100 * share));
    }
  }
}

/// Every file that the pages name.
std::set<std::string> page_files(const OrderedJson& manifest) {
  std::set<std::string> names;
  for (const OrderedJson& value : manifest.at("lightmaps").flatten()) {
    if (value.is_string()) names.insert(value.get<std::string>());
  }
  return names;
}

Summary add_formats(const std::filesystem::path& place, const EncodeSettings& settings, RecordingObserver& observer,
                    bool strict) {
  EncodeSettings checked;
  override_fields(encode_options(), settings, checked);
  const std::vector<Format> formats = choose_formats(settings);
  if (formats.empty()) throw Error(Failure::usage, "there is nothing to encode; give --format or --platform");
  StoredBake(place).require_whole();
  BakeFolder folder(place, {});
  const StoredBake bake(place);
  OrderedJson manifest = bake.manifest;
  bake.reading([&] {
    const StoredPages pages(bake);
    check_layout(pages, formats, observer);
    StageClock clock(observer);
    clock.forecast.expect("encode", {.work = 1});
    clock.start("encode");
    HeldScales scales;
    write_formats(folder, pages.layers, settings, scales, manifest, observer,
                  [&](double done) { clock.progress(done); });
    observer.refuse_warnings_if(strict);
    manifest["seconds"]["encode"] = clock.finish()[0].seconds;
    for (const std::string& warning : observer.warnings) manifest["warnings"].push_back(warning);
    // The folder is no longer what one `bake` would write.
    manifest.erase("key");

    const std::set<std::string> before = page_files(bake.manifest);
    const std::set<std::string> after = page_files(manifest);
    for (const std::string& name : bake.files()) {
      if (!before.contains(name) || after.contains(name)) folder.keep(name);
    }
  });
  return summary_of(folder.commit(std::move(manifest)));
}

}  // namespace

Summary encode(const std::filesystem::path& folder, const EncodeSettings& settings, Observer& observer, bool strict,
               int threads) {
  RecordingObserver recording(observer);
  Summary summary;
  with_threads(threads, [&] { summary = add_formats(folder, settings, recording, strict); });
  return summary;
}

}  // namespace lightkiln
