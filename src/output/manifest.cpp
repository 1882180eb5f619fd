#include "output/manifest.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "scene/files.hpp"
#include "settings/config.hpp"

namespace lightkiln {
namespace {

using Json = nlohmann::ordered_json;

constexpr int max_depth = 32;

StoredBake parse(const Json& root) {
  if (const int version = root.at("format_version"); version > format_version) {
    throw Error(Failure::input,
                fmt::format("it has format version {}, and this lightkiln reads up to {}; upgrade lightkiln", version,
                            format_version));
  }
  StoredBake bake;
  bake.scene = root.at("scene");
  bake.surfaces = root.at("surfaces").size();
  bake.device = root.at("device").at("name");
  for (const Json& page : root.at("lightmaps")) {
    bake.pages.push_back(
        {{page.at("width"), page.at("height")}, page.at("files").get<NamedFiles>(), page.value("debug", NamedFiles{})});
  }
  for (const auto& entry : root.at("settings").items()) {
    bake.settings.emplace_back(entry.key(),
                               entry.value().is_string() ? entry.value().get<std::string>() : entry.value().dump());
  }
  for (const auto& entry : root.at("seconds").items()) bake.stages.push_back({entry.key(), entry.value()});
  return bake;
}

}  // namespace

std::string write_manifest(std::span<const PageFiles> pages, std::span<const Surface> surfaces,
                           const Summary& summary) {
  Json root{{"format_version", format_version}, {"generator", "lightkiln " LIGHTKILN_VERSION}, {"scene", scene_name}};
  root["lightmaps"] = Json::array();
  for (const PageFiles& page : pages) {
    root["lightmaps"].push_back(
        {{"width", page.size.width}, {"height", page.size.height}, {"files", page.files}, {"scale", Json::object()}});
    if (!page.debug.empty()) root["lightmaps"].back()["debug"] = page.debug;
  }
  root["surfaces"] = Json::array();
  for (const Surface& surface : surfaces) {
    root["surfaces"].push_back({{"node", surface.node},
                                {"primitive", surface.primitive},
                                {"lightmap", surface.lightmap},
                                {"uv_source", surface.uv_source},
                                {"scale", {surface.scale.x, surface.scale.y}},
                                {"offset", {surface.offset.x, surface.offset.y}}});
  }
  root["settings"] = to_config(summary.settings);
  root["device"] = {
      {"name", summary.device.name}, {"driver", summary.device.driver}, {"hardware", summary.device.hardware}};
  root["counts"] = {
      {"triangles", summary.triangles}, {"charts", summary.charts}, {"texels", summary.texels}, {"rays", summary.rays}};
  root["seconds"] = Json::object();
  for (const StageTime& stage : summary.stages) root["seconds"][stage.stage] = std::round(stage.seconds * 1e4) / 1e4;
  root["warnings"] = summary.warnings;
  // A path need not be UTF-8.
  return root.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::vector<std::string> StoredBake::files() const {
  std::vector<std::string> names{scene};
  for (const PageFiles& page : pages) {
    for (const NamedFiles* group : {&page.files, &page.debug}) {
      for (const auto& [kind, name] : *group) names.push_back(name);
    }
  }
  return names;
}

StoredBake read_manifest(const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / manifest_name;
  try {
    const SharedBytes bytes = read_input_file(file, "the file");
    const auto* text = reinterpret_cast<const char*>(bytes.data());
    return parse(Json::parse(text, text + bytes.size(),
                             [](int depth, Json::parse_event_t, const Json&) { return depth < max_depth; }));
  } catch (const Json::exception& error) {
    throw Error(Failure::input, fmt::format("{}: it is not a whole lightkiln manifest ({:.120}); bake again",
                                            file.string(), error.what()));
  } catch (const Error& error) {
    throw Error(Failure::input, fmt::format("{}: {}", file.string(), error.what()));
  }
}

}  // namespace lightkiln
