// Writes the pages in each format that was asked for, and reads them back.
#pragma once

#include "encode/encode_page.hpp"
#include "output/bake_folder.hpp"
#include "output/held_scales.hpp"

namespace lightkiln {

/// The pages of the whole light, or of one group.
struct LightLayer {
  std::optional<std::string> group;
  std::size_t number = 0;  ///< Of the group; files go by it, since a name from the scene must not choose a path.
  std::vector<PageView> pages;

  [[nodiscard]] std::string stem(std::size_t page) const {
    return group ? fmt::format("lightmap_{}_group{}", page, number) : fmt::format("lightmap_{}", page);
  }
  /// The object in the manifest that has its "files" and "scale".
  [[nodiscard]] OrderedJson& entry(OrderedJson& manifest, std::size_t page) const {
    return group ? manifest["lightmaps"][page]["groups"][*group] : manifest["lightmaps"][page];
  }
};

/// Encodes every layer in every format that the settings ask for, and enters the files in the manifest. Warns of
/// clipping.
void write_formats(BakeFolder& folder, std::span<const LightLayer> layers, const EncodeSettings& settings,
                   HeldScales& scales, OrderedJson& manifest, Observer& observer,
                   const std::function<void(double)>& progress);

/// A page of a stored bake, from the EXR or any format that it has. Throws Failure::usage for one that it lacks.
Image<vec3> read_page(const StoredBake& bake, const OrderedJson& entry, const std::string& format);

}  // namespace lightkiln
