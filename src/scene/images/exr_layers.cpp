#include "scene/images/exr_layers.hpp"

#include <ImfChannelList.h>
#include <ImfHeader.h>
#include <ImfMultiPartInputFile.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <map>

#include "core/refusal.hpp"
#include "scene/files/text_encoding.hpp"

namespace lightkiln {
namespace {

std::string last_part(const std::string& name) { return lower_case(name.substr(name.rfind('.') + 1)); }

void list_layers(const Imf::Header& header, int part, std::vector<ExrLayer>& layers) {
  std::map<std::string, std::map<std::string, std::string>> by_prefix;
  for (auto channel = header.channels().begin(); channel != header.channels().end(); ++channel) {
    const std::string name = channel.name();
    const std::size_t dot = name.rfind('.');
    by_prefix[dot == std::string::npos ? "" : name.substr(0, dot)][last_part(name)] = name;
  }
  for (const auto& entry : by_prefix) {
    const auto& channels = entry.second;
    ExrLayer layer{part, entry.first.empty() && header.hasName() ? header.name() : entry.first, entry.first};
    const auto take = [&](auto... names) {
      if (layer.channels.empty() && (channels.contains(names) && ...)) layer.channels = {channels.at(names)...};
    };
    take("r", "g", "b");
    take("red", "green", "blue");
    // Beside an X, Y is part of a vector.
    if (!channels.contains("x")) take("y");
    layer.has_chroma = layer.channels.size() == 1 && channels.contains("ry") && channels.contains("by");
    if (!layer.channels.empty()) layers.push_back(std::move(layer));
  }
}

/// Lower is likelier to be the whole picture.
int rank(const ExrLayer& layer) {
  constexpr std::array<std::string_view, 6> whole{"combined", "beauty", "rgba", "rgb", "c", "finalimage"};
  if (layer.name.empty()) return 0;
  if (std::ranges::count(whole, last_part(layer.name)) > 0) return 1;
  return layer.prefix.empty() ? 2 : 3;
}

}  // namespace

ExrLayer choose_exr_layer(const Imf::MultiPartInputFile& file, Observer& observer) {
  std::vector<ExrLayer> layers;
  for (int part = 0; part < file.parts(); ++part) list_layers(file.header(part), part, layers);
  if (layers.empty()) refuse("the image has no R, G and B channels", "save it as plain RGB");
  const int best = rank(std::ranges::min(layers, {}, rank));
  std::erase_if(layers, [&](const ExrLayer& layer) { return rank(layer) != best; });
  if (layers.size() == 1) return layers[0];

  std::vector<std::string> names;
  for (const ExrLayer& layer : layers) names.push_back(fmt::format("\"{}\"", layer.name));
  if (layers[0].prefix.empty() || best == 1) {
    observer.warn(fmt::format("the image has the layers {}, and only the first is used", fmt::join(names, ", ")));
    return layers[0];
  }
  refuse(fmt::format("the image has the layers {}, and none is named as the combined one", fmt::join(names, ", ")),
         "save the one that you want as plain RGB");
}

}  // namespace lightkiln
